#include <fmt/format.h>

#include "ropsim/explore/sweep.h"
#include "ropsim/report/number_text.h"
#include "tb/cli/explore_commands.h"

namespace ropsim::cli {
namespace {

ExitStatus print_outcome(const SweepOutcome& outcome, const std::filesystem::path& out) {
  constexpr size_t kMaxPrintedRows = 40;
  size_t done = 0;
  size_t failed = 0;
  for (const SweepPoint& point : outcome.results.points) {
    if (point.result) ++(point.result->has_counters() ? done : failed);
  }
  if (outcome.kept != 0)
    fmt::print("Kept {} from an earlier run\n", counted(outcome.kept, "finished point"));
  if (done + failed != 0 && done + failed <= kMaxPrintedRows)
    fmt::print("{}", printable(sweep_table(outcome.results)));
  fmt::print("{} of {} done{}. Results in {}: report.html, sweep.csv\n", grouped(done),
             counted(outcome.results.points.size(), "point"),
             failed == 0 ? "" : fmt::format(", {} failed", failed), printable((out / "").string()));
  return outcome.status;
}

}  // namespace

ExitStatus sweep(const SweepOptions& options) {
  const SweepJob job{options.inputs,
                     options.config,
                     options.vary,
                     engine_choice(options.engine),
                     FrameSelection::parse(options.frames),
                     options.out,
                     options.jobs,
                     parse_shard(options.shard)};
  if (options.dry_run) {
    fmt::print("{}\n", counted(plan_sweep(job).points.size(), "point"));
    return kDone;
  }
  catch_interrupts();
  return print_outcome(run_sweep(job, console()), job.out);
}

ExitStatus merge(const MergeOptions& options) {
  if (options.out.empty() && options.folders.size() > 1)
    throw InputError("merging several folders needs --out DIR");
  const std::filesystem::path out = options.out.empty() ? options.folders.at(0) : options.out;
  return print_outcome(
      merge_sweeps({options.folders.begin(), options.folders.end()}, out, console()), out);
}

}  // namespace ropsim::cli
