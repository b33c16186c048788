// Which of a bottleneck's keys can still be improved.
#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "ropsim/base/error.h"
#include "ropsim/base/text_file.h"
#include "ropsim/config/config_keys.h"
#include "ropsim/report/analysis.h"

namespace ropsim {
namespace {

bool has_work_for(std::string_view key, const Counters& counters, const Config& config) {
  using enum Counter;
  if (key.starts_with("depth") || key == "compression.depth")
    return counters[kDepthCacheHits] + counters[kDepthCacheMisses] != 0;
  if (key.starts_with("color_cache"))
    return counters[kColorCacheHits] + counters[kColorCacheMisses] != 0;
  if (key.starts_with("blend")) return counters[kFragmentsBlended] != 0;
  if (key == "compression.color") return counters[kSamples] > counters[kFragments];
  if (key == "samples_per_cycle")
    return counters[kSamples] > counters[kFragments] * config.samples_per_cycle;
  if (key == "hiz.enabled") return counters[kFragmentsDepthKilled] != 0;
  if (key == "memory.fast_clear") return counters[kPixelsCleared] != 0;
  return key != "tile_pixels" || config.pipes > 1;
}

/// Values that are faster than the present one, the boldest first.
std::vector<std::string> faster_values(std::string_view key, const std::string& value) {
  if (key == "hazard") return {"pixel"};
  if (key == "memory.scheduler") return {value == "in-order" ? "open-row-first" : value};
  if (key == "compression.depth") return {value == kNoCodec ? "plane" : value};
  if (key == "compression.color") return {value == kNoCodec ? "equal-samples" : value};
  const std::optional<double> number = parse_real(value);
  if (!number) return {"true"};
  const bool less_is_faster =
      key.ends_with("_cycles") || key.ends_with("cycles_per_quad") || key == "tile_pixels";
  if (less_is_faster)
    return {fmt::format("{}", std::floor(*number / 2)), fmt::format("{}", *number - 1)};
  return {fmt::format("{}", 2 * *number), fmt::format("{}", *number + 1)};
}

bool is_valid_with(Config config, std::string_view key, const std::string& value) try {
  set_config_value(config, key, value);
  return find_conflicts(config).empty();
} catch (const InputError&) {
  return false;
}

}  // namespace

std::vector<std::string> changes_worth_trying(const Bottleneck& bottleneck,
                                              const Counters& counters, const Config& config) {
  std::vector<std::string> changes;
  for (const std::string_view key : split(bottleneck.remedy, ",")) {
    if (!has_work_for(key, counters, config)) continue;
    const std::string present = get_config_value(config, key);
    for (const std::string& value : faster_values(key, present)) {
      if (value == present || !is_valid_with(config, key, value)) continue;
      changes.push_back(fmt::format("{}={}", key, value));
      break;
    }
  }
  return changes;
}

}  // namespace ropsim
