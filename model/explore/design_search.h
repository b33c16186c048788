#pragma once

#include <optional>
#include <vector>

#include "ropsim/explore/design_space.h"
#include "ropsim/explore/run_model.h"
#include "ropsim/report/size_results.h"

namespace ropsim {

/// The run of one input on one design.
struct Trial {
  size_t design;
  size_t input;

  bool operator==(const Trial&) const = default;
};

/// Looks for the cheapest design that meets a goal, in few runs. It runs nothing itself: the caller
/// asks for trials and tells their results, which may as well come from a stored sweep. The same
/// results lead to the same trials. docs/design/search.md has the method.
class DesignSearch {
 public:
  /// The space must have a design, and outlive this. `energy` is needed to minimize energy.
  DesignSearch(const DesignSpace& space, size_t inputs, const SizeGoal& goal,
               EnergyRule energy = nullptr);

  /// Trials that can run side by side; none once the search is over. Tell of each before asking
  /// again.
  std::vector<Trial> next();
  /// A run that failed has no measurement.
  void tell(const Trial& trial, const std::optional<Measurement>& measured);

  /// The best of the designs that have met the goal on every input.
  std::optional<size_t> winner() const;
  /// A guess at how many runs will follow those that next() gave.
  size_t runs_expected() const { return runs_expected_; }
  SearchAccount account() const;

 private:
  /// What is known of one input on one design.
  struct Cell {
    std::optional<double> ms;  // Once it has run; infinite if that failed.
    double energy_mj = 0;
    double least_ms = 0;
    RunModel::Forecast forecast;
  };

  /// A design that may be better than the best so far.
  struct Prospect {
    size_t design;
    double chance;
    double worth;
  };

  std::vector<Trial> first_trials() const;
  void update_forecasts();
  void tighten_bounds(const Trial& trial, const Counters& frame);
  std::vector<Prospect> cheaper_prospects() const;
  std::vector<Prospect> faster_prospects() const;
  std::vector<Trial> choose(std::vector<Prospect> prospects, size_t most) const;

  bool trusts_model() const;
  size_t runs_missing(size_t design) const;
  double worst_ms(size_t design) const;
  bool is_ruled_out(size_t design, double ms) const;
  double chance_within(size_t design, double ms) const;
  /// Its logarithm.
  Estimate cost_of(size_t design) const;

  const DesignSpace& space_;
  SizeGoal goal_;
  EnergyRule energy_;
  std::vector<std::vector<Cell>> cells_;                // By design and input.
  std::vector<std::vector<RunModel::Sample>> samples_;  // By input, as are the next two.
  std::vector<size_t> samples_modelled_;
  std::vector<std::vector<RunModel::EnergyLine>> energy_lines_;
  size_t runs_ = 0;
  size_t designs_tried_ = 0;
  size_t runs_expected_;
  bool ran_out_ = false;
};

}  // namespace ropsim
