#pragma once

#include <stdexcept>

namespace ropsim {

/// Bad usage, configuration or input. The message names the place and the cause. Exit status 2.
class InputError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// The engines disagree, or an expectation, an assertion or the watchdog fired. Exit status 1.
class SimulationError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

}  // namespace ropsim
