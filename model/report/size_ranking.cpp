#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <tuple>

#include "ropsim/base/error.h"
#include "ropsim/report/size_results.h"

namespace ropsim {

CostKind parse_cost_kind(std::string_view name) {
  for (const CostKind kind : {CostKind::kArea, CostKind::kEnergy}) {
    if (name == name_of(kind)) return kind;
  }
  throw InputError(fmt::format("--minimize takes area or energy, not '{}'", name));
}

DesignRanking rank_designs(const SizeResults& results) {
  std::vector<DesignResult> designs;
  std::vector<size_t> runs;
  std::map<std::vector<std::string>, size_t> places;
  for (const SweepPoint& point : results.sweep.points) {
    if (!point.result || !point.result->worst_frame) continue;
    const PointResult& result = *point.result;
    const auto [place, is_new] = places.try_emplace(point.values, designs.size());
    if (is_new) {
      designs.push_back({&point, &result, 0, result.area_mm2.value_or(0)});
      runs.push_back(0);
    }
    DesignResult& design = designs[place->second];
    const size_t count = ++runs[place->second];
    design.energy_mj +=
        (result.energy_mj_per_frame.value_or(0) - design.energy_mj) / static_cast<double>(count);
    design.is_whole = count == results.question.inputs.size();
    const double ms = result.worst_frame_ms().value_or(0);
    if (ms <= design.worst_ms) continue;
    design.worst_point = &point;
    design.worst = &result;
    design.worst_ms = ms;
  }

  const SizeGoal& goal = results.question.goal;
  const auto meets_goal = [&](const DesignResult& design) {
    return design.is_whole && design.worst_ms <= goal.ms;
  };
  std::ranges::stable_sort(designs, {}, [&](const DesignResult& design) {
    const double cost = goal.minimize == CostKind::kArea ? design.area_mm2 : design.energy_mj;
    return meets_goal(design) ? std::tuple(0, cost, design.worst_ms)
                              : std::tuple(1, design.worst_ms, cost);
  });
  DesignRanking ranking{designs, {}, {}};
  const auto first = std::ranges::find_if(designs, &DesignResult::is_whole);
  if (first != designs.end()) (meets_goal(*first) ? ranking.winner : ranking.nearest) = *first;
  return ranking;
}

}  // namespace ropsim
