#include "ropsim/report/analysis.h"

#include <fmt/format.h>

#include <algorithm>
#include <vector>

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

/// A possible bottleneck, and the share of the time that it is at work or holds the pipes up.
struct Suspect {
  double share;
  Bottleneck bottleneck;
};

std::string pipes_do(std::string_view what, double share) {
  return fmt::format("the pipes {} in {} of their cycles", what, percent(share));
}

/// The pipes' waiting goes to whichever part of memory explains it.
void add_memory_suspects(const Counters& counters, const Config& config,
                         std::vector<Suspect>& suspects) {
  const double use = bandwidth_use(counters, config).total();
  const double port_use =
      ratio(std::max(counters[kMemoryReadBytes], counters[kMemoryWriteBytes]),
            static_cast<double>(counters[kCycles]) * config.pipes * config.port_bytes);
  const double waiting =
      cause_share(counters, kCyclesCacheMiss) + cause_share(counters, kCyclesMemoryBackpressure);
  const std::string wait = pipes_do("wait for memory", waiting);
  Suspect bandwidth{
      use,
      {"memory bandwidth", fmt::format("{} of its peak is in use, and {}", percent(use), wait),
       config.memory.is_dram() ? "memory.clock_mhz, memory.bus_bits, memory.scheduler, "
                                 "compression.depth, memory.fast_clear"
       : use >= kSaturated
           ? "memory.bytes_per_cycle, memory.fast_clear, color_cache.kib, depth_cache.kib"
           : "memory.bytes_per_cycle, memory.channels, memory.banks, and the caches' kib and "
             "ways"}};
  Suspect ports{
      port_use,
      {"memory ports", fmt::format("{} of their width is in use, and {}", percent(port_use), wait),
       "port_bytes, pipes"}};
  Suspect latency{
      0,
      {"memory latency",
       fmt::format("{}, with only {} of its bandwidth in use", wait, percent(use)),
       "memory.latency_cycles, and each cache's queue_quads, outstanding_misses and kib"}};
  const bool is_queued = counters[kCyclesMemoryBackpressure] > counters[kCyclesCacheMiss];
  Suspect& busier = port_use > use ? ports : bandwidth;
  Suspect& blamed = busier.share >= kSaturated ? busier : is_queued ? bandwidth : latency;
  blamed.share = std::max(blamed.share, waiting);
  suspects.insert(suspects.end(), {bandwidth, ports, latency});
}

/// Likewise, the pipes' starving goes to a part of the interpolator if that is busy enough.
void add_supply_suspects(const Counters& counters, const Config& config,
                         std::vector<Suspect>& suspects) {
  const auto part = [&](std::string_view name, double cycles, std::string_view remedy) {
    const double share = std::min(1.0, ratio(cycles, counters[kCycles]));
    return Suspect{share, {name, fmt::format("it needs {} of the cycles", percent(share)), remedy}};
  };
  const double starved = cause_share(counters, kCyclesStarved);
  Suspect setup =
      part("primitive set-up", setup_cycles(counters, config), "interpolator.setup_cycles");
  Suspect rate =
      part("interpolator rate", emit_cycles(counters, config), "interpolator.quads_per_cycle");
  Suspect other{0,
                {"supply of quads", pipes_do("have no quad to work on", starved),
                 "tile_pixels, interpolator.queue_quads, interpolator.setup_cycles"}};
  Suspect& busier = setup.share >= rate.share ? setup : rate;
  Suspect& blamed = busier.share > 0.5 ? busier : other;
  blamed.share = std::max(blamed.share, starved);
  suspects.insert(suspects.end(), {setup, rate, other});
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
  return ratio(memory_bytes(counters), counters[kCycles] * config.peak_bytes_per_cycle());
}

BandwidthUse bandwidth_use(const Counters& counters, const Config& config) {
  const double peak_mb_per_s = config.peak_bytes_per_cycle() * config.clock_mhz;
  if (!config.memory.is_dram()) return {memory_use(counters, config), 0, 0};
  return {memory_use(counters, config), config.texture_load_mb_per_s() / peak_mb_per_s,
          config.memory.scanout_mb_per_s / peak_mb_per_s};
}

std::string BandwidthUse::text() const {
  if (textures + scanout == 0) return percent(unit);
  return fmt::format("{} ({} the unit, {} textures, {} scan-out)", percent(total()), percent(unit),
                     percent(textures), percent(scanout));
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
  // Only the busy cycles know of samples, further targets and the stages' rates.
  const uint64_t work = counters[counters[kCyclesBusy] != 0 ? kCyclesBusy : kQuads];
  return {4.0 * config.pipes, ratio(all * config.pipes, work),
          ratio(all, std::max(setup_cycles(counters, config), emit_cycles(counters, config))),
          ratio(all * config.peak_bytes_per_cycle() * (1 - bandwidth_use({}, config).total()),
                memory_bytes(counters))};
}

std::string beyond_rtl_sentence(const std::vector<std::string>& keys) {
  if (keys.empty()) return {};
  return fmt::format("These cycles are not held to the RTL, which lacks {}.",
                     fmt::join(keys, ", "));
}

std::string Bottleneck::sentence() const {
  return fmt::format("Limited by {}: {}.", name, evidence);
}

Bottleneck find_bottleneck(const Counters& counters, const Config& config) {
  if (counters[kCycles] == 0) return {"nothing", "no work reached the pipes", ""};
  const double busy = cause_share(counters, kCyclesBusy);
  const double hazard = cause_share(counters, kCyclesHazard);
  const double drain = cause_share(counters, kCyclesDrain);
  std::vector<Suspect> suspects = {
      {busy,
       {"pipe throughput",
        fmt::format("{}, with {} of the memory's bandwidth in use", pipes_do("are busy", busy),
                    percent(bandwidth_use(counters, config).total())),
        "pipes, and the rates of the blender"}},
      {hazard,
       {"hazards", pipes_do("wait for an earlier write to the same pixels", hazard),
        "blend.latency_cycles, depth.latency_cycles, hazard"}},
      {drain,
       {"drains", pipes_do("flush their caches or wait for a state context", drain),
        "state_contexts"}}};
  add_memory_suspects(counters, config, suspects);
  add_supply_suspects(counters, config, suspects);
  const auto by_share = [](const Suspect& a, const Suspect& b) { return a.share < b.share; };
  return std::max_element(suspects.begin(), suspects.end(), by_share)->bottleneck;
}

}  // namespace ropsim
