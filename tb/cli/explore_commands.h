#pragma once

#include <string>
#include <vector>

#include "tb/cli/arguments.h"
#include "tb/cli/console.h"

// The subcommands that make many runs.
namespace ropsim::cli {

/// What sweep, size and what-if all take.
struct StudyOptions {
  ConfigArguments config;
  WorkloadArguments workload;
  std::string cost_file;
  std::string out;
  bool overwrite = false;
  std::string frames;
  unsigned jobs = available_processors();
};

struct SweepOptions : StudyOptions {
  std::vector<std::string> inputs;
  std::vector<std::string> vary;
  std::string engine = "tlm";
  std::string shard;
  bool dry_run = false;
};
ExitStatus sweep(const SweepOptions& options);

struct SizeOptions : SweepOptions {
  std::string goal_ms;
  std::string minimize = "area";
  bool exhaustive = false;
};
ExitStatus size(const SizeOptions& options);

struct WhatIfOptions : StudyOptions {
  std::string input;
};
ExitStatus what_if(const WhatIfOptions& options);

struct MergeOptions {
  std::vector<std::string> folders;
  std::string out;
  bool overwrite = false;
};
ExitStatus merge(const MergeOptions& options);

}  // namespace ropsim::cli
