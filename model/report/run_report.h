#pragma once

#include <string>

#include "ropsim/report/run_info.h"
#include "ropsim/report/run_summary.h"

namespace ropsim {

/// report.html for one run.
std::string run_report(const RunInfo& run, const RunSummary& summary, const RunOutcome& outcome);

}  // namespace ropsim
