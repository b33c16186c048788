#include "ropsim/report/analysis.h"

#include <fmt/core.h>

#include <algorithm>

#include "ropsim/report/number_text.h"

namespace ropsim {
namespace {

using enum Counter;

/// Row misses and turnarounds take most of the rest.
constexpr double kSaturated = 0.8;

double setup_cycles(const Counters& counters, const Config& config) {
  return static_cast<double>(counters[kPrimitives]) * config.interpolator.setup_cycles;
}

double emit_cycles(const Counters& counters, const Config& config) {
  return ratio(counters[kQuads], config.interpolator.quads_per_cycle);
}

Bottleneck memory_bottleneck(const Counters& counters, const Config& config, double waiting) {
  const double use = memory_use(counters, config);
  const double port_use =
      ratio(std::max(counters[kMemoryReadBytes], counters[kMemoryWriteBytes]),
            static_cast<double>(counters[kCycles]) * config.pipes * config.port_bytes);
  const auto evidence = [&](double share, std::string_view what) {
    return fmt::format("the pipes wait for memory in {} of their cycles, with {} of {} in use",
                       percent(waiting), percent(share), what);
  };
  if (port_use >= kSaturated && port_use > use) {
    return {"memory ports", evidence(port_use, "their ports' width"), "port_bytes, pipes"};
  }
  if (use >= kSaturated || counters[kCyclesMemoryBackpressure] > counters[kCyclesCacheMiss]) {
    return {"memory bandwidth", evidence(use, "its peak bandwidth"),
            "memory.bytes_per_cycle, memory.fast_clear, color_cache.kib, depth_cache.kib"};
  }
  return {"memory latency", evidence(use, "its peak bandwidth"),
          "memory.latency_cycles, and each cache's queue_quads, outstanding_misses and kib"};
}

Bottleneck supply_bottleneck(const Counters& counters, const Config& config) {
  const std::string evidence =
      fmt::format("the pipes have no quad to work on in {} of their cycles",
                  percent(cause_share(counters, kCyclesStarved)));
  const double setup = ratio(setup_cycles(counters, config), counters[kCycles]);
  const double emit = ratio(emit_cycles(counters, config), counters[kCycles]);
  if (setup > 0.5 && setup >= emit)
    return {"primitive set-up", evidence, "interpolator.setup_cycles"};
  if (emit > 0.5) return {"interpolator rate", evidence, "interpolator.quads_per_cycle"};
  return {"supply of quads", evidence,
          "tile_pixels, interpolator.queue_quads, interpolator.setup_cycles"};
}

}  // namespace

uint64_t pixels(const Counters& counters) {
  return counters[kFragments] + counters[kPixelsCleared];
}

double pixels_per_clock(const Counters& counters) {
  return ratio(pixels(counters), counters[kCycles]);
}

uint64_t memory_bytes(const Counters& counters) {
  return counters[kMemoryReadBytes] + counters[kMemoryWriteBytes];
}

double memory_use(const Counters& counters, const Config& config) {
  return ratio(memory_bytes(counters), counters[kCycles] * config.memory.bytes_per_cycle);
}

double milliseconds(double cycles, const Config& config) {
  return cycles / config.clock_mhz / 1000;
}

double cause_share(const Counters& counters, Counter cause) {
  uint64_t all = 0;
  for (const Counter each : kCycleCauses) all += counters[each];
  return ratio(counters[cause], all);
}

std::string_view cause_label(Counter cause) {
  static constexpr std::array<std::string_view, kCycleCauses.size()> kLabels = {
      "busy", "starved", "hazard", "cache miss", "memory back-pressure", "drain"};
  return kLabels.at(std::find(kCycleCauses.begin(), kCycleCauses.end(), cause) -
                    kCycleCauses.begin());
}

Limits limits(const Counters& counters, const Config& config) {
  const auto all = static_cast<double>(pixels(counters));
  return {4.0 * config.pipes, ratio(all * config.pipes, counters[kQuads]),
          ratio(all, std::max(setup_cycles(counters, config), emit_cycles(counters, config))),
          ratio(all * config.memory.bytes_per_cycle, memory_bytes(counters))};
}

std::string Bottleneck::sentence() const {
  return fmt::format("Limited by {}: {}.", name, evidence);
}

Bottleneck find_bottleneck(const Counters& counters, const Config& config) {
  if (counters[kCycles] == 0) return {"nothing", "no work reached the pipes", ""};
  const auto share = [&](Counter cause) { return cause_share(counters, cause); };
  const double memory = share(kCyclesCacheMiss) + share(kCyclesMemoryBackpressure);
  const double largest = std::max({memory, share(kCyclesBusy), share(kCyclesStarved),
                                   share(kCyclesHazard), share(kCyclesDrain)});
  // A pipe that waits for memory holds up the interpolator, which then starves the other pipes.
  const bool saturated = memory_use(counters, config) >= std::max(kSaturated, share(kCyclesBusy));
  if (saturated || largest == memory) return memory_bottleneck(counters, config, memory);
  if (largest == share(kCyclesStarved)) return supply_bottleneck(counters, config);
  const auto evidence = [&](std::string_view what) {
    return fmt::format("the pipes {} in {} of their cycles", what, percent(largest));
  };
  if (largest == share(kCyclesHazard)) {
    return {"hazards", evidence("wait for an earlier write to the same pixels"),
            "blend.latency_cycles, depth.latency_cycles, hazard"};
  }
  if (largest == share(kCyclesDrain)) {
    return {"drains", evidence("flush their caches or wait for a state context"), "state_contexts"};
  }
  return {"pipe throughput", evidence("are busy"), "pipes, and the rates of the blender"};
}

}  // namespace ropsim
