#pragma once

#include "ropsim/explore/sweep_folder.h"

// How `size` ends, whether by a search, by running every design, or by a merge of shards.
namespace ropsim {

/// Writes the report and the plot, and best.toml if there is an answer.
void write_size_answer(const SizeResults& results, const SweepFolder& folder);

/// Takes the status of the runs. If no design meets the goal, it names the nearest.
ExitStatus tell_size_status(const SizeResults& results, ExitStatus of_runs, Monitor& monitor);

}  // namespace ropsim
