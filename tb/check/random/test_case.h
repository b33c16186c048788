#pragma once

#include <functional>
#include <string>
#include <vector>

#include "ropsim/core/commands.h"
#include "tb/check/lockstep/lockstep.h"

namespace ropsim::random {

/// Everything that one run depends on.
struct TestCase {
  std::vector<std::string> settings;  ///< KEY=VALUE, over the default configuration.
  uint64_t stall_seed = 0;
  std::vector<Command> commands;

  Config config() const;
  /// A self-contained .rop file.
  std::string to_rop() const;
};

class Coverage;

/// What test cases are run against.
struct Bench {
  std::function<std::vector<Contender>(const Config&, const UnitOptions&)> contenders =
      all_contenders;
  /// In a case without stalls or keys beyond the RTL, the TLM model and the RTL must count the same
  /// cycles and causes.
  bool exact_timing = true;

  /// The contenders in lockstep, with the case's configuration and stalls.
  std::unique_ptr<Unit> make_unit(const TestCase& test, UnitOptions options,
                                  LockstepOptions lockstep) const;
  /// Throws SimulationError if the case fails, and InputError if it makes no sense.
  void run(const TestCase& test, Coverage* coverage = nullptr,
           const UnitOptions& options = {}) const;
};

}  // namespace ropsim::random
