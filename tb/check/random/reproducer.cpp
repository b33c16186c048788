#include "tb/check/random/reproducer.h"

#include <algorithm>

#include "ropsim/driver/driver.h"
#include "ropsim/report/output_file.h"
#include "ropsim/trace/rop.h"
#include "tb/check/lockstep/wave_file.h"
#include "tb/check/random/shrinker.h"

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
  ResultCollector results;
  Diagnostics diagnostics;
  Driver driver(bench.make_unit(test, options, {"line"}), config, results, diagnostics);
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
                            const std::filesystem::path& stem,
                            const std::function<bool()>& keep_shrinking) {
  Reproducer reproducer;
  // A wrong pixel is more telling than a wrong cycle, so shrinking must not trade one for the
  // other.
  Bench judge = bench;
  judge.exact_timing = false;
  judge.exact_timing = reproducer.needs_exact_timing = !fails(judge, test);
  const TestCase small = shrink(test, [&](const TestCase& candidate) {
    return (!keep_shrinking || keep_shrinking()) && fails(judge, candidate);
  });

  const std::string text = small.to_rop();
  reproducer.lines = std::count(text.begin(), text.end(), '\n');
  reproducer.trace = stem.string() + ".rop";
  write_file(reproducer.trace, text);

  // The first play finds the cycles for the second to record.
  UnitOptions options;
  reproducer.failure = play(judge, small, reproducer.trace, options);
  const std::filesystem::path wave_path = stem.string() + ".fst";
  WaveFile wave(wave_path);
  options.wave = wave.partial();
  play(judge, small, reproducer.trace, options);
  if (wave.commit()) reproducer.wave = wave_path;
  return reproducer;
}

}  // namespace ropsim::random
