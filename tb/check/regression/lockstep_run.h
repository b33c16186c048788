#pragma once

#include <filesystem>
#include <optional>
#include <string>

#include "ropsim/run/simulation.h"

namespace ropsim {

struct LockstepVerdict {
  ExitStatus status = kDone;
  std::string text;  ///< Empty if the run failed or was stopped, which the monitor has been told.
};

/// One input on all engines in lockstep, whatever engine `simulation` names. The files in `out`, if
/// that is not empty, hold the RTL's counters.
LockstepVerdict run_in_lockstep(const Input& input, Simulation simulation, bool exact_timing,
                                const std::filesystem::path& out, Monitor& monitor);

}  // namespace ropsim
