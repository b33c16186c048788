#include "ropsim/explore/design_search.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>
#include <utility>

#include "ropsim/explore/time_bounds.h"
#include "ropsim/report/analysis.h"

namespace ropsim {
namespace {

constexpr double kNever = std::numeric_limits<double>::infinity();

/// Up to this size, the answer is exact.
constexpr size_t kSmallSpace = 32;
/// A model of fewer designs can be sure of itself and still wrong.
constexpr size_t kDesignsToTrust = 14;
/// From this size on, the search takes at most a quarter of the runs.
constexpr size_t kLargeSpace = 100;
/// It does not follow the number of processors, so that every machine finds the same design.
constexpr size_t kTrialsAtOnce = 2;
constexpr size_t kUsualRuns = 25;
/// A design with less chance than this of being better is not run.
constexpr double kLeastChance = 0.01;
/// The model's deviations are widened by this factor, and to at least a share of the value.
constexpr double kSafetyFactor = 1.3;
constexpr double kLeastDeviation = 0.005;

/// A logistic curve has longer tails than a normal one, and so forgives a wrong model more.
double chance_below(const Estimate& estimate, double limit) {
  constexpr double kLikeNormal = 1.7;
  if (estimate.deviation == 0) return estimate.mean < limit ? 1 : 0;
  const double deviation = std::hypot(kSafetyFactor * estimate.deviation, kLeastDeviation);
  return 1 / (1 + std::exp(kLikeNormal * (estimate.mean - limit) / deviation));
}

}  // namespace

DesignSearch::DesignSearch(const DesignSpace& space, size_t inputs, const SizeGoal& goal,
                           EnergyRule energy)
    : space_(space),
      goal_(goal),
      energy_(goal.minimize == CostKind::kEnergy ? std::move(energy) : nullptr),
      cells_(space.size(), std::vector<Cell>(inputs)),
      samples_(inputs),
      samples_modelled_(inputs),
      energy_lines_(inputs),
      runs_expected_(std::min(space.size(), kUsualRuns)) {}

std::vector<Trial> DesignSearch::next() {
  if (std::ranges::any_of(samples_, [](const auto& samples) { return samples.empty(); }))
    return first_trials();
  update_forecasts();
  std::vector<Prospect> prospects = cheaper_prospects();
  constexpr double kPromising = 0.1;
  const bool lacks_likely_winner =
      !winner() && std::ranges::none_of(prospects, [](const Prospect& prospect) {
        return prospect.chance >= kPromising;
      });
  if (lacks_likely_winner) prospects = faster_prospects();

  // No answer at all would be worse than a few more runs.
  const bool is_limited = space_.size() >= kLargeSpace && (winner() || lacks_likely_winner);
  const size_t allowed = space_.size() * samples_.size() / 4;
  const size_t left = is_limited ? allowed - std::min(allowed, runs_) : SIZE_MAX;
  std::vector<Trial> trials = choose(prospects, left);
  ran_out_ = trials.empty() && !prospects.empty();
  runs_expected_ = std::min({prospects.size(), left, kUsualRuns + trials.size()}) - trials.size();
  return trials;
}

/// The middle of the space, and the largest design. If their runs fail, the next largest.
std::vector<Trial> DesignSearch::first_trials() const {
  std::vector<size_t> order(space_.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, std::greater(), [&](size_t i) { return space_[i].area_mm2; });
  const auto middle = std::ranges::find(order, space_.middle());
  std::rotate(order.begin(), middle, middle + 1);
  std::vector<Trial> trials;
  for (const size_t design : order) {
    if (trials.size() == kTrialsAtOnce * samples_.size()) break;
    if (runs_missing(design) != samples_.size()) continue;
    for (size_t input = 0; input < samples_.size(); ++input) trials.push_back({design, input});
  }
  return trials;
}

void DesignSearch::tell(const Trial& trial, const std::optional<Measurement>& measured) {
  ++runs_;
  if (runs_missing(trial.design) == samples_.size()) ++designs_tried_;
  Cell& cell = cells_[trial.design][trial.input];
  cell.ms = kNever;
  if (!measured) return;
  const Counters& frame = measured->worst_frame;
  cell.ms = milliseconds(frame[Counter::kCycles], space_[trial.design].config);
  cell.energy_mj = measured->energy_mj;
  samples_[trial.input].push_back({trial.design, *measured});
  tighten_bounds(trial, frame);
  if (energy_ && energy_lines_[trial.input].empty())
    energy_lines_[trial.input] = RunModel::energy_lines(space_, energy_, frame);
}

void DesignSearch::tighten_bounds(const Trial& trial, const Counters& frame) {
  std::vector<KeyReach> reaches;
  for (const std::string& key : space_.coordinate_keys()) reaches.push_back(reach_of(key));
  for (size_t design = 0; design < space_.size(); ++design) {
    KeyReach difference;
    for (size_t i = 0; i < reaches.size(); ++i) {
      if (space_.coordinates(design)[i] == space_.coordinates(trial.design)[i]) continue;
      difference.pipe_work |= reaches[i].pipe_work;
      difference.traffic |= reaches[i].traffic;
    }
    const Config& config = space_[design].config;
    const double cycles = least_cycles(space_[trial.design].config, frame, config, difference);
    double& least_ms = cells_[design][trial.input].least_ms;
    least_ms = std::max(least_ms, milliseconds(cycles, config));
  }
}

void DesignSearch::update_forecasts() {
  // A model's time grows with the cube of its samples, and the latest lie nearest to the answer.
  constexpr size_t kMostSamples = 100;
  const std::optional<size_t> best = winner();
  for (size_t input = 0; input < samples_.size(); ++input) {
    const std::vector<RunModel::Sample>& all = samples_[input];
    if (std::exchange(samples_modelled_[input], all.size()) == all.size()) continue;
    const auto used = static_cast<ptrdiff_t>(std::min(all.size(), kMostSamples));
    const RunModel model(space_, {all.end() - used, all.end()}, energy_lines_[input]);
    for (size_t design = 0; design < space_.size(); ++design) {
      Cell& cell = cells_[design][input];
      const bool is_out = best && (is_ruled_out(design, goal_.ms) ||
                                   (!energy_ && space_[design].area_mm2 > space_[*best].area_mm2));
      if (!cell.ms && !is_out) cell.forecast = model.forecast(design);
    }
  }
}

/// The worth of a run is its chance of a better design, times what that would save.
std::vector<DesignSearch::Prospect> DesignSearch::cheaper_prospects() const {
  const std::optional<size_t> best = winner();
  double to_beat = -kNever;
  for (size_t design = 0; !best && design < space_.size(); ++design)
    to_beat = std::max(to_beat, cost_of(design).mean + std::log(2));
  if (best) to_beat = cost_of(*best).mean;

  std::vector<Prospect> prospects;
  for (size_t design = 0; design < space_.size(); ++design) {
    if (runs_missing(design) == 0 || is_ruled_out(design, goal_.ms)) continue;
    const Estimate cost = cost_of(design);
    if (cost.deviation == 0 && cost.mean >= to_beat) continue;
    const double chance = chance_within(design, goal_.ms) * chance_below(cost, to_beat);
    const bool is_cheaper_neighbour =
        best && space_.are_neighbours(design, *best) && cost.mean < to_beat;
    if (chance < kLeastChance && trusts_model() && !is_cheaper_neighbour) continue;
    const double saving = std::max(to_beat - cost.mean, 0.0) + cost.deviation / 2;
    prospects.push_back({design, chance, chance * saving});
  }
  return prospects;
}

/// While nothing seems to meet the goal, the search is for the design that comes nearest.
std::vector<DesignSearch::Prospect> DesignSearch::faster_prospects() const {
  constexpr double kWorthKnowing = 0.99;
  double nearest = kNever;
  for (size_t design = 0; design < space_.size(); ++design) {
    if (runs_missing(design) == 0) nearest = std::min(nearest, worst_ms(design));
  }
  constexpr double kFairChance = 0.1;
  const double to_beat = std::max(goal_.ms, trusts_model() ? kWorthKnowing * nearest : nearest);
  std::vector<Prospect> prospects;
  for (size_t design = 0; design < space_.size(); ++design) {
    if (runs_missing(design) == 0 || is_ruled_out(design, to_beat)) continue;
    const double chance = chance_within(design, to_beat);
    if (!trusts_model() || chance >= kFairChance || chance_within(design, goal_.ms) >= kLeastChance)
      prospects.push_back({design, chance, chance});
  }
  return prospects;
}

/// A design's likeliest miss is run first, since a miss saves its other inputs.
std::vector<Trial> DesignSearch::choose(std::vector<Prospect> prospects, size_t most) const {
  std::vector<Trial> trials;
  while (trials.size() < kTrialsAtOnce) {
    std::erase_if(prospects,
                  [&](const Prospect& each) { return runs_missing(each.design) > most; });
    if (prospects.empty()) break;
    const Prospect chosen = *std::ranges::max_element(prospects, {}, &Prospect::worth);
    const std::vector<Cell>& cells = cells_[chosen.design];
    const auto hardest = std::ranges::min_element(cells, {}, [&](const Cell& cell) {
      return cell.ms ? kNever : -cell.forecast.ms.mean - cell.forecast.ms.deviation;
    });
    trials.push_back({chosen.design, static_cast<size_t>(hardest - cells.begin())});
    most -= runs_missing(chosen.design);

    // Its result will settle much of what is like it, and if it wins, all that is dearer.
    std::erase_if(prospects, [&](const Prospect& each) { return each.design == chosen.design; });
    for (Prospect& other : prospects) {
      other.worth *= 1 - std::exp(-space_.distance(other.design, chosen.design) / 3);
      if (cost_of(other.design).mean >= cost_of(chosen.design).mean)
        other.worth *= 1 - chosen.chance;
    }
  }
  return trials;
}

std::optional<size_t> DesignSearch::winner() const {
  std::optional<size_t> best;
  const auto rank = [&](size_t design) {
    return std::pair(cost_of(design).mean, worst_ms(design));
  };
  for (size_t design = 0; design < space_.size(); ++design) {
    if (runs_missing(design) != 0 || worst_ms(design) > goal_.ms) continue;
    if (!best || rank(design) < rank(*best)) best = design;
  }
  return best;
}

SearchAccount DesignSearch::account() const {
  SearchAccount account{.ran_out = ran_out_};
  const std::optional<size_t> best = winner();
  for (size_t design = 0; design < space_.size(); ++design) {
    if (design == best || (best && !energy_ && space_[design].area_mm2 >= space_[*best].area_mm2))
      continue;
    if (runs_missing(design) == 0 || worst_ms(design) > goal_.ms) {
      ++account.by_runs;
    } else {
      ++(is_ruled_out(design, goal_.ms) ? account.by_bounds : account.by_model);
    }
  }
  return account;
}

/// Until then, only a run or a bound rules a design out.
bool DesignSearch::trusts_model() const {
  return space_.size() > kSmallSpace && designs_tried_ >= kDesignsToTrust;
}

size_t DesignSearch::runs_missing(size_t design) const {
  return std::ranges::count_if(cells_[design], [](const Cell& cell) { return !cell.ms; });
}

/// Of the inputs that have run.
double DesignSearch::worst_ms(size_t design) const {
  double worst = 0;
  for (const Cell& cell : cells_[design]) worst = std::max(worst, cell.ms.value_or(0));
  return worst;
}

bool DesignSearch::is_ruled_out(size_t design, double ms) const {
  return std::ranges::any_of(cells_[design], [&](const Cell& cell) {
    return cell.ms == kNever || cell.ms.value_or(cell.least_ms) > ms;
  });
}

double DesignSearch::chance_within(size_t design, double ms) const {
  double chance = 1;
  for (const Cell& cell : cells_[design]) {
    chance *= cell.ms ? (*cell.ms <= ms ? 1 : 0) : chance_below(cell.forecast.ms, std::log(ms));
  }
  return chance;
}

Estimate DesignSearch::cost_of(size_t design) const {
  constexpr double kLeastCost = 1e-12;
  if (!energy_) return {std::log(std::max(space_[design].area_mm2, kLeastCost)), 0};
  double sum = kLeastCost;
  double doubt = 0;
  for (const Cell& cell : cells_[design]) {
    const double energy = cell.ms ? cell.energy_mj : std::exp(cell.forecast.energy_mj.mean);
    sum += energy;
    doubt += cell.ms ? 0 : energy * cell.forecast.energy_mj.deviation;
  }
  return {std::log(sum), doubt / sum};
}

}  // namespace ropsim
