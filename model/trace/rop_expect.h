#pragma once

#include "ropsim/base/error.h"

namespace ropsim::rop {

/// An `expect` line that does not hold. The reader adds the place.
class FailedExpectation : public SimulationError {
 public:
  using SimulationError::SimulationError;
};

}  // namespace ropsim::rop
