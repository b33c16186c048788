#pragma once

#include "ropsim/base/random.h"
#include "ropsim/config/config.h"

namespace ropsim::random {

/// Varies what the RTL takes at run time: pipes, the interpolator and memory.
void vary_platform(Random& random, Config& config);

/// Switches hierarchical Z and the policies, and at times what only the TLM model has. None of it
/// may change a pixel.
void vary_pipes(Random& random, Config& config);

/// Takes some caps away.
void fuse_off(Random& random, Caps& caps);

}  // namespace ropsim::random
