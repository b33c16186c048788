// Compares the RTL's arithmetic with the reference on every input.
#include <fmt/format.h>
#include <getopt.h>

#include <algorithm>
#include <atomic>
#include <mutex>
#include <numeric>
#include <thread>

#include "ropsim/base/error.h"
#include "ropsim/base/random.h"
#include "ropsim/base/text_file.h"
#include "ropsim/report/number_text.h"
#include "tb/signoff/exhaustive/sweep.h"

namespace ropsim::exhaustive {

void report_difference(uint64_t rtl, uint64_t reference, Inputs inputs) {
  std::string text = fmt::format("rtl {:#x}, reference {:#x}, for", rtl, reference);
  for (const auto& [name, value] : inputs) text += fmt::format(" {} {:#x},", name, value);
  text.pop_back();
  throw SimulationError(text);
}

namespace {

constexpr const char* kUsage =
    "usage: ropsim_exhaustive [-j THREADS] [--quick] [--seed S] [START-OF-A-SWEEP'S-NAME]\n"
    "Compares the RTL's arithmetic with the reference on every input, or a seeded sample.";

struct Options {
  int64_t jobs = std::max(1U, std::thread::hardware_concurrency());
  int64_t seed = 1;
  bool quick = false;
  bool help = false;
  std::string only;
};

Options parse_options(int argc, char** argv) {
  const option names[] = {{"jobs", required_argument, nullptr, 'j'},
                          {"seed", required_argument, nullptr, 's'},
                          {"quick", no_argument, nullptr, 'q'},
                          {"help", no_argument, nullptr, 'h'},
                          {}};
  Options options;
  for (int key = 0; (key = getopt_long(argc, argv, "j:h", names, nullptr)) != -1;) {
    if (key == '?') throw InputError(kUsage);
    if (key == 'j') options.jobs = parse_integer(optarg).value_or(-1);
    if (key == 's') options.seed = parse_integer(optarg).value_or(-1);
    options.quick |= key == 'q';
    options.help |= key == 'h';
  }
  if (optind < argc) options.only = argv[optind++];
  if (optind < argc || options.jobs < 1 || options.jobs > 512 || options.seed < 0)
    throw InputError(kUsage);
  return options;
}

/// A sample has the first part, the last and some between.
std::vector<uint32_t> choose_parts(const Sweep& sweep, const Options& options) {
  const uint32_t sample = 3 + sweep.parts / 256;
  std::vector<uint32_t> parts(options.quick ? std::min(sample, sweep.parts) : sweep.parts);
  std::iota(parts.begin(), parts.end(), 0);
  if (parts.size() == sweep.parts) return parts;
  Random random(options.seed);
  std::generate(parts.begin() + 1, parts.end(), [&] { return random.below(sweep.parts); });
  parts.back() = sweep.parts - 1;
  return parts;
}

struct Outcome {
  uint64_t compared = 0;
  std::string difference;
};

Outcome run_sweep(const Sweep& sweep, const Options& options) {
  const std::vector<uint32_t> parts = choose_parts(sweep, options);
  std::atomic<size_t> next = 0;
  std::atomic<uint64_t> compared = 0;
  std::string difference;
  std::once_flag reported;
  const auto work = [&] {
    try {
      for (size_t i = 0; (i = next++) < parts.size();) compared += sweep.run(parts[i]);
    } catch (const SimulationError& error) {
      next = parts.size();
      std::call_once(reported, [&] { difference = error.what(); });
    }
  };
  std::vector<std::thread> threads(options.jobs);
  for (std::thread& thread : threads) thread = std::thread(work);
  for (std::thread& thread : threads) thread.join();
  return {compared, difference};
}

int run(const Options& options) {
  uint64_t compared = 0;
  size_t sweeps = 0;
  size_t failures = 0;
  for (const auto& group :
       {lane_sweeps(), conversion_sweeps(), alpha_test_sweeps(), sample_sweeps()}) {
    for (const Sweep& sweep : group) {
      if (!sweep.name.starts_with(options.only)) continue;
      const Outcome outcome = run_sweep(sweep, options);
      fmt::print("{:<6} {:<34} {:>13} {}\n", outcome.difference.empty() ? "ok" : "FAILED",
                 sweep.name, grouped(outcome.compared),
                 outcome.difference.empty() ? "equal" : "equal, then " + outcome.difference);
      std::fflush(stdout);
      compared += outcome.compared;
      failures += outcome.difference.empty() ? 0 : 1;
      ++sweeps;
    }
  }
  if (sweeps == 0) throw InputError(fmt::format("no sweep's name starts with '{}'", options.only));
  fmt::print("exhaustive: {}, {} of {} {} equal to the reference, {} results\n",
             failures == 0 ? "passed" : "FAILED", sweeps - failures, sweeps,
             options.quick ? "sampled sweeps" : "sweeps", grouped(compared));
  return failures == 0 ? 0 : 1;
}

}  // namespace
}  // namespace ropsim::exhaustive

int main(int argc, char** argv) try {
  using namespace ropsim::exhaustive;
  const Options options = parse_options(argc, argv);
  if (!options.help) return run(options);
  std::puts(kUsage);
  return 0;
} catch (const std::exception& error) {
  std::fprintf(stderr, "%s\n", error.what());
  return 2;
}
