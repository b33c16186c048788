#pragma once

#include <functional>
#include <memory>
#include <vector>

#include "ropsim/config/added_keys.h"
#include "ropsim/tlm/stage.h"

namespace ropsim::sc {

/// A stage with no cache, which takes time and changes no pixel. Beats wait in a queue of
/// `stage_queue_quads`, and enter in order when the stage is free and the next one has room.
class PlainStage : public Stage {
 public:
  /// After a flush.
  void restart() { cursor_.rewind(); }

 protected:
  /// A beat reaches the next stage's queue `latency_cycles` after it has entered: at least 1.
  PlainStage(const sc_core::sc_module_name& name, const Config& config, BeatWindow& window,
             uint32_t latency_cycles);

  /// The cycles until the next beat may enter: at least 1. It is asked once for each beat, in
  /// order. The window has the beat's header, its role and the pixels that are live.
  virtual uint32_t cycles_for(const Work& work, Seq beat) = 0;

  const BeatWindow& window() const { return window_; }

 private:
  void advance() final;
  void enter(const Work& work, Seq beat);

  uint32_t queue_beats_;
  BeatWindow& window_;
  SpanCursor cursor_{window_};
  Seq entered_ = kFirstSeq;
  Cycle rested_from_ = 0;
};

enum class StagePlace : uint8_t { kBeforeDepthTest, kBeforeBlend };

struct StageMaker {
  StagePlace place;
  /// Called for each pipe. Returns null if the configuration does not ask for the stage.
  std::function<std::unique_ptr<PlainStage>(const Config&, BeatWindow&)> make;
};

/// The further stages that a pipe can have, in order. Add to it before making a unit.
std::vector<StageMaker>& further_stages();

/// Unless the key is 0, each pipe then has a Class, which is made from the configuration, the
/// window and the key's value.
template <typename Class>
void add_stage(StagePlace place, AddedKey key) {
  mark_beyond_rtl(key);
  further_stages().push_back({place, [key](const Config& config, BeatWindow& window) {
                                const uint32_t value = key.value_in(config);
                                return value != 0 ? std::make_unique<Class>(config, window, value)
                                                  : nullptr;
                              }});
}

}  // namespace ropsim::sc
