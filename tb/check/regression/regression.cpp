#include "tb/check/regression/regression.h"

#include <fmt/format.h>

#include <chrono>
#include <map>
#include <sstream>

#include "ropsim/explore/processes.h"
#include "ropsim/report/junit.h"
#include "ropsim/report/number_text.h"
#include "ropsim/report/output_file.h"
#include "ropsim/report/shell_words.h"
#include "tb/check/random/coverage.h"
#include "tb/check/random/reproducer.h"

namespace ropsim {
namespace {

constexpr size_t kCasesInATask = 50;

class RegressionRun {
 public:
  RegressionRun(const RegressionJob& job, Monitor& monitor) : job_(job), monitor_(monitor) {
    for (uint64_t i = job.first_case; i < job.first_case + job.cases; ++i) {
      if (job_.shard.owns(i)) cases_.push_back(i);
    }
  }

  RegressionOutcome run() {
    make_folder(job_.out);
    remove_earlier_results();
    // Opened now, so that a long run cannot end at a folder that it may not write.
    OutputFile junit(junit_path());
    run_in_processes(
        monitor_, "regress", (cases_.size() + kCasesInATask - 1) / kCasesInATask, job_.jobs,
        [&](size_t task, const KeepGoing& keep_going) { return run_task(task, keep_going); },
        [&](size_t task, const TaskResult& result) { collect(task, result); },
        [&] { return job_.fail_fast && failures_ != 0; });
    report_failures();
    write_results(junit);
    return {results_.size() - failures_, failures_, coverage_.bins_hit(), coverage_.bins().size()};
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
    return random::generate(job_.constraints, job_.seed, index);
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
        job_.bench.run(generate(cases[i]), &of_case);
        coverage.merge(of_case.bins());
      } catch (const SimulationError& error) {
        failure = error.what();
      }
      const std::chrono::duration<double> taken = std::chrono::steady_clock::now() - start;
      results += fmt::format("{:.6f}:{}", taken.count(), failure) + '\0';
      if (job_.fail_fast && !failure.empty()) break;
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
    return job_.out / fmt::format("seed-{}-case-{}", job_.seed, index);
  }

  std::string shard_suffix() const {
    return job_.shard.count == 1 ? ""
                                 : fmt::format("-{}-of-{}", job_.shard.index + 1, job_.shard.count);
  }
  std::filesystem::path junit_path() const {
    return job_.out / ("junit" + shard_suffix() + ".xml");
  }
  std::filesystem::path coverage_path() const {
    return job_.out / ("coverage" + shard_suffix() + ".txt");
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
    std::vector<std::string> words = {job_.program,   "regress",
                                      "--seed",       std::to_string(job_.seed),
                                      "--first-case", std::to_string(index),
                                      "--cases",      "1",
                                      "--out",        path_argument(job_.out / "rerun")};
    words.insert(words.end(), job_.rerun_arguments.begin(), job_.rerun_arguments.end());
    return shell_command(words);
  }

  std::string check_command(const random::Reproducer& small) const {
    std::vector<std::string> words = {job_.program, "check"};
    if (small.needs_exact_timing) words.emplace_back("--exact-timing");
    words.push_back(path_argument(small.trace));
    return shell_command(words);
  }

  void report_failures() {
    size_t shown = 0;
    for (auto& [index, result] : results_) {
      if (result.failure.empty()) continue;
      if (shown < job_.shrink && !result.crashed && !monitor_.is_stopped()) {
        Progress progress(monitor_, fmt::format("shrinking case {}", index));
        const double share = static_cast<double>(shown) / job_.shrink;
        const random::Reproducer small =
            random::write_reproducer(job_.bench, generate(index), reproducer_stem(index),
                                     [&] { return progress.update({share}); });
        result.failure = fmt::format("{}\n  shrunk to {}: {}", small.failure,
                                     counted(small.lines, "line"), check_command(small));
        if (!small.wave.empty())
          result.failure += "\n  waveform: " + shell_word(path_argument(small.wave));
      }
      result.failure += "\n  rerun: " + rerun_command(index);
      if (shown++ < std::max(job_.shrink, 1U))
        monitor_.message(fmt::format("case {} failed: {}", index, result.failure));
    }
  }

  void write_results(OutputFile& junit) const {
    std::vector<JunitCase> cases;
    for (const auto& [index, result] : results_)
      cases.push_back({fmt::format("case-{}", index), result.seconds, result.failure});
    if (monitor_.is_stopped() && results_.size() < cases_.size()) {
      // Whatever reads only this file must not take the run for a pass.
      cases.push_back(
          {"interrupted", 0,
           fmt::format("interrupted: {} of {} cases ran", results_.size(), cases_.size())});
      monitor_.message(cases.back().failure);
    }
    junit.write(to_junit(fmt::format("regress.seed-{}", job_.seed), cases));
    junit.commit();
    OutputFile file(coverage_path());
    coverage_.write(file.stream());
    file.commit();
  }

  const RegressionJob& job_;
  Monitor& monitor_;
  std::vector<uint64_t> cases_;
  std::map<uint64_t, Result> results_;
  size_t failures_ = 0;
  random::Coverage coverage_;
};

}  // namespace

RegressionOutcome run_cases(const RegressionJob& job, Monitor& monitor) {
  return RegressionRun(job, monitor).run();
}

}  // namespace ropsim
