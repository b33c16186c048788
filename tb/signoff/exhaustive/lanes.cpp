#include "Vlanes.h"
#include "ropsim/golden/reference.h"
#include "tb/signoff/exhaustive/sweep.h"

namespace ropsim::exhaustive {
namespace {

using Lanes = Clocked<Vlanes>;

constexpr uint32_t kLanes = 16;
constexpr uint32_t kLatency = 3;
constexpr uint32_t kSteps = 65536 / kLanes;

/// Every destination and factor, for one source and factor.
template <BlendOp kOp>
uint64_t sweep_destinations(uint32_t part) {
  const uint8_t source = part >> 8;
  const uint8_t source_factor = part;
  Vlanes& pins = Lanes::pins();
  pins.op_i = static_cast<uint8_t>(kOp);
  pins.source_i = source;
  pins.source_factor_i = source_factor;
  uint64_t compared = 0;
  for (uint32_t step = 0; step < kSteps + kLatency - 1; ++step) {
    pins.dest_i = step * kLanes >> 8;
    pins.first_factor_i = step * kLanes;
    Lanes::tick();
    if (step < kLatency - 1) continue;
    const uint8_t destination = compared >> 8;
    const uint8_t first_factor = compared;
    for (uint32_t lane = 0; lane < kLanes; ++lane) {
      const uint8_t factor = first_factor + lane;
      const uint8_t expected =
          reference::blend_lane(kOp, source, source_factor, destination, factor);
      if (pins.results_o[lane] == expected) continue;
      report_difference(pins.results_o[lane], expected,
                        {{"source", source},
                         {"source factor", source_factor},
                         {"destination", destination},
                         {"destination factor", factor}});
    }
    compared += kLanes;
  }
  return compared;
}

template <BlendOp... kOps>
std::vector<Sweep> sweeps_of() {
  return {{"lane " + std::string(name_of(kOps)), 65536, sweep_destinations<kOps>}...};
}

}  // namespace

std::vector<Sweep> lane_sweeps() {
  using enum BlendOp;
  return sweeps_of<kAdd, kSubtract, kRevSubtract, kMin, kMax>();
}

}  // namespace ropsim::exhaustive
