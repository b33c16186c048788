#pragma once

#include <exception>

#include "ropsim/core/diagnostics.h"
#include "ropsim/report/result_folder.h"

// How a run's folder is closed, and what the user is told of it.
namespace ropsim::cli {

/// For a play that threw nothing. Returns false, and leaves the folder as it was, if the run was
/// interrupted before its first result.
bool finish_folder(ResultFolder& folder, const Diagnostics& diagnostics);

/// Writes the counters of the finished frames if it can, and says what the folder holds.
void save_after_failure(ResultFolder& folder, const std::exception& error,
                        const Diagnostics& diagnostics);

}  // namespace ropsim::cli
