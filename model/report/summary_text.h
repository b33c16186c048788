#pragma once

#include <string>

#include "ropsim/report/run_info.h"
#include "ropsim/report/run_summary.h"

namespace ropsim {

/// The few lines that a terminal shows of a run.
std::string summary_text(const RunInfo& run, const RunSummary& summary, const RunOutcome& outcome);

}  // namespace ropsim
