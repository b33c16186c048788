#include <fmt/format.h>

#include "ropsim/report/folder_lock.h"
#include "ropsim/report/number_text.h"
#include "ropsim/report/shell_words.h"
#include "tb/check/regression/regression.h"
#include "tb/cli/output_claims.h"
#include "tb/cli/verify_commands.h"

namespace ropsim::cli {
namespace {

std::vector<std::string> rerun_arguments(const RegressOptions& options) {
  std::vector<std::string> words;
  if (!options.config.file_or_preset.empty())
    words = {"--config", path_argument(options.config.file_or_preset)};
  for (const std::string& assignment : options.config.assignments)
    words.insert(words.end(), {"--set", assignment});
  if (options.ignore_timing) words.emplace_back("--ignore-timing");
  return words;
}

}  // namespace

ExitStatus run_regression(const RegressOptions& options, const Regression& regression) {
  constexpr uint64_t kMostCases = 10'000'000;
  if (options.cases == 0 || options.cases > kMostCases)
    throw InputError(fmt::format("--cases must be from 1 to {}", kMostCases));
  if (options.jobs == 0) throw InputError("-j must be at least 1");
  // A configuration that a contender refuses is bad usage, not a failing case.
  for (const Config& base : regression.constraints.bases) regression.bench.contenders(base, {});
  const RegressionJob job{regression.bench,   regression.constraints, options.seed,
                          options.first_case, options.cases,          parse_shard(options.shard),
                          options.jobs,       options.fail_fast,      options.shrink,
                          options.out,        regression.program,     rerun_arguments(options)};
  OutputGuard guard = guard_for(options.overwrite, {}, options.config);
  claim_regression(job, guard);
  const FolderLock lock(
      job.out, job.shard.count > 1 ? FolderLock::Mode::kShared : FolderLock::Mode::kExclusive);
  catch_interrupts();
  const RegressionOutcome outcome = run_cases(job, console());
  fmt::print("Seed {}: {} of {} coverage bins hit. Results in {}\n{} passed, {} failed\n", job.seed,
             grouped(outcome.bins_hit), grouped(outcome.bins), printable((job.out / "").string()),
             outcome.passed, outcome.failed);
  return outcome.failed == 0 ? kDone : kSimulationFailed;
}

ExitStatus regress(const RegressOptions& options) {
  Regression regression;
  regression.program = program_name();
  regression.bench.exact_timing = !options.ignore_timing;
  regression.constraints.fixed_settings = options.config.assignments;
  regression.constraints.bases = {options.config.load()};
  if (options.config.file_or_preset.empty() && options.config.assignments.empty() &&
      !rtl_configs().empty()) {
    regression.constraints.bases.clear();
    for (const std::string& built : rtl_configs())
      regression.constraints.bases.push_back(load_config(built));
  }
  return run_regression(options, regression);
}

}  // namespace ropsim::cli
