#include "tests/explore/stored_sweep.h"

#include <algorithm>
#include <fstream>
#include <limits>
#include <map>
#include <sstream>

#include "ropsim/config/config_file.h"
#include "ropsim/cost/energy.h"
#include "ropsim/report/analysis.h"

namespace ropsim {
namespace {

std::vector<std::string> cells_of(const std::string& line) {
  std::vector<std::string> cells;
  std::istringstream text(line);
  for (std::string cell; std::getline(text, cell, ',');) cells.push_back(cell);
  return cells;
}

template <typename Item>
size_t place_in(std::vector<Item>& items, const Item& item) {
  const size_t place = std::ranges::find(items, item) - items.begin();
  if (place == items.size()) items.push_back(item);
  return place;
}

/// Such a key only follows the one before it, so the two share an axis.
bool follows(const std::string& key) {
  return key == "memory.channels" || key == "interpolator.quads_per_cycle";
}

}  // namespace

StoredSweep::StoredSweep(const std::filesystem::path& file, const std::string& preset) {
  std::ifstream in(file);
  std::string line;
  std::getline(in, line);
  const std::vector<std::string> headings = cells_of(line);
  std::vector<Axis> axes;
  for (size_t i = 1; headings.at(i) != "status"; ++i) {
    if (!follows(headings[i]) || axes.empty()) axes.emplace_back();
    axes.back().keys.push_back(headings[i]);
  }
  ConfigBuilder base;
  base.load(preset);
  std::vector<std::string> inputs;
  std::vector<Design> designs;
  while (std::getline(in, line)) {
    const std::vector<std::string> cells = cells_of(line);
    std::map<std::string, std::string, std::less<>> row;
    for (size_t i = 0; i < cells.size(); ++i) row[headings.at(i)] = cells[i];
    Measurement run{{}, std::stod(row.at("energy_mj_per_frame"))};
    for (const CounterInfo& entry : all_counters()) {
      if (const auto cell = row.find(entry.name); cell != row.end())
        run.worst_frame[entry.counter] = std::stoull(cell->second);
    }
    const size_t input = place_in(inputs, cells[0]);
    measured_.resize(inputs.size());
    measured_[input].push_back(run);
    if (input != 0) continue;

    ConfigBuilder builder = base;
    GridPlace place;
    for (Axis& axis : axes) {
      std::vector<std::string> step;
      for (const std::string& key : axis.keys)
        builder.set(key, step.emplace_back(row.at(key)), key);
      place.push_back(place_in(axis.steps, step));
    }
    designs.push_back({place, builder.build(), std::stod(row.at("area_mm2"))});
  }
  space_.emplace(axes, designs);
}

double StoredSweep::worst_ms(size_t design) const {
  uint64_t cycles = 0;
  for (const auto& runs : measured_)
    cycles = std::max(cycles, runs[design].worst_frame[Counter::kCycles]);
  return milliseconds(cycles, space()[design].config);
}

double StoredSweep::cost(size_t design, CostKind kind) const {
  if (kind == CostKind::kArea) return space()[design].area_mm2;
  double sum = 0;
  for (const auto& runs : measured_) sum += runs[design].energy_mj;
  return sum;
}

std::optional<size_t> StoredSweep::cheapest(const SizeGoal& goal) const {
  std::optional<size_t> best;
  for (size_t design = 0; design < space().size(); ++design) {
    if (worst_ms(design) > goal.ms) continue;
    if (!best || cost(design, goal.minimize) < cost(*best, goal.minimize)) best = design;
  }
  return best;
}

double StoredSweep::goal_met_by(double share) const {
  std::vector<double> times;
  for (size_t design = 0; design < space().size(); ++design) times.push_back(worst_ms(design));
  std::ranges::sort(times);
  return 1.001 * times[static_cast<size_t>(share * static_cast<double>(times.size() - 1))];
}

StoredSweep::Searched StoredSweep::search(const SizeGoal& goal) const {
  DesignSearch search(space(), inputs(), goal, [](const Config& config, const Counters& frame) {
    return cost::energy(config, frame, {}, 1).mj_per_frame();
  });
  Searched searched{{}, std::numeric_limits<double>::infinity(), 0, {}};
  std::vector<size_t> runs_of(space().size());
  for (auto trials = search.next(); !trials.empty(); trials = search.next()) {
    for (const Trial& trial : trials) {
      search.tell(trial, measured(trial));
      ++searched.runs;
      if (++runs_of[trial.design] == inputs())
        searched.nearest_ms = std::min(searched.nearest_ms, worst_ms(trial.design));
    }
  }
  searched.winner = search.winner();
  searched.account = search.account();
  return searched;
}

}  // namespace ropsim
