#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "ropsim/explore/shard.h"
#include "ropsim/run/monitor.h"
#include "tb/check/random/generator.h"

namespace ropsim {

/// Seeded random cases on some units, with JUnit XML, coverage and reproducers in `out`.
struct RegressionJob {
  random::Bench bench;
  random::Constraints constraints;
  uint64_t seed = 1;
  uint64_t first_case = 0;
  uint64_t cases = 1;
  Shard shard;
  unsigned jobs = 1;
  bool fail_fast = false;
  unsigned shrink = 0;  ///< How many of the failures.
  std::filesystem::path out;
  std::string program;                       ///< Starts the commands that are printed.
  std::vector<std::string> rerun_arguments;  ///< What else `regress` needs to run a case again.
};

struct RegressionOutcome {
  size_t passed = 0;
  size_t failed = 0;
  size_t bins_hit = 0;
  size_t bins = 0;
};

RegressionOutcome run_cases(const RegressionJob& job, Monitor& monitor);

}  // namespace ropsim
