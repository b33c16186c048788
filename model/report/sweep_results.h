#pragma once

#include <algorithm>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "ropsim/report/analysis.h"
#include "ropsim/report/run_info.h"

namespace ropsim {

/// A sweep can vary these two like keys, though they change the workload and not the design.
inline constexpr std::string_view kResolutionKey = "resolution";
inline constexpr std::string_view kSamplesKey = "samples";

inline bool is_workload_key(std::string_view key) {
  return key == kResolutionKey || key == kSamplesKey;
}

/// The frame of a run that took the most cycles.
struct WorstFrame {
  uint64_t index = 0;
  Counters counters;
};

struct PointResult {
  RunStatus status = RunStatus::kFailed;
  std::string message;  ///< The error, or else the warnings.
  Config config;
  uint64_t frames = 0;
  Counters totals;
  /// A point that failed has none of these, and nor has one that an earlier release stored.
  std::optional<WorstFrame> worst_frame{};
  std::optional<double> area_mm2{};
  std::optional<double> energy_mj_per_frame{};  ///< Only from an engine with time.
  /// The diagnostics that are no warning, such as which surfaces were scaled.
  std::vector<std::string> notes{};

  bool has_counters() const { return status != RunStatus::kFailed; }
  double per_frame(double value) const { return ratio(value, std::max<uint64_t>(frames, 1)); }
  double ms_per_frame() const { return milliseconds(per_frame(totals[Counter::kCycles]), config); }
  std::optional<double> worst_frame_ms() const {
    if (!worst_frame) return std::nullopt;
    return milliseconds(worst_frame->counters[Counter::kCycles], config);
  }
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

/// "game.trace: call 12: ...", or for a point that failed "game.trace failed with pipes=2: ..."
std::string message_of(const SweepResults& sweep, const SweepPoint& point);

/// A sentence for each varied key that could not act on an input, or that changed nothing.
std::vector<std::string> idle_key_notes(const SweepResults& sweep);

}  // namespace ropsim
