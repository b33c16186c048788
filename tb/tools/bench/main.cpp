#include <benchmark/benchmark.h>
#include <fmt/format.h>

#include <algorithm>
#include <cstdlib>
#include <deque>
#include <map>
#include <optional>
#include <stdexcept>

#include "tb/tools/bench/comparison.h"
#include "tb/tools/bench/peak_memory.h"

namespace ropsim::bench {
namespace {

using std::filesystem::path;

void print_usage() {
  fmt::print(
      "usage: ropsim_bench [--benchmark_filter=ROW] [--timed CAPTURE]... [CAPTURE...]\n"
      "Prints speeds as ratios to peers, and the peak memory of replaying each CAPTURE.\n"
      "A --timed capture gets the rows of the tlm engine, as own-particles does.\n"
      "Google Benchmark's other options apply too.\n");
}

class ScratchFolder {
 public:
  ScratchFolder() {
    std::string name = std::filesystem::temp_directory_path() / "ropsim-bench-XXXXXX";
    if (mkdtemp(name.data()) == nullptr) throw std::runtime_error("cannot create " + name);
    path_ = name;
  }
  ~ScratchFolder() {
    std::error_code ignored;
    std::filesystem::remove_all(path_, ignored);
  }
  ScratchFolder(const ScratchFolder&) = delete;
  ScratchFolder& operator=(const ScratchFolder&) = delete;

  const path& get() const { return path_; }

 private:
  path path_;
};

/// Keeps the least processor time of each benchmark: other work on the machine only ever adds to
/// it.
class Table final : public benchmark::BenchmarkReporter {
 public:
  void add(const Comparison& comparison) {
    Row& row = rows_.emplace_back(Row{comparison, {}, {}});
    for (const bool ours : {true, false}) {
      benchmark::RegisterBenchmark(name_of(row, ours).c_str(), measure, &row, ours)
          ->MeasureProcessCPUTime()
          ->MinTime(0.1)
          ->Repetitions(comparison.repetitions);
    }
  }

  bool ReportContext(const Context& /*context*/) override { return true; }

  void ReportRuns(const std::vector<Run>& runs) override {
    for (const Run& run : runs) {
      if (run.run_type != Run::RT_Iteration || run.iterations == 0) continue;
      const double seconds = run.cpu_accumulated_time / static_cast<double>(run.iterations);
      double& best = seconds_.try_emplace(run.run_name.function_name, seconds).first->second;
      best = std::min(best, seconds);
    }
  }

  /// Returns whether every selected row could be measured.
  bool print() const {
    fmt::print("{:<36}{:>9}  {:<14}{:>9}{:>8}{:>8}\n", "Speed on one thread", "Mpixel/s", "peer",
               "Mpixel/s", "ratio", "goal");
    for (const Row& row : rows_) print(row);
    return std::ranges::all_of(rows_, [](const Row& row) { return row.error.empty(); });
  }

 private:
  struct Row {
    Comparison comparison;
    std::optional<Race> race;
    std::string error;
  };

  static std::string name_of(const Row& row, bool ours) {
    return row.comparison.name + (ours ? "/ropsim" : "/peer");
  }

  static void measure(benchmark::State& state, Row* row, bool ours) {
    try {
      if (!row->race && row->error.empty()) row->race = row->comparison.prepare();
    } catch (const std::exception& error) {
      row->error = error.what();
    }
    if (!row->race) return state.SkipWithError(row->error.c_str());
    while (state.KeepRunning()) (ours ? row->race->ours : row->race->peer)();
  }

  void print(const Row& row) const {
    const Comparison& comparison = row.comparison;
    if (!row.error.empty()) fmt::print("{:<36}not measured: {}\n", comparison.name, row.error);
    const auto ours = seconds_.find(name_of(row, true));
    const auto peer = seconds_.find(name_of(row, false));
    if (!row.race || ours == seconds_.end() || peer == seconds_.end()) return;
    const double millions = static_cast<double>(row.race->fragments) / 1e6;
    const double ratio = peer->second / ours->second;
    const std::string goal = comparison.goal == 0
                                 ? ""
                                 : fmt::format("{:>7.2f}x {}", comparison.goal,
                                               ratio >= comparison.goal ? "met" : "missed");
    fmt::print("{:<36}{:>9.1f}  {:<14}{:>9.1f}{:>7.2f}x{:<17}{}\n", comparison.name,
               millions / ours->second, comparison.peer, millions / peer->second, ratio, goal,
               row.race->note);
  }

  std::deque<Row> rows_;
  std::map<std::string, double> seconds_;
};

int run(std::vector<char*> arguments) {
  // Taking turns lets both sides of a ratio meet the same conditions.
  std::string take_turns = "--benchmark_enable_random_interleaving=true";
  arguments.insert(arguments.begin() + 1, take_turns.data());
  auto count = static_cast<int>(arguments.size());
  benchmark::Initialize(&count, arguments.data(), print_usage);
  std::vector<path> timed = {ROPSIM_PARTICLES};
  std::vector<path> captures = timed;
  for (int i = 1; i < count; ++i) {
    if (arguments[i] == std::string_view("--timed") && i + 1 < count) {
      timed.emplace_back(arguments[++i]);
    } else if (arguments[i][0] != '-') {
      captures.emplace_back(arguments[i]);
    } else {
      print_usage();
      return 2;
    }
  }

  const ScratchFolder scratch;
  if (benchmark::GetBenchmarkFilter().empty() || captures.size() > 1) {
    print_peak_memory(ROPSIM_PROGRAM, captures, scratch.get());
  }
  Table table;
  for (const Comparison& comparison : kernel_comparisons()) table.add(comparison);
  for (const Comparison& comparison : wide_kernel_comparisons()) table.add(comparison);
  table.add(golden_against_llvmpipe(ROPSIM_PARTICLES));
  for (const path& capture : timed) table.add(tlm_against_rtl(capture, scratch.get()));
  for (const path& capture : timed) table.add(tlm_against_golden(capture));
  benchmark::RunSpecifiedBenchmarks(&table);
  return table.print() ? 0 : 1;
}

}  // namespace
}  // namespace ropsim::bench

int main(int argc, char** argv) {
  try {
    return ropsim::bench::run({argv, argv + argc});
  } catch (const std::exception& error) {
    std::fprintf(stderr, "ropsim_bench: %s\n", error.what());
    return 2;
  }
}
