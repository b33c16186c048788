#pragma once

#include "ropsim/core/config.h"
#include "ropsim/core/random.h"

namespace ropsim::random {

/// Varies what the RTL takes at run time: pipes, the interpolator and memory.
void vary_platform(Random& random, Config& config);

/// Takes some caps away.
void fuse_off(Random& random, Caps& caps);

}  // namespace ropsim::random
