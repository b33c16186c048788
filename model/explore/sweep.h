#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "ropsim/core/workload.h"
#include "ropsim/explore/shard.h"
#include "ropsim/report/sweep_results.h"
#include "ropsim/run/settings.h"
#include "ropsim/run/simulation.h"

namespace ropsim {

/// Some inputs, each with every combination of some configuration values.
struct SweepJob {
  std::vector<std::string> inputs{};
  Settings settings{};
  /// Each is KEY=V1,V2,... Beside the configuration's keys there are `resolution` and `samples`.
  std::vector<std::string> vary{};
  EngineChoice engine = golden_engine();
  FrameSelection frames{};
  std::filesystem::path out{};
  unsigned jobs = 1;
  Shard shard{};
  Workload workload{};
  std::string cost_file{};  ///< Empty for ropsim's own coefficients.
  bool overwrite = false;   ///< Files in `out` that ropsim did not write may be replaced.
};

struct SweepOutcome {
  SweepResults results;
  ExitStatus status = kDone;
  size_t kept = 0;  ///< Points that an earlier run had finished.
  /// Of merged shards of `size --exhaustive`: the answer, in words.
  std::string answer{};
};

/// Checks the job as run_sweep() would, and lists its points. Runs and writes nothing.
SweepResults plan_sweep(const SweepJob& job);

/// Runs the points that the folder lacks, and writes sweep.csv and report.html. Each point has a
/// forked process, so the caller must have no other threads. Throws InputError if an input changes
/// meanwhile, and OutputError if another run has the folder.
SweepOutcome run_sweep(const SweepJob& job, Monitor& monitor);

/// Joins the folders of a sweep's shards in `out`, which may be one of them.
SweepOutcome merge_sweeps(const std::vector<std::filesystem::path>& folders,
                          const std::filesystem::path& out, Monitor& monitor);
SweepOutcome merge_sweeps(const std::vector<std::filesystem::path>& folders,
                          const std::filesystem::path& out, Monitor& monitor, bool overwrite);

}  // namespace ropsim
