#pragma once

#include "ropsim/explore/sweep.h"
#include "ropsim/report/what_if_results.h"

namespace ropsim {

struct WhatIfOutcome {
  WhatIfResults results;
  ExitStatus status = kDone;
  size_t kept = 0;  ///< Points that an earlier run had finished.
};

/// Measures what each change to the job's design would gain, and what could be halved. The job has
/// one input, an engine with time, no `vary` and no shards. It writes what-if.csv, sweep.csv and
/// report.html, and forks and resumes as run_sweep() does.
WhatIfOutcome run_what_if(const SweepJob& job, Monitor& monitor);

}  // namespace ropsim
