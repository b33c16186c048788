#pragma once

#include <optional>
#include <span>
#include <string>
#include <vector>

#include "ropsim/report/sweep_results.h"

// What the texts and pages of sweep, size and what-if share.
namespace ropsim {

inline constexpr std::string_view kCostCaveat =
    "Area and energy are estimates. Energy is checked against no chip, and serves to rank designs.";

/// "pipes=2 hazard=word"
std::string settings_text(std::span<const std::string> keys, std::span<const std::string> values,
                          std::string_view between = " ");

/// Both are empty for none.
std::string csv_figure(std::optional<double> value);
std::string short_figure(std::optional<double> value);

/// The heading and a row for each point that has been run, with the time as the first figure.
std::vector<std::vector<std::string>> sweep_rows(const SweepResults& sweep);
/// For a terminal. The first column is set to the left, and the others to the right.
std::string aligned_table(const std::vector<std::vector<std::string>>& rows);

/// A point that has counters.
struct Measured {
  const SweepPoint* point;
  const PointResult* result;
};

/// The measured points of one input at one resolution and number of samples. Only these can be
/// ranked against each other.
struct WorkloadPoints {
  std::string input;
  std::string title;  ///< "game.trace", or "game.trace at samples=4"
  std::vector<Measured> points;

  const Measured& fastest() const;
};

std::vector<WorkloadPoints> by_workload(const SweepResults& sweep);

/// The values of the keys that are not the workload's.
std::string design_text(const SweepResults& sweep, const SweepPoint& point,
                        std::string_view between = " ");

/// The points' messages, each once.
std::vector<std::string> messages_of(const SweepResults& sweep);
/// Likewise their notes.
std::vector<std::string> notes_of(const SweepResults& sweep);
/// Those as a section that starts closed, or nothing.
std::string notes_section(const std::vector<std::string>& notes);

}  // namespace ropsim
