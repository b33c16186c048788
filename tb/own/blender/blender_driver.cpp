#include "tb/own/blender/blender_driver.h"

#include <fmt/format.h>

namespace ropsim::custom {
namespace {

constexpr int kResetCycles = 4;
constexpr int kCyclesAfterDrain = 16;

}  // namespace

BlenderDriver::BlenderDriver(const Declaration& declaration, const UnitOptions& options,
                             Cycle watchdog_cycles, ResultSink sink)
    : declaration_(declaration),
      options_(options),
      watchdog_cycles_(watchdog_cycles),
      sink_(std::move(sink)),
      blender_(declaration.make(options.stall_seed, options.wave)),
      gaps_(options.stall_seed, 0),
      back_pressure_(declaration.ports.ready ? options.stall_seed : 0, 1) {
  for (; cycle_ < kResetCycles; ++cycle_) clock({.reset = true, .beat = {}});
}

void BlenderDriver::send(const Beat& beat) {
  while (gaps_.stalls()) step(nullptr);
  while (!step(&beat)) continue;
  last_beat_ = beat;
}

void BlenderDriver::drain() {
  while (in_flight_ != 0) step(nullptr);
  for (int i = 0; i < kCyclesAfterDrain; ++i) step(nullptr);
}

bool BlenderDriver::step(const Beat* beat) {
  const bool ready = !back_pressure_.stalls();
  const BlenderOutputs outputs =
      clock({false, beat != nullptr, ready, beat != nullptr ? *beat : junk()});
  const bool taken = beat != nullptr && outputs.ready;
  const bool delivered = outputs.valid && ready;
  in_flight_ += taken ? 1 : 0;

  if (waiting_result_ && !(outputs.valid && outputs.result == *waiting_result_))
    fail("changed valid_o or result_o before ready_i took the result");
  waiting_result_ = outputs.valid && !ready ? std::optional(outputs.result) : std::nullopt;
  if (delivered) {
    if (in_flight_ == 0) fail("gave a result that no pixel was waiting for");
    --in_flight_;
    sink_(outputs.result, cycle_);
  }

  // Taking beats is no progress, or a unit that never answers could swallow a whole capture.
  cycles_stuck_ = delivered || (beat == nullptr && in_flight_ == 0) ? 0 : cycles_stuck_ + 1;
  if (cycles_stuck_ > watchdog_cycles_) {
    fail(fmt::format("gave no result for {} cycles, with {} pixels inside", watchdog_cycles_,
                     in_flight_));
  }
  ++cycle_;
  return taken;
}

/// What the inputs show while valid_i is low.
Beat BlenderDriver::junk() {
  Beat beat = last_beat_;
  if (!gaps_.active()) return beat;
  Random& random = gaps_.random();
  beat.source = random.next();
  beat.destination = random.next();
  beat.second_source = ~beat.source;
  beat.blend_factor = random.bits();
  beat.blend = random.percent(50);
  for (Beat::Equation* equation : {&beat.rgb, &beat.alpha}) {
    *equation = {static_cast<uint8_t>(random.below(16)), static_cast<uint8_t>(random.below(16)),
                 static_cast<uint8_t>(random.below(8))};
  }
  return beat;
}

BlenderOutputs BlenderDriver::clock(const BlenderInputs& inputs) try {
  return blender_->clock(inputs, cycle_,
                         cycle_ >= options_.wave_first && cycle_ <= options_.wave_last);
} catch (const SimulationError& error) {
  fail(fmt::format("stopped: {}", error.what()));
}

void BlenderDriver::fail(const std::string& what) const {
  throw TimedFailure(fmt::format("in cycle {}, {} {}", cycle_, declaration_.top, what), cycle_, 0);
}

}  // namespace ropsim::custom
