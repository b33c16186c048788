#include "ropsim/report/analysis.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <vector>

#include "ropsim/report/number_text.h"

namespace ropsim {
namespace {

using enum Counter;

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

double setup_cycles(const Counters& counters, const Config& config) {
  return static_cast<double>(counters[kPrimitives]) * config.interpolator.setup_cycles;
}

double emit_cycles(const Counters& counters, const Config& config) {
  // Rejected quads are counted, but not sent. Each has at most four fragments.
  const double sent = static_cast<double>(counters[kQuads] - counters[kPartsJoined]) -
                      ratio(counters[kHizFragmentsRejected], 4);
  return sent / config.interpolator.quads_per_cycle;
}

double hiz_cycles(const Counters& counters, const Config& config) {
  return ratio(counters[kHizTilesTested] * config.hiz.tile_pixels * config.hiz.tile_pixels,
               config.hiz.pixels_per_cycle);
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
          ratio(all, std::max({setup_cycles(counters, config), emit_cycles(counters, config),
                               hiz_cycles(counters, config)})),
          ratio(all * config.peak_bytes_per_cycle() * (1 - bandwidth_use({}, config).total()),
                memory_bytes(counters))};
}

std::string beyond_rtl_sentence(const std::vector<std::string>& keys) {
  if (keys.empty()) return {};
  return fmt::format("These cycles are not held to the RTL, which lacks {}.",
                     fmt::join(keys, ", "));
}

}  // namespace ropsim
