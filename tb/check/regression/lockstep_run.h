#pragma once

#include <optional>
#include <string>

#include "ropsim/report/result_folder.h"
#include "ropsim/run/simulation.h"

namespace ropsim {

struct LockstepVerdict {
  ExitStatus status = kDone;
  std::string text;  ///< Empty if the run failed or was stopped, which the monitor has been told.
};

/// One input on all engines in lockstep, whatever engine `simulation` names. The files in the
/// folder, if there is one, hold the RTL's counters.
LockstepVerdict run_in_lockstep(const Input& input, Simulation simulation, bool exact_timing,
                                const std::optional<ResultFolderOptions>& folder, Monitor& monitor);

}  // namespace ropsim
