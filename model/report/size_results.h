#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "ropsim/report/sweep_results.h"

namespace ropsim {

enum class CostKind : uint8_t { kArea, kEnergy };

inline std::string_view name_of(CostKind kind) {
  return kind == CostKind::kArea ? "area" : "energy";
}
/// Throws InputError.
CostKind parse_cost_kind(std::string_view name);

struct SizeGoal {
  double ms = 0;  ///< For the worst frame of any input.
  CostKind minimize = CostKind::kArea;

  bool operator==(const SizeGoal&) const = default;
};

/// What `size` was asked.
struct SizeQuestion {
  SizeGoal goal{};
  std::vector<std::string> inputs{};
  std::vector<std::string> options{};  ///< Those that choose the frames and the workload.
  size_t designs = 0;                  ///< That can be built.
  size_t impossible = 0;               ///< Combinations that cannot.
};

/// How a search disposed of the designs that might have beaten its answer.
struct SearchAccount {
  size_t by_runs = 0;
  size_t by_bounds = 0;  ///< The counts of other runs prove that they miss the goal.
  size_t by_model = 0;   ///< Only an estimate says so.
  bool ran_out = false;  ///< It stopped at its limit of runs, with some still in doubt.
};

struct SizeResults {
  SweepResults sweep{};
  SizeQuestion question{};
  bool is_finished = false;
  std::optional<SearchAccount> account{};  ///< Of a search that has finished.
};

/// One design, over the inputs that were run on it.
struct DesignResult {
  const SweepPoint* worst_point;
  const PointResult* worst;  ///< The run that has the worst frame.
  double worst_ms = 0;
  double area_mm2 = 0;
  double energy_mj = 0;   ///< The mean over those inputs.
  bool is_whole = false;  ///< Every input was run, and none failed.
};

struct DesignRanking {
  /// Those that meet the goal, the cheapest first, and then the others, the fastest first.
  std::vector<DesignResult> designs;
  std::optional<DesignResult> winner;
  std::optional<DesignResult> nearest;  ///< Of the whole ones, if there is no winner.
};

/// It points into `results`.
DesignRanking rank_designs(const SizeResults& results);

/// The answer, for a terminal.
std::string size_summary(const SizeResults& results, const std::filesystem::path& best_file);
/// That no design meets the goal, and which comes nearest.
std::string miss_sentence(const SizeResults& results);

inline constexpr std::string_view kBestDesignStart = "# Written by ropsim size.";
/// Empty unless the results are finished and have a winner.
std::string best_design_toml(const SizeResults& results);

std::string size_report(const SizeResults& results, const std::filesystem::path& best_file);
/// The report's two plots, as a file of their own.
std::string pareto_svg(const SizeResults& results);

}  // namespace ropsim
