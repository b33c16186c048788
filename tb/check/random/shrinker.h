#pragma once

#include <functional>

#include "tb/check/random/test_case.h"

namespace ropsim::random {

/// Makes a case smaller for as long as `fails` stays true: fewer commands, quads, covered pixels,
/// stored pixels and settings, and no stalls if they do not matter. It tries `most_runs` at most.
TestCase shrink(TestCase test, const std::function<bool(const TestCase&)>& fails,
                size_t most_runs = 4000);

}  // namespace ropsim::random
