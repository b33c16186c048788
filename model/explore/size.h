#pragma once

#include "ropsim/explore/sweep.h"
#include "ropsim/report/size_results.h"

namespace ropsim {

struct SizeJob {
  /// Its engine must have time. Without `vary`, the space is a standard one around its settings.
  SweepJob sweep{};
  SizeGoal goal{};
  bool exhaustive = false;  ///< Runs every design. Only then can there be shards.
};

struct SizeOutcome {
  SizeResults results;
  ExitStatus status = kDone;  ///< Also kIncomplete if no design meets the goal.
  size_t kept = 0;            ///< Points that an earlier run had finished.
};

/// Checks the job as run_size() would. Runs and writes nothing.
SizeQuestion plan_size(const SizeJob& job);

/// Finds the cheapest design whose worst frame, over all inputs, meets the goal. It writes
/// best.toml, sweep.csv, report.html and pareto.svg, and forks and resumes as run_sweep() does.
SizeOutcome run_size(const SizeJob& job, Monitor& monitor);

}  // namespace ropsim
