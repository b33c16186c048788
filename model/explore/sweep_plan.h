#pragma once

#include <optional>
#include <string>
#include <vector>

#include "ropsim/report/size_results.h"
#include "ropsim/report/sweep_results.h"

namespace ropsim {

/// The command that a folder of points belongs to.
enum class StudyKind : uint8_t { kSweep, kExhaustiveSize, kSearch, kWhatIf };

/// What sweep.json holds: the points, and for each a name that its input's content, its workload
/// and its configuration fix.
struct SweepPlan {
  SweepResults sweep;
  std::vector<std::string> ids{};
  StudyKind kind = StudyKind::kSweep;
  SizeQuestion question{};  ///< For the two kinds of `size`.

  /// Whether the two can be shards of one study. Their inputs may have other names.
  bool is_same_study(const SweepPlan& other) const {
    return kind == other.kind && ids == other.ids && question.goal == other.question.goal;
  }
};

std::string to_json(const SweepPlan& plan);
/// Throws if the text is anything else.
SweepPlan plan_from_json(const std::string& text);

}  // namespace ropsim
