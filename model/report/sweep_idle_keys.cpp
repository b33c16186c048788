#include <fmt/format.h>

#include <algorithm>
#include <map>

#include "ropsim/config/config_keys.h"
#include "ropsim/report/idle_settings.h"
#include "ropsim/report/sweep_parts.h"

namespace ropsim {
namespace {

/// Whether some points differ in this key alone, and all such points gave the same results.
bool changed_nothing(const WorkloadPoints& group, size_t key) {
  std::map<std::vector<std::string>, const Measured*> firsts;
  bool was_compared = false;
  for (const Measured& each : group.points) {
    std::vector<std::string> others = each.point->values;
    others[key].clear();
    const Measured& first = *firsts.try_emplace(others, &each).first->second;
    if (first.point->values[key] == each.point->values[key]) continue;
    if (first.result->totals != each.result->totals ||
        first.result->ms_per_frame() != each.result->ms_per_frame()) {
      return false;
    }
    was_compared = true;
  }
  return was_compared;
}

/// Empty if the counters do not tell why.
std::string_view idle_reason(const WorkloadPoints& group, const std::string& key) {
  constexpr size_t kMostLooks = 200;
  for (const Measured& each :
       std::span(group.points).last(std::min(group.points.size(), kMostLooks))) {
    for (const IdleSettings& idle : idle_settings(each.result->config, each.result->totals)) {
      if (std::ranges::count(idle.keys, key) != 0) return idle.reason;
    }
  }
  return {};
}

/// A mechanism with nothing to work on may still leave a trace, such as a merge or a count.
bool is_idle_throughout(const WorkloadPoints& group, const std::string& key) {
  return std::ranges::all_of(group.points, [&](const Measured& each) {
    const Config& config = each.result->config;
    return get_config_value(config, key) == get_config_value({}, key) ||
           std::ranges::any_of(idle_settings(config, each.result->totals), [&](const auto& idle) {
             return std::ranges::count(idle.keys, key) != 0;
           });
  });
}

}  // namespace

std::vector<std::string> idle_key_notes(const SweepResults& sweep) {
  std::vector<std::string> notes;
  for (const WorkloadPoints& group : by_workload(sweep)) {
    for (size_t i = 0; i < sweep.keys.size(); ++i) {
      const std::string& key = sweep.keys[i];
      if (is_workload_key(key) || key.starts_with("cost.")) continue;
      const bool is_moot = changed_nothing(group, i);
      if (!is_moot && !(sweep.timed() && is_idle_throughout(group, key))) continue;
      const std::string_view reason = sweep.timed() || key.starts_with("caps.")
                                          ? idle_reason(group, key)
                                          : "the golden engine has no time";
      if (!reason.empty()) {
        notes.push_back(fmt::format("{}: {} could not act: {}", group.title, key, reason));
      } else if (is_moot) {
        notes.push_back(fmt::format("{}: {} had no effect: its values gave the same counters",
                                    group.title, key));
      }
    }
  }
  return notes;
}

}  // namespace ropsim
