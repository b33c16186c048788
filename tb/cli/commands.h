#pragma once

#include <string>
#include <vector>

#include "tb/cli/arguments.h"
#include "tb/cli/console.h"

// The subcommands: their options as the user typed them, and a function each. A function may throw;
// main() prints the message and picks the exit status.
namespace ropsim::cli {

struct ReplayOptions {
  std::string input;
  ConfigArguments config;
  std::string engine = "tlm";
  std::string out = "out";
  std::string frames;
  std::vector<std::string> snapshots;
  bool slow_seek = false;
  bool stats_only = false;
  std::string detail;
  std::vector<std::string> tables;
  std::string timeline;
  std::string wave;
  std::string wave_cycles;
  unsigned jobs = available_processors();
  bool shade_all = false;
  WorkloadArguments workload;
  std::string cost_file;
  bool overwrite = false;
};
ExitStatus replay(const ReplayOptions& options);

struct RecordOptions {
  std::string input;
  ConfigArguments config;
  std::string output;
  WorkloadArguments workload;
  std::vector<std::string> snapshots;
  unsigned jobs = available_processors();
  bool overwrite = false;
};
ExitStatus record(const RecordOptions& options);

struct CompareOptions {
  std::string a;
  std::string b;
  std::string html;
  bool overwrite = false;
};
ExitStatus compare(const CompareOptions& options);

struct ExplainOptions {
  std::string input;
  ConfigArguments config;
  uint64_t frame = 0;
  std::string pixel;
  WorkloadArguments workload;
};
ExitStatus explain(const ExplainOptions& options);

struct InfoOptions {
  static constexpr uint64_t kNoCall = UINT64_MAX;

  std::string input;
  uint64_t shader_call = kNoCall;
  WorkloadArguments workload;
};
ExitStatus print_info(const InfoOptions& options);

struct ConfigOptions {
  ConfigArguments config;
  bool presets = false;
};
ExitStatus print_config(const ConfigOptions& options);

}  // namespace ropsim::cli
