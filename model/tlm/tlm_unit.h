#pragma once

#include <memory>
#include <string>

#include "ropsim/config/config.h"
#include "ropsim/core/unit.h"

namespace ropsim {

/// A RopUnit and a MemoryTarget in a SystemC simulation of their own, so that a program can have
/// several and needs no sc_main. Use them from one thread.
std::unique_ptr<Unit> make_tlm_unit(const Config& config);

std::string systemc_version();

}  // namespace ropsim
