#pragma once

#include <functional>
#include <memory>
#include <optional>

#include "tb/check/lockstep/units.h"
#include "tb/own/blender/design.h"
#include "tb/rtl/disturbance.h"

namespace ropsim::custom {

/// Clocks a user's unit: resets it, offers it beats, takes its results and holds it to the rules of
/// valid and ready. A broken rule or a hang is a TimedFailure.
class BlenderDriver {
 public:
  using ResultSink = std::function<void(uint64_t result, Cycle cycle)>;

  BlenderDriver(const Declaration& declaration, const UnitOptions& options, Cycle watchdog_cycles,
                ResultSink sink);

  /// Returns once the unit has taken the beat.
  void send(const Beat& beat);
  /// Waits for every result, and then a little for any too many.
  void drain();

 private:
  /// Returns whether the beat was taken.
  bool step(const Beat* beat);
  Beat junk();
  BlenderOutputs clock(const BlenderInputs& inputs);
  [[noreturn]] void fail(const std::string& what) const;

  const Declaration& declaration_;
  UnitOptions options_;
  Cycle watchdog_cycles_;
  ResultSink sink_;
  std::unique_ptr<Blender> blender_;
  rtl::Disturbance gaps_;
  rtl::Disturbance back_pressure_;
  Beat last_beat_;
  std::optional<uint64_t> waiting_result_;
  uint64_t in_flight_ = 0;
  Cycle cycle_ = 0;
  Cycle cycles_stuck_ = 0;
};

}  // namespace ropsim::custom
