#include "ropsim/explore/design_changes.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "ropsim/base/error.h"
#include "ropsim/base/text_file.h"
#include "ropsim/config/config_keys.h"
#include "ropsim/config/policy.h"

namespace ropsim {
namespace {

bool is_valid_change(const Config& config, const Changes& changes) try {
  Config changed = config;
  for (const auto& [key, value] : changes) set_config_value(changed, key, value);
  return changed != config && find_conflicts(changed).empty();
} catch (const InputError&) {
  return false;
}

/// Offers changes to a design, and keeps those that it can take.
class ChangeList {
 public:
  ChangeList(const Config& config, const Counters& totals) : config_(config), totals_(totals) {}

  std::vector<DesignChange> all() && {
    add_pipes();
    add_cache("depth_cache.", totals_[Counter::kDepthCacheMisses] != 0);
    add_cache("color_cache.", totals_[Counter::kColorCacheMisses] != 0);
    add_memory();
    add_hierarchical_z();
    add_codecs();
    return std::move(changes_);
  }

 private:
  bool is_multisampled() const {
    return totals_[Counter::kSamples] > totals_[Counter::kFragments] ||
           totals_[Counter::kResolves] != 0;
  }

  void add_pipes() {
    add_resource("pipes", true, true);
    add_resource("interpolator.quads_per_cycle", true, true);
    add_delay("interpolator.setup_cycles", true);
    add_resource("samples_per_cycle", is_multisampled());
    for (const char* key : {"interpolator.queue_quads", "stage_queue_quads", "state_contexts"})
      add_resource(key);
    add_resource("port_bytes", true, true);
    for (const char* key : {"alpha_test.cycles_per_quad", "depth.cycles_per_quad",
                            "depth.latency_cycles", "blend.latency_cycles", "blend.unorm8_cycles",
                            "blend.unorm16_cycles", "blend.float16_cycles"}) {
      add_delay(key);
    }
    for (const double factor : {0.5, 2.0})
      add(ChangeKind::kRelief, {scaled("tile_pixels", factor)});
    add(ChangeKind::kRelief, {{"hazard", "pixel"}});
    add(ChangeKind::kMechanism, {{"double_rate_depth", "true"}});
  }

  void add_cache(const std::string& cache, bool is_used) {
    for (const char* key : {"ways", "outstanding_misses", "queue_quads"})
      add_resource(cache + key, is_used);
    if (is_used) add(ChangeKind::kRelief, {scaled(cache + "kib", 2)});
    // A cache keeps at least two sets.
    if (!add(ChangeKind::kHalving, {scaled(cache + "kib", 0.5)}))
      add(ChangeKind::kHalving, {scaled(cache + "kib", 0.5), scaled(cache + "ways", 0.5)});
  }

  void add_memory() {
    if (config_.memory.is_dram()) {
      // A channel keeps its width if it can.
      for (const double factor : {2.0, 0.5}) {
        const ChangeKind kind = factor > 1 ? ChangeKind::kRelief : ChangeKind::kHalving;
        const auto bus = scaled("memory.bus_bits", factor);
        if (!add(kind, {bus, scaled("memory.channels", factor)}, factor > 1))
          add(kind, {bus}, factor > 1);
      }
      add_resource("memory.queue_requests");
      add(ChangeKind::kMechanism, {{"memory.scheduler", "open-row-first"}});
    } else {
      add_resource("memory.bytes_per_cycle", true, true);
      add_resource("memory.channels");
    }
    add_delay("memory.latency_cycles", true);
    add(ChangeKind::kRelief, {scaled("memory.banks", 2)});
    add(ChangeKind::kRelief, {{"bus.byte_enables", "true"}});
    add(ChangeKind::kMechanism, {{"memory.fast_clear", "true"}});
  }

  void add_hierarchical_z() {
    if (!config_.hiz.enabled) {
      if (totals_[Counter::kDepthCacheMisses] != 0)
        add(ChangeKind::kMechanism, {{"hiz.enabled", "true"}});
      return;
    }
    add_resource("hiz.pixels_per_cycle", totals_[Counter::kHizTilesTested] != 0, true);
    add_resource("hiz.capacity_tiles");
    if (totals_[Counter::kHizDrawsSuspended] == 0) return;
    for (const char* key : {"hiz.with_equal", "hiz.with_stencil_writes", "hiz.with_queries"})
      add(ChangeKind::kMechanism, {{key, "true"}});
  }

  void add_codecs() {
    if (totals_[Counter::kDepthCacheMisses] != 0) add_codec("depth", PolicyKind::kDepthCodec);
    if (is_multisampled()) add_codec("color", PolicyKind::kColorCodec);
  }

  void add_codec(const std::string& surface, PolicyKind kind) {
    const std::string key = "compression." + surface;
    for (const std::string_view name : policy_names(kind)) {
      if (name != kNoCodec) add(ChangeKind::kMechanism, {{key, std::string(name)}});
    }
    if (get_config_value(config_, key) != kNoCodec)
      add(ChangeKind::kRelief, {scaled(key + "_max_ratio", 2)});
  }

  /// Something of which more is faster and dearer.
  void add_resource(const std::string& key, bool is_used = true, bool is_main = false) {
    if (is_used) add(ChangeKind::kRelief, {scaled(key, 2)}, is_main);
    add(ChangeKind::kHalving, {scaled(key, 0.5)});
  }

  /// Something of which less is faster.
  void add_delay(const std::string& key, bool is_main = false) {
    add(ChangeKind::kRelief, {scaled(key, 0.5)}, is_main);
  }

  std::pair<std::string, std::string> scaled(const std::string& key, double factor) const {
    const double value = factor * parse_real(get_config_value(config_, key)).value_or(0);
    const bool is_whole = key != "memory.bytes_per_cycle";
    return {key, fmt::format("{}", is_whole ? std::ceil(value) : value)};
  }

  bool add(ChangeKind kind, const Changes& values, bool is_main = false) {
    const auto is_new = [&](const auto& change) {
      return get_config_value(config_, change.first) != change.second;
    };
    if (!std::ranges::all_of(values, is_new) || !is_valid_change(config_, values)) return false;
    changes_.push_back({kind, values, is_main});
    return true;
  }

  const Config& config_;
  const Counters& totals_;
  std::vector<DesignChange> changes_;
};

}  // namespace

std::vector<DesignChange> single_changes(const Config& config, const Counters& totals) {
  return ChangeList(config, totals).all();
}

std::optional<DesignChange> pair_of(const Config& config, const DesignChange& a,
                                    const DesignChange& b) {
  DesignChange pair{ChangeKind::kPair, a.values};
  for (const auto& change : b.values) {
    if (std::ranges::count(a.values, change.first, &Changes::value_type::first) != 0)
      return std::nullopt;
    pair.values.push_back(change);
  }
  if (!is_valid_change(config, pair.values)) return std::nullopt;
  return pair;
}

std::string words_of(const Changes& changes) {
  std::string words;
  for (const auto& [key, value] : changes)
    words += fmt::format("{}{}={}", words.empty() ? "" : " ", key, value);
  return words;
}

}  // namespace ropsim
