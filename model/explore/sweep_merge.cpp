#include <fmt/format.h>

#include <set>

#include "ropsim/base/error.h"
#include "ropsim/explore/size_answer.h"
#include "ropsim/explore/study.h"
#include "ropsim/report/number_text.h"
#include "ropsim/report/shell_words.h"

namespace ropsim {
namespace {

/// A point that succeeded anywhere wins over one that failed.
std::optional<StoredPoint> find_point(const std::vector<SweepFolder>& shards,
                                      const std::string& id) {
  std::optional<StoredPoint> found;
  for (const SweepFolder& shard : shards) {
    std::optional<StoredPoint> point = shard.read_point(id);
    if (point && (!found || !found->result.has_counters())) found = std::move(point);
  }
  return found;
}

SweepPlan common_plan(const std::vector<SweepFolder>& shards) {
  SweepPlan plan = shards.at(0).read_plan();
  if (plan.kind == StudyKind::kSearch || plan.kind == StudyKind::kWhatIf) {
    throw InputError(fmt::format("{} holds {}, which has no shards", shards[0].path().string(),
                                 plan.kind == StudyKind::kSearch ? "a search" : "a what-if"));
  }
  for (const SweepFolder& shard : shards) {
    if (shard.read_plan().is_same_study(plan)) continue;
    throw InputError(fmt::format(
        "{} and {} are not shards of one sweep: their inputs, engine, configuration or goal differ",
        shards[0].path().string(), shard.path().string()));
  }
  return plan;
}

}  // namespace

SweepOutcome merge_sweeps(const std::vector<std::filesystem::path>& folders,
                          const std::filesystem::path& out, Monitor& monitor) {
  return merge_sweeps(folders, out, monitor, false);
}

SweepOutcome merge_sweeps(const std::vector<std::filesystem::path>& folders,
                          const std::filesystem::path& out, Monitor& monitor, bool overwrite) {
  const std::vector<SweepFolder> shards(folders.begin(), folders.end());
  Findings findings{common_plan(shards)};
  const SweepPlan& plan = findings.plan;
  SweepFolder merged(out);
  merged.start(plan, OutputGuard(overwrite));
  std::set<std::string> builds;
  for (size_t i = 0; i < plan.ids.size(); ++i) {
    const std::optional<StoredPoint> point = find_point(shards, plan.ids[i]);
    if (!point) continue;
    merged.write_point(plan.ids[i], *point);
    builds.insert(point->build);
    findings.set(i, *point);
  }

  SweepOutcome outcome{plan.sweep, findings.status()};
  merged.write_result(kSweepTableFile, sweep_csv(plan.sweep));
  findings.tell_messages(monitor);
  if (plan.kind == StudyKind::kSweep) {
    merged.write_result(kSweepReportFile, sweep_report(plan.sweep));
    for (const std::string& line : idle_key_notes(plan.sweep)) monitor.message(line);
  } else {
    const SizeResults results{plan.sweep, plan.question, findings.is_complete()};
    write_size_answer(results, merged);
    outcome.status = tell_size_status(results, outcome.status, monitor);
    outcome.answer = size_summary(results, out / kBestDesignFile);
  }
  if (builds.size() > 1)
    monitor.message("warning: the points were run by different builds of ropsim");
  if (findings.is_complete()) {
    Recordings(merged.recordings(), monitor).remove_all_but({}, true);
    return outcome;
  }
  monitor.message(fmt::format(
      "incomplete: no shard has run {}; the same {} with --out {} runs only those",
      counted(plan.ids.size() - findings.statuses.size(), "point"),
      plan.kind == StudyKind::kSweep ? "sweep" : "command", shell_word(path_argument(out))));
  if (outcome.status == kDone) outcome.status = kIncomplete;
  return outcome;
}

}  // namespace ropsim
