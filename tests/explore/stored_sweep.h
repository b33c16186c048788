#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "ropsim/explore/design_search.h"

namespace ropsim {

/// A sweep.csv of one frame of each input, on which searches can be tried without running anything.
/// It may lack the counters that a search does not read.
class StoredSweep {
 public:
  struct Searched {
    std::optional<size_t> winner;
    double nearest_ms;  ///< Of the designs that it ran on every input.
    size_t runs;
    SearchAccount account;
  };

  /// `preset` is the --config that it was made with.
  StoredSweep(const std::filesystem::path& file, const std::string& preset);

  const DesignSpace& space() const { return *space_; }
  size_t inputs() const { return measured_.size(); }
  const Measurement& measured(const Trial& trial) const {
    return measured_[trial.input][trial.design];
  }

  double worst_ms(size_t design) const;
  double cost(size_t design, CostKind kind) const;
  /// The exhaustive answer.
  std::optional<size_t> cheapest(const SizeGoal& goal) const;
  /// A goal that about this share of the designs meet.
  double goal_met_by(double share) const;

  Searched search(const SizeGoal& goal) const;

 private:
  std::optional<DesignSpace> space_;
  std::vector<std::vector<Measurement>> measured_;  // By input and design.
};

}  // namespace ropsim
