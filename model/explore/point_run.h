#pragma once

#include "ropsim/cost/table.h"
#include "ropsim/explore/processes.h"
#include "ropsim/explore/sources.h"
#include "ropsim/explore/stored_point.h"

namespace ropsim {

/// Plays a source, from its recording if that holds for the simulation's caps, and prices the run.
/// The point's `build` is left empty. Throws what the simulation throws.
StoredPoint run_point(const Source& source, const Simulation& simulation, const cost::Table& costs,
                      const KeepGoing& keep_going);

}  // namespace ropsim
