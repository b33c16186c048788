#include "tb/random/reproducer.h"

#include <algorithm>

#include "ropsim/core/driver.h"
#include "ropsim/report/output_file.h"
#include "ropsim/trace/rop.h"
#include "tb/random/shrinker.h"

namespace ropsim::random {
namespace {

constexpr Cycle kWaveCyclesBefore = 2000;
constexpr Cycle kWaveCyclesAfter = 100;

bool fails(const Bench& bench, const TestCase& test) {
  try {
    bench.run(test);
  } catch (const SimulationError&) {
    return true;
  } catch (const InputError&) {
    // Taking a command away can leave others without meaning.
    return false;
  }
  return false;
}

/// Plays the file as `ropsim check` would, so that the message and the wave are what a user sees.
std::string play(const Bench& bench, const TestCase& test, const std::filesystem::path& trace,
                 UnitOptions& options) try {
  const Config config = test.config();
  options.stall_seed = test.stall_seed;
  ResultCollector results;
  Diagnostics diagnostics;
  const LockstepOptions lockstep{"line", bench.exact_timing && test.stall_seed == 0};
  Driver driver(std::make_unique<LockstepUnit>(config, bench.contenders(config, options), lockstep),
                config, results, diagnostics);
  play_rop(trace, driver, diagnostics);
  driver.finish();
  return "the case fails, but the file written for it does not";
} catch (const TimedFailure& failure) {
  if (failure.cycle != TimedFailure::kAtTheEnd) {
    options.wave_pipe = failure.pipe;
    options.wave_first = failure.cycle - std::min(failure.cycle, kWaveCyclesBefore);
    options.wave_last = failure.cycle + kWaveCyclesAfter;
  }
  return failure.what();
} catch (const SimulationError& error) {
  return error.what();
}

}  // namespace

Reproducer write_reproducer(const Bench& bench, const TestCase& test,
                            const std::filesystem::path& stem) {
  Reproducer reproducer;
  // A wrong pixel is more telling than a wrong cycle, so shrinking must not trade one for the
  // other.
  Bench judge = bench;
  judge.exact_timing = false;
  judge.exact_timing = reproducer.needs_exact_timing = !fails(judge, test);
  const TestCase small =
      shrink(test, [&](const TestCase& candidate) { return fails(judge, candidate); });

  const std::string text = small.to_rop();
  reproducer.lines = std::count(text.begin(), text.end(), '\n');
  reproducer.trace = stem.string() + ".rop";
  write_file(reproducer.trace, text);

  // The first play finds the cycles for the second to record.
  UnitOptions options;
  reproducer.failure = play(judge, small, reproducer.trace, options);
  options.wave = stem.string() + ".fst";
  play(judge, small, reproducer.trace, options);
  if (std::filesystem::exists(options.wave)) reproducer.wave = options.wave;
  return reproducer;
}

}  // namespace ropsim::random
