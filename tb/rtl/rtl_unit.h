#pragma once

#include <memory>
#include <string>

#include "ropsim/config/config.h"
#include "ropsim/core/unit.h"
#include "tb/check/lockstep/units.h"

namespace ropsim {

/// N instances of the Verilated rop_full_pipe, fed by the interpolator and sharing the memory
/// model.
std::unique_ptr<Unit> make_rtl_unit(const Config& config, const UnitOptions& options);

std::string verilator_version();

}  // namespace ropsim
