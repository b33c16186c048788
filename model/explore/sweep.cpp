#include "ropsim/explore/sweep.h"

#include <fmt/format.h>

#include "ropsim/base/error.h"
#include "ropsim/explore/axis.h"
#include "ropsim/explore/study.h"

namespace ropsim {
namespace {

void add_grid(Study& study, const SweepJob& job, const Monitor& monitor) {
  const std::vector<Axis> axes = parse_axes(job.vary);
  const std::vector<std::string>& keys = study.plan().sweep.keys = keys_of(axes);
  for (const std::string& key : keys) {
    if ((key == kResolutionKey && job.workload.has_resolution()) ||
        (key == kSamplesKey && job.workload.samples != 0)) {
      throw InputError(fmt::format("--{0} and --vary {0} contradict each other", key));
    }
  }
  const std::vector<GridPlace> grid = grid_of(axes, job.inputs.size());
  for (size_t input = 0; input < job.inputs.size(); ++input) {
    for (const GridPlace& place : grid) {
      check_not_stopped(monitor);
      const std::vector<std::string> values = values_at(axes, place);
      study.add_point(input, values, changes_of(keys, values));
    }
  }
}

}  // namespace

SweepResults plan_sweep(const SweepJob& job) {
  Monitor silent;
  Study study(job, StudyKind::kSweep, silent);
  add_grid(study, job, silent);
  study.check_folder();
  return study.plan().sweep;
}

SweepOutcome run_sweep(const SweepJob& job, Monitor& monitor) try {
  Study study(job, StudyKind::kSweep, monitor);
  add_grid(study, job, monitor);
  study.open();
  study.run_shard();
  const SweepResults& sweep = study.plan().sweep;
  study.gather();
  // Of shards that end together, the one that writes last must have seen all the points.
  do {
    study.write_table();
    study.folder().write_result(kSweepReportFile, sweep_report(sweep));
  } while (study.gather());
  for (const std::string& line : idle_key_notes(sweep)) monitor.message(line);
  study.tell_messages();
  return {sweep, study.findings().status(), study.kept()};
} catch (const Interrupted& interrupted) {
  monitor.message(interrupted.what());
  return {{}, kIncomplete};
}

}  // namespace ropsim
