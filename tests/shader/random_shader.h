#pragma once

#include <string>

#include "ropsim/base/random.h"

namespace ropsim::test {

/// The text of a sound shader of a random version. It reads samplers 0 to 3, c0 to c7, i0, i1, b0
/// and b1.
std::string random_shader(Random& random);

}  // namespace ropsim::test
