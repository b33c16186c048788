#include <fmt/core.h>

#include <cerrno>
#include <chrono>
#include <map>
#include <sstream>

#include "ropsim/report/junit.h"
#include "ropsim/report/number_text.h"
#include "ropsim/report/output_file.h"
#include "tb/cli/processes.h"
#include "tb/cli/verify_commands.h"
#include "tb/random/coverage.h"
#include "tb/random/reproducer.h"

namespace ropsim::cli {
namespace {

constexpr size_t kCasesInATask = 50;

class RegressionRun {
 public:
  RegressionRun(const RegressOptions& options, const Regression& regression)
      : options_(options),
        regression_(regression),
        shard_(parse_shard(options.shard)),
        out_(options.out) {
    for (uint64_t i = options.first_case; i < options.first_case + options.cases; ++i) {
      if (shard_.owns(i)) cases_.push_back(i);
    }
  }

  ExitStatus run() {
    make_folder(out_);
    remove_earlier_results();
    catch_interrupts();
    // Opened now, so that a long run cannot end at a folder that it may not write.
    OutputFile junit(junit_path());
    run_in_processes(
        "regress", (cases_.size() + kCasesInATask - 1) / kCasesInATask, options_.jobs,
        [&](size_t task, const KeepGoing& keep_going) { return run_task(task, keep_going); },
        [&](size_t task, const TaskResult& result) { collect(task, result); },
        [&] { return options_.fail_fast && failures_ != 0; });
    report_failures();
    write_results(junit);
    fmt::print("Seed {}: {} of {} coverage bins hit. Results in {}\n{} passed, {} failed\n",
               options_.seed, grouped(coverage_.bins_hit()), grouped(coverage_.bins().size()),
               printable((out_ / "").string()), results_.size() - failures_, failures_);
    return failures_ == 0 ? kDone : kSimulationFailed;
  }

 private:
  struct Result {
    double seconds = 0;
    std::string failure;
    bool crashed = false;
  };

  std::span<const uint64_t> cases_of(size_t task) const {
    const std::span<const uint64_t> rest = std::span(cases_).subspan(task * kCasesInATask);
    return rest.first(std::min(rest.size(), kCasesInATask));
  }

  random::TestCase generate(uint64_t index) const {
    return random::generate(regression_.constraints, options_.seed, index);
  }

  /// Returns the coverage bins, then each case's seconds and failure, ended by a NUL.
  std::string run_task(size_t task, const KeepGoing& keep_going) const {
    random::Coverage coverage;
    std::string results;
    const std::span<const uint64_t> cases = cases_of(task);
    for (size_t i = 0;
         i < cases.size() && keep_going(static_cast<double>(i) / static_cast<double>(cases.size()));
         ++i) {
      const auto start = std::chrono::steady_clock::now();
      std::string failure;
      random::Coverage of_case;
      try {
        regression_.bench.run(generate(cases[i]), &of_case);
        coverage.merge(of_case.bins());
      } catch (const SimulationError& error) {
        failure = error.what();
      }
      const std::chrono::duration<double> taken = std::chrono::steady_clock::now() - start;
      results += fmt::format("{:.6f}:{}", taken.count(), failure) + '\0';
      if (options_.fail_fast && !failure.empty()) break;
    }
    return std::string(coverage.bins().begin(), coverage.bins().end()) + results;
  }

  void collect(size_t task, const TaskResult& result) {
    const std::span<const uint64_t> cases = cases_of(task);
    if (result.status != kDone) {
      for (const uint64_t index : cases) {
        results_[index] = {0,
                           fmt::format("the process that ran cases {} to {} ended: {}",
                                       cases.front(), cases.back(), result.output),
                           true};
      }
      failures_ += cases.size();
      return;
    }
    const size_t bins = coverage_.bins().size();
    coverage_.merge({reinterpret_cast<const uint8_t*>(result.output.data()), bins});
    std::istringstream lines(result.output.substr(bins));
    std::string line;
    for (auto index = cases.begin(); std::getline(lines, line, '\0'); ++index) {
      const Result& stored = results_[*index] = {std::stod(line), line.substr(line.find(':') + 1)};
      if (!stored.failure.empty()) ++failures_;
    }
  }

