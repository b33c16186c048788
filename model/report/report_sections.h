#pragma once

#include <string>
#include <vector>

#include "ropsim/report/run_cost.h"
#include "ropsim/report/run_info.h"
#include "ropsim/report/run_summary.h"

// Sections of a run's report. Each is empty if there is nothing to show.
namespace ropsim::html {

/// The passes of the costliest frame.
std::string passes_section(const RunInfo& run, const RunSummary& summary);

/// Resolves, hierarchical Z, compression and double rate, as far as they were at work.
std::string features_section(const RunSummary& summary);

/// Area and energy, by part.
std::string cost_sections(const RunCost& estimate);

/// A table for each kind of part: pipes, caches, queues and channels.
std::string parts_sections(const std::vector<Statistic>& statistics);

}  // namespace ropsim::html
