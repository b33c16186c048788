#include "ropsim/explore/what_if.h"

#include <algorithm>

#include "ropsim/base/error.h"
#include "ropsim/explore/design_changes.h"
#include "ropsim/report/sweep_parts.h"

namespace ropsim {
namespace {

class WhatIf {
 public:
  WhatIf(const SweepJob& job, Monitor& monitor)
      : study_(job, StudyKind::kWhatIf, monitor), config_(study_.settings_of(0).build()) {
    study_.plan().sweep.keys = {"change"};
  }

  WhatIfOutcome run() {
    study_.open();
    study_.run({study_.add_point(0, {"none"}, {})}, true);
    const std::optional<PointResult> base = result_of(0);
    WhatIfResults results{study_.plan().sweep.points[0].input, base};
    if (base && base->has_counters()) {
      measure(single_changes(config_, base->totals), results);
      if (study_.findings().is_complete() && !results.has_helpful_change())
        measure(best_pairs(), results);
    }
    results.is_finished = study_.findings().is_complete();
    results.messages = messages_of(study_.plan().sweep);
    results.notes = notes_of(study_.plan().sweep);
    study_.write_table();
    if (base && base->has_counters()) {
      study_.folder().write_result(kWhatIfTableFile, what_if_csv(results));
      study_.folder().write_result(kSweepReportFile, what_if_report(results));
    }
    study_.tell_messages();
    return {results, study_.findings().status(), study_.kept()};
  }

 private:
  const std::optional<PointResult>& result_of(size_t point) {
    return study_.plan().sweep.points[point].result;
  }

  void measure(const std::vector<DesignChange>& changes, WhatIfResults& results) {
    std::vector<size_t> points;
    points.reserve(changes.size());
    for (const DesignChange& change : changes)
      points.push_back(study_.add_point(0, {words_of(change.values)}, change.values));
    study_.run(points, true);
    for (size_t i = 0; i < changes.size(); ++i) {
      const std::optional<PointResult>& result = result_of(points[i]);
      if (!result || !result->has_counters()) continue;
      results.changes.push_back({words_of(changes[i].values), changes[i].kind, *result});
      measured_.emplace_back(result->totals[Counter::kCycles], changes[i]);
    }
    std::ranges::stable_sort(results.changes, {}, [](const MeasuredChange& change) {
      return std::pair(change.result.totals[Counter::kCycles], change.result.area_mm2);
    });
  }

  /// Two limits that bind together hide each other, so that neither gains alone. The main
  /// resources are therefore paired whatever they gained, and with them the best of the rest.
  std::vector<DesignChange> best_pairs() {
    constexpr size_t kBestOthers = 2;
    std::ranges::stable_sort(measured_, {}, [](const auto& each) { return each.first; });
    std::vector<DesignChange> chosen;
    size_t others = 0;
    for (const auto& [cycles, change] : measured_) {
      if (change.kind != ChangeKind::kHalving && (change.is_main || others++ < kBestOthers))
        chosen.push_back(change);
    }
    std::vector<DesignChange> pairs;
    for (size_t a = 0; a < chosen.size(); ++a) {
      for (size_t b = a + 1; b < chosen.size(); ++b) {
        if (auto pair = pair_of(config_, chosen[a], chosen[b])) pairs.push_back(std::move(*pair));
      }
    }
    return pairs;
  }

  Study study_;
  Config config_;
  std::vector<std::pair<uint64_t, DesignChange>> measured_;  // With their cycles.
};

}  // namespace

WhatIfOutcome run_what_if(const SweepJob& job, Monitor& monitor) try {
  if (job.inputs.size() != 1 || !job.vary.empty() || job.shard.count != 1 || !job.engine.timed)
    throw InputError("what-if takes one input, an engine with time, no --vary and no --shard");
  return WhatIf(job, monitor).run();
} catch (const Interrupted& interrupted) {
  monitor.message(interrupted.what());
  return {{}, kIncomplete};
}

}  // namespace ropsim