  std::filesystem::path reproducer_stem(uint64_t index) const {
    return out_ / fmt::format("seed-{}-case-{}", options_.seed, index);
  }

  std::string shard_suffix() const {
    return shard_.count == 1 ? "" : fmt::format("-{}-of-{}", shard_.index + 1, shard_.count);
  }
  std::filesystem::path junit_path() const { return out_ / ("junit" + shard_suffix() + ".xml"); }
  std::filesystem::path coverage_path() const {
    return out_ / ("coverage" + shard_suffix() + ".txt");
  }

  void remove_earlier_results() const {
    std::filesystem::remove(junit_path());
    std::filesystem::remove(coverage_path());
    for (const uint64_t index : cases_) {
      for (const char* extension : {".rop", ".fst"})
        std::filesystem::remove(reproducer_stem(index) += extension);
    }
  }

  std::string rerun_command(uint64_t index) const {
    std::string command =
        fmt::format("{} regress --seed {} --first-case {} --cases 1 --out {}", regression_.program,
                    options_.seed, index, (out_ / "rerun").string());
    if (!options_.config.file_or_preset.empty())
      command += " --config " + options_.config.file_or_preset;
    for (const std::string& assignment : options_.config.assignments)
      command += " --set " + assignment;
    return options_.ignore_timing ? command + " --ignore-timing" : command;
  }

  void report_failures() {
    size_t shown = 0;
    for (auto& [index, result] : results_) {
      if (result.failure.empty()) continue;
      if (shown < options_.shrink && !result.crashed && !interrupted()) {
        Progress progress(fmt::format("shrinking case {}", index));
        const double share = static_cast<double>(shown) / options_.shrink;
        const random::Reproducer small =
            random::write_reproducer(regression_.bench, generate(index), reproducer_stem(index),
                                     [&] { return progress.update(share); });
        result.failure =
            fmt::format("{}\n  shrunk to {}: {} check{} {}", small.failure,
                        counted(small.lines, "line"), regression_.program,
                        small.needs_exact_timing ? " --exact-timing" : "", small.trace.string());
        if (!small.wave.empty()) result.failure += "\n  waveform: " + small.wave.string();
      }
      result.failure += "\n  rerun: " + rerun_command(index);
      if (shown++ < std::max(options_.shrink, 1U))
        print_message(fmt::format("case {} failed: {}", index, result.failure));
    }
  }

  void write_results(OutputFile& junit) const {
    std::vector<JunitCase> cases;
    for (const auto& [index, result] : results_)
      cases.push_back({fmt::format("case-{}", index), result.seconds, result.failure});
    if (interrupted() && results_.size() < cases_.size()) {
      // Whatever reads only this file must not take the run for a pass.
      cases.push_back(
          {"interrupted", 0,
           fmt::format("interrupted: {} of {} cases ran", results_.size(), cases_.size())});
      print_message(cases.back().failure);
    }
    junit.write(to_junit(fmt::format("regress.seed-{}", options_.seed), cases));
    junit.commit();
    OutputFile file(coverage_path());
    coverage_.write(file.stream());
    file.commit();
  }

  const RegressOptions& options_;
  const Regression& regression_;
  Shard shard_;
  std::filesystem::path out_;
  std::vector<uint64_t> cases_;
  std::map<uint64_t, Result> results_;
  size_t failures_ = 0;
  random::Coverage coverage_;
};

}  // namespace

ExitStatus run_regression(const RegressOptions& options, const Regression& regression) {
  constexpr uint64_t kMostCases = 10'000'000;
  if (options.cases == 0 || options.cases > kMostCases)
    throw InputError(fmt::format("--cases must be from 1 to {}", kMostCases));
  if (options.jobs == 0) throw InputError("-j must be at least 1");
  // A configuration that a contender refuses is bad usage, not a failing case.
  for (const Config& base : regression.constraints.bases) regression.bench.contenders(base, {});
  return RegressionRun(options, regression).run();
}

ExitStatus regress(const RegressOptions& options) {
  Regression regression;
  regression.program = program_invocation_name;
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
