#pragma once

#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "ropsim/base/diagnostics.h"
#include "ropsim/config/beyond_rtl.h"
#include "ropsim/config/config.h"
#include "ropsim/core/results.h"
#include "ropsim/core/workload.h"

namespace ropsim {

namespace cost {
class Table;
}

/// What was run.
struct RunInfo {
  std::string input;
  std::string engine;
  bool timed = false;  ///< The engine has the timed counters.
  Config config;
  /// What the input calls the place of a command.
  std::string_view call_word = "call";
  Workload workload{};
  std::shared_ptr<const cost::Table> cost_table{};  ///< Null for the built-in one.

  /// The keys that keep this run's cycles from being held to the RTL.
  std::vector<std::string> beyond_rtl() const {
    return timed ? keys_beyond_rtl(config) : std::vector<std::string>();
  }
};

enum class RunStatus : uint8_t { kComplete, kIncomplete, kInterrupted, kFailed };

inline constexpr NamedValue kRunStatusNames[] = {
    {"complete", 0}, {"incomplete", 1}, {"interrupted", 2}, {"failed", 3}};

inline std::string_view name_of(RunStatus status) {
  return name_of(kRunStatusNames, static_cast<uint32_t>(status));
}

/// How it ended.
struct RunOutcome {
  RunStatus status = RunStatus::kComplete;
  std::string error;  ///< If it failed.
  std::vector<Diagnostic> diagnostics;
  std::vector<Statistic> statistics{};
};

inline std::string_view name_of(WorkKind kind) {
  if (kind == WorkKind::kResolve) return "resolve";
  return kind == WorkKind::kDraw ? "draw" : kind == WorkKind::kClear ? "clear" : "flush";
}

inline std::string_view name_of(Severity severity) {
  if (severity == Severity::kNote) return "note";
  return severity == Severity::kWarning ? "warning" : "incomplete";
}

}  // namespace ropsim
