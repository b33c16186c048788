#pragma once

#include <algorithm>
#include <optional>
#include <string>
#include <vector>

#include "ropsim/report/analysis.h"
#include "ropsim/report/run_info.h"

namespace ropsim {

struct PointResult {
  RunStatus status = RunStatus::kFailed;
  std::string message;  ///< The error, or else the diagnostics.
  Config config;
  uint64_t frames = 0;
  Counters totals;

  bool has_counters() const { return status != RunStatus::kFailed; }
  double per_frame(double value) const { return ratio(value, std::max<uint64_t>(frames, 1)); }
  double ms_per_frame() const { return milliseconds(per_frame(totals[Counter::kCycles]), config); }
};

struct SweepPoint {
  std::string input;
  std::vector<std::string> values;    ///< One for each varied key.
  std::optional<PointResult> result;  ///< None until it has been run.
};

struct SweepResults {
  std::string engine;
  std::vector<std::string> keys;
  std::vector<SweepPoint> points;

  bool timed() const { return engine != "golden"; }
};

/// A row for each point that has been run.
std::string sweep_csv(const SweepResults& sweep);

/// report.html for a sweep.
std::string sweep_report(const SweepResults& sweep);

/// The same for a terminal, in a few columns.
std::string sweep_table(const SweepResults& sweep);

}  // namespace ropsim
