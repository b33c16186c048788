#pragma once

#include <string>
#include <vector>

#include "ropsim/config/config.h"

namespace ropsim {

/// The keys that ask for something which the tlm model has and no build of the RTL does. The rtl
/// engine refuses them, so the cycles that they give are not held to it.
std::vector<std::string> keys_beyond_rtl(const Config& config);

}  // namespace ropsim
