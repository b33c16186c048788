#pragma once

#include "ropsim/tlm/stage.h"

namespace ropsim::sc {

/// A pipe's input, and its alpha test or alpha to coverage. A quad is accepted when the register
/// writes before it are done, the depth stage's queue has room and, for a draw's first quad, a
/// state context is free.
class AlphaTestStage final : public Stage {
 public:
  AlphaTestStage(const sc_core::sc_module_name& name, const Config& config, BeatWindow& window);

  /// The first cycle in which the input can take a register write, once every quad is accepted.
  Cycle input_free_from() const;
  /// After a flush.
  void restart();

 private:
  void advance() override;
  void accept(Seq end, uint32_t next_queue_beats, Cycle context_free_from);
  void test_arrivals();
  void test_quads(Work& work, const QuadRun& run);
  void test_beats(Work& work, QuadRun run);
  void test_words(const Work& work, QuadRun run);
  void record(const Work& work, const QuadRun& run);
  bool open(const Span& span, Cycle& context_free_from);

  const Config& config_;
  BeatWindow& window_;
  SpanCursor test_cursor_{window_};
  SpanCursor accept_cursor_{window_};
  Seq tested_ = kFirstSeq;
  Seq accepted_ = kFirstSeq;
  PixelCounter passed_pixels_;
  Cycle next_beat_from_ = 0;
  Cycle rested_from_ = 0;
};

}  // namespace ropsim::sc
