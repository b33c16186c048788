#include "tb/cli/explore_commands.h"

#include <fmt/format.h>

#include "ropsim/base/error.h"
#include "ropsim/base/text_file.h"
#include "ropsim/explore/size.h"
#include "ropsim/explore/what_if.h"
#include "ropsim/report/number_text.h"
#include "ropsim/report/sweep_parts.h"

namespace ropsim::cli {
namespace {

SweepJob study_job(const StudyOptions& options, std::vector<std::string> inputs) {
  return {.inputs = std::move(inputs),
          .settings = options.config,
          .engine = engine_choice("tlm"),
          .frames = FrameSelection::parse(options.frames),
          .out = options.out,
          .jobs = options.jobs,
          .workload = options.workload.parse(),
          .cost_file = options.cost_file,
          .overwrite = options.overwrite};
}

SweepJob sweep_job(const SweepOptions& options) {
  SweepJob job = study_job(options, options.inputs);
  job.vary = options.vary;
  job.engine = engine_choice(options.engine);
  job.shard = parse_shard(options.shard);
  return job;
}

void print_kept(size_t kept) {
  if (kept != 0) fmt::print("Kept {} from an earlier run\n", counted(kept, "finished point"));
}

/// Names those of the files that are there.
std::string results_sentence(const std::filesystem::path& out,
                             std::initializer_list<std::string_view> files) {
  std::string names;
  for (const std::string_view file : files) {
    if (std::error_code ignored; std::filesystem::exists(out / file, ignored))
      names += fmt::format("{}{}", names.empty() ? "" : ", ", file);
  }
  return printable(fmt::format("Results in {}: {}", (out / "").string(), names));
}

std::string size_results_sentence(const std::filesystem::path& out) {
  return results_sentence(out, {"best.toml", "report.html", "sweep.csv", "pareto.svg"});
}

void print_points(const SweepResults& sweep, size_t rows) {
  constexpr size_t kMaxPrintedRows = 40;
  if (rows == 0) return;
  if (rows <= kMaxPrintedRows) {
    fmt::print("{}", printable(aligned_table(sweep_rows(sweep))));
    return;
  }
  for (const WorkloadPoints& group :
       sweep.timed() ? by_workload(sweep) : std::vector<WorkloadPoints>()) {
    const Measured& fastest = group.fastest();
    fmt::print("{}\n", printable(fmt::format("{} takes {} ms a frame at best: {}", group.title,
                                             significant(fastest.result->ms_per_frame()),
                                             design_text(sweep, *fastest.point))));
  }
}

ExitStatus print_outcome(const SweepOutcome& outcome, const std::filesystem::path& out) {
  if (outcome.results.points.empty()) return outcome.status;
  size_t done = 0;
  size_t failed = 0;
  for (const SweepPoint& point : outcome.results.points) {
    if (point.result) ++(point.result->has_counters() ? done : failed);
  }
  print_kept(outcome.kept);
  const bool is_sweep = outcome.answer.empty();
  if (is_sweep) print_points(outcome.results, done + failed);
  fmt::print(
      "{}{} of {} done{}. {}\n", printable(outcome.answer), grouped(done),
      counted(outcome.results.points.size(), "point"),
      failed == 0 ? "" : fmt::format(", {} failed", failed),
      is_sweep ? results_sentence(out, {"report.html", "sweep.csv"}) : size_results_sentence(out));
  return outcome.status;
}

double parse_goal(const std::string& text) {
  const std::optional<double> ms = parse_real(trim(text));
  if (!ms)
    throw InputError(fmt::format("--goal-ms takes milliseconds, such as 4 or 0.5, not '{}'", text));
  return *ms;
}

}  // namespace

ExitStatus sweep(const SweepOptions& options) {
  const SweepJob job = sweep_job(options);
  if (options.dry_run) {
    fmt::print("{}\n", counted(plan_sweep(job).points.size(), "point"));
    return kDone;
  }
  catch_interrupts();
  return print_outcome(run_sweep(job, console()), job.out);
}

ExitStatus size(const SizeOptions& options) {
  const SizeJob job{sweep_job(options),
                    {parse_goal(options.goal_ms), parse_cost_kind(options.minimize)},
                    options.exhaustive};
  if (options.dry_run) {
    const SizeQuestion question = plan_size(job);
    fmt::print("{}, of {}\n", counted(question.designs * question.inputs.size(), "point"),
               counted(question.designs, "design"));
    return kDone;
  }
  catch_interrupts();
  const SizeOutcome outcome = run_size(job, console());
  if (outcome.results.question.designs == 0) return outcome.status;
  print_kept(outcome.kept);
  fmt::print("{}{}\n", printable(size_summary(outcome.results, job.sweep.out / "best.toml")),
             size_results_sentence(job.sweep.out));
  return outcome.status;
}

ExitStatus what_if(const WhatIfOptions& options) {
  const SweepJob job = study_job(options, {options.input});
  catch_interrupts();
  const WhatIfOutcome outcome = run_what_if(job, console());
  const std::string summary = what_if_summary(outcome.results);
  if (summary.empty()) return outcome.status;
  print_kept(outcome.kept);
  fmt::print("{}{} measured. {}\n", printable(summary),
             counted(outcome.results.changes.size(), "change"),
             results_sentence(job.out, {"report.html", "what-if.csv", "sweep.csv"}));
  return outcome.status;
}

ExitStatus merge(const MergeOptions& options) {
  if (options.out.empty() && options.folders.size() > 1)
    throw InputError("merging several folders needs --out DIR");
  const std::filesystem::path out = options.out.empty() ? options.folders.at(0) : options.out;
  return print_outcome(merge_sweeps({options.folders.begin(), options.folders.end()}, out,
                                    console(), options.overwrite),
                       out);
}

}  // namespace ropsim::cli
