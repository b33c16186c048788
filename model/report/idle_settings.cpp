#include "ropsim/report/idle_settings.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

#include "ropsim/config/config_keys.h"

namespace ropsim {
namespace {

/// Hands each key that was set to the first reason that covers it.
class IdleKeys {
 public:
  explicit IdleKeys(const Config& config) {
    for (const std::string& assignment : config_differences(config))
      set_keys_.push_back(assignment.substr(0, assignment.find('=')));
  }

  /// A name that ends in a dot stands for its whole section.
  void add(bool is_idle, std::string_view reason, std::initializer_list<std::string_view> names) {
    if (!is_idle) return;
    const auto is_named = [&](const std::string& key) {
      return std::ranges::any_of(names, [&](std::string_view name) {
        return name.ends_with('.') ? key.starts_with(name) : key == name;
      });
    };
    IdleSettings idle{{}, reason};
    std::ranges::copy_if(set_keys_, std::back_inserter(idle.keys), is_named);
    std::erase_if(set_keys_, is_named);
    if (!idle.keys.empty()) found.push_back(std::move(idle));
  }

  std::vector<IdleSettings> found;

 private:
  std::vector<std::string> set_keys_;
};

}  // namespace

std::vector<IdleSettings> idle_settings(const Config& config, const Counters& counters,
                                        std::optional<bool> had_fast_clear) {
  using enum Counter;
  if (counters[kCycles] == 0) return {};
  const auto no = [&](auto... each) { return (counters[each] + ...) == 0; };
  const bool is_multisampled = counters[kSamples] > counters[kFragments] || !no(kResolves);
  const bool has_color_codec = config.compression.color != kNoCodec;
  const bool has_depth_codec = config.compression.depth != kNoCodec;

  IdleKeys idle(config);
  idle.add(!config.hiz.enabled, "hiz.enabled is false", {"hiz."});
  idle.add(!has_depth_codec, "there is no depth codec", {"compression.depth_max_ratio"});
  idle.add(!has_color_codec, "there is no colour codec", {"compression.color_max_ratio"});
  idle.add(config.pipes == 1, "there is only one pipe", {"tile_pixels", "tile_map"});

  idle.add(no(kDepthCacheHits, kDepthCacheMisses, kHizTilesTested),
           "nothing uses a depth or stencil buffer",
           {"double_rate_depth", "depth_cache.", "compression.depth", "compression.depth_max_ratio",
            "hiz."});
  idle.add(no(kColorCacheHits, kColorCacheMisses), "nothing writes colour",
           {"color_cache.", "compression.color", "compression.color_max_ratio"});
  idle.add(no(kHizTilesTested, kHizDrawsSuspended), "no draw has a depth test", {"hiz."});
  idle.add(no(kHizTilesTested), "it is suspended, or has no bounds, in every draw",
           {"hiz.enabled", "hiz.pixels_per_cycle"});
  idle.add(!is_multisampled && no(kColorLinesCompressed), "nothing is multisampled",
           {"samples_per_cycle", "compression.color", "compression.color_max_ratio"});
  idle.add(!is_multisampled, "nothing is multisampled", {"samples_per_cycle"});
  idle.add(no(kColorLinesCompressed), "no colour line could be compressed",
           {"compression.color", "compression.color_max_ratio"});
  idle.add(no(kDepthLinesCompressed), "no depth line could be compressed",
           {"compression.depth", "compression.depth_max_ratio"});
  idle.add(no(kColorLinesCompressed, kDepthLinesCompressed), "no line was compressed",
           {"compression.latency_cycles"});
  idle.add(!has_color_codec && !has_depth_codec, "there is no codec", {"compression."});
  idle.add(no(kDoubleRateQuads), "no draw qualifies for double rate", {"double_rate_depth"});
  idle.add(no(kFragmentsBlended), "nothing is blended",
           {"blend.unorm8_cycles", "blend.unorm16_cycles", "blend.float16_cycles"});
  idle.add(!had_fast_clear.value_or(true), "no clear could be fast", {"memory.fast_clear"});
  return idle.found;
}

std::string idle_sentence(const std::vector<IdleSettings>& settings) {
  if (settings.empty()) return {};
  std::vector<std::string> groups;
  groups.reserve(settings.size());
  for (const IdleSettings& idle : settings)
    groups.push_back(fmt::format("{} ({})", fmt::join(idle.keys, ", "), idle.reason));
  return fmt::format("These settings could not act: {}.", fmt::join(groups, "; "));
}

}  // namespace ropsim
