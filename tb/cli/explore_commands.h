#pragma once

#include <string>
#include <vector>

#include "tb/cli/arguments.h"
#include "tb/cli/console.h"

// The subcommands that make many runs.
namespace ropsim::cli {

struct SweepOptions {
  std::vector<std::string> inputs;
  ConfigArguments config;
  std::vector<std::string> vary;
  std::string engine = "tlm";
  std::string out;
  std::string frames;
  unsigned jobs = available_processors();
  std::string shard;
  bool dry_run = false;
};
ExitStatus sweep(const SweepOptions& options);

struct MergeOptions {
  std::vector<std::string> folders;
  std::string out;
};
ExitStatus merge(const MergeOptions& options);

}  // namespace ropsim::cli
