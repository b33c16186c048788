#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "ropsim/report/sweep_results.h"

namespace ropsim {

enum class ChangeKind : uint8_t {
  kRelief,     ///< More of a resource, or less of a delay.
  kMechanism,  ///< Switches one on, or chooses another.
  kHalving,
  kPair,
};

struct MeasuredChange {
  std::string words;  ///< Its KEY=VALUE words.
  ChangeKind kind;
  PointResult result;
};

struct WhatIfResults {
  /// A change helps if it makes the run this much faster.
  static constexpr double kHelpfulSpeedup = 1.05;
  /// What can be halved for less than this share of the time is to spare.
  static constexpr double kTolerableLoss = 0.01;

  std::string input{};
  std::optional<PointResult> base{};      ///< Of the design as it is.
  std::vector<MeasuredChange> changes{};  ///< The fastest first.
  std::vector<std::string> messages{};
  std::vector<std::string> notes{};
  bool is_finished = false;

  double speedup(const MeasuredChange& change) const;
  bool has_helpful_change() const {
    return !changes.empty() && speedup(changes[0]) >= kHelpfulSpeedup;
  }
};

inline constexpr std::string_view kWhatIfCsvStart =
    "change,cycles,speedup,area_mm2,energy_mj_per_frame";

// These are empty unless the base has counters.
std::string what_if_csv(const WhatIfResults& results);
std::string what_if_summary(const WhatIfResults& results);
std::string what_if_report(const WhatIfResults& results);

}  // namespace ropsim
