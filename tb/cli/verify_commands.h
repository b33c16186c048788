#pragma once

#include <optional>
#include <string>
#include <vector>

#include "tb/check/random/generator.h"
#include "tb/cli/arguments.h"
#include "tb/cli/console.h"

// The subcommands that hold the engines against each other.
namespace ropsim::cli {

struct CheckOptions {
  std::vector<std::string> inputs;
  ConfigArguments config;
  std::string out;
  std::string frames;
  bool exact_timing = false;
  WorkloadArguments workload;
  unsigned jobs = available_processors();
  bool overwrite = false;
  std::string cost_file;
};
ExitStatus check(const CheckOptions& options);

struct RegressOptions {
  ConfigArguments config;
  uint64_t seed = 1;
  uint64_t cases = 2000;
  uint64_t first_case = 0;
  std::string out = "out/regress";
  unsigned jobs = available_processors();
  std::string shard;
  bool ignore_timing = false;
  bool fail_fast = false;
  unsigned shrink = 3;  ///< How many of the failures.
  bool overwrite = false;
};
ExitStatus regress(const RegressOptions& options);

/// A regression of other units than the project's. `program` starts its printed commands.
struct Regression {
  std::string program = "ropsim";
  random::Bench bench;
  random::Constraints constraints;
};
ExitStatus run_regression(const RegressOptions& options, const Regression& regression);

struct CoverageOptions {
  std::vector<std::string> paths;
  bool all_holes = false;
  bool require_all = false;
};
ExitStatus report_coverage(const CoverageOptions& options);

}  // namespace ropsim::cli
