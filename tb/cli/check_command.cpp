#include <fmt/format.h>

#include "ropsim/report/folder_lock.h"
#include "ropsim/report/result_files.h"
#include "tb/check/regression/lockstep_run.h"
#include "tb/cli/verify_commands.h"

namespace ropsim::cli {
namespace {

void print_failure(const std::string& path, const std::exception& error) {
  const std::string text = error_text(error);
  print_message(text.find(path) == std::string::npos ? fmt::format("{}: {}", path, text) : text);
}

ExitStatus check_one(const CheckOptions& options, const Input& input, ResultFolderOptions folder) {
  const std::filesystem::path out = folder.folder;
  Simulation simulation;
  simulation.config = options.config.load(input.header());
  simulation.frames = FrameSelection::parse(options.frames);
  simulation.threads = options.jobs;
  const LockstepVerdict verdict =
      run_in_lockstep(input, simulation, options.exact_timing,
                      out.empty() ? std::nullopt : std::optional(std::move(folder)), console());
  fmt::print("{}", printable(verdict.text));
  if (!verdict.text.empty() && !out.empty()) {
    fmt::print("  pictures, report.html and stats.json are in {}\n",
               printable((out / "").string()));
  }
  return verdict.status;
}

/// Several inputs each get a folder of their own, even if their names are the same.
std::filesystem::path folder_for(const CheckOptions& options, size_t index) {
  if (options.out.empty() || options.inputs.size() == 1) return options.out;
  const auto name_of = [&](size_t i) {
    return std::filesystem::path(options.inputs[i]).stem().string();
  };
  std::string name = name_of(index);
  for (size_t i = 0; i < index && name == name_of(index); ++i) {
    if (name_of(i) == name) name += fmt::format("-{}", index + 1);
  }
  return std::filesystem::path(options.out) / name;
}

}  // namespace

ExitStatus check(const CheckOptions& options) {
  const Workload workload = options.workload.parse();
  OutputGuard guard = guard_for(options.overwrite, options.inputs, options.config);
  guard.protect(options.cost_file, "the cost file");
  const auto cost_table = load_cost_file(options.cost_file);
  const auto results_of = [&](size_t index) {
    ResultFolderOptions folder{folder_for(options, index), false, {}};
    folder.guard = &guard;
    folder.cost_table = cost_table;
    return folder;
  };
  std::optional<FolderLock> lock_of_all;
  if (!options.out.empty()) {
    for (size_t i = 0; i < options.inputs.size(); ++i) {
      OutputGuard of_input = guard;
      claim_results(results_of(i), of_input);
    }
    if (options.inputs.size() > 1) lock_of_all.emplace(options.out);
  }
  catch_interrupts();
  ExitStatus worst = kDone;
  for (size_t i = 0; i < options.inputs.size() && !interrupted(); ++i) {
    const std::string& path = options.inputs[i];
    ExitStatus status = kDone;
    try {
      status = check_one(options, Input(path, workload), results_of(i));
    } catch (const std::exception& error) {
      print_failure(path, error);
      status = exit_status(error);
    }
    std::fflush(stdout);
    // A disagreement outranks bad input, which outranks an incomplete replay.
    if (worst == kDone || (status != kDone && status < worst)) worst = status;
  }
  return worst;
}

}  // namespace ropsim::cli
