#include <fmt/core.h>

#include "ropsim/core/error.h"
#include "ropsim/report/analysis.h"
#include "ropsim/report/number_text.h"
#include "ropsim/report/result_folder.h"
#include "tb/check/wave_file.h"
#include "tb/cli/commands.h"
#include "tb/cli/run_ending.h"
#include "tb/cli/simulation.h"

namespace ropsim::cli {
namespace {

UnitOptions unit_options(const ReplayOptions& options, EngineKind engine) {
  if (!options.wave.empty() && engine != EngineKind::kRtl)
    throw InputError("--wave needs --engine rtl");
  if (!options.wave_cycles.empty() && options.wave.empty())
    throw InputError("--wave-cycles needs --wave FILE");
  if (!options.timeline.empty() && engine == EngineKind::kGolden) {
    throw InputError("--timeline needs an engine that has time: tlm or rtl");
  }
  const FrameRange cycles = parse_range("--wave-cycles", options.wave_cycles);
  UnitOptions unit;
  unit.wave = options.wave;
  unit.wave_first = cycles.first;
  unit.wave_last = cycles.last;
  return unit;
}

void print_summary(const RunInfo& run, const RunSummary& summary) {
  const Counters& totals = summary.totals();
  fmt::print("{} on {}: {}, {}, {}\n", printable(run.input), run.engine,
             counted(summary.frames(), "frame"), counted(totals[Counter::kDraws], "draw"),
             counted(totals[Counter::kFragments], "fragment"));
  if (totals[Counter::kCycles] == 0) return;
  fmt::print(
      "{}, {} ms a frame at {} MHz, {} pixels per clock of a peak of {}\n{}\n",
      counted(totals[Counter::kCycles], "cycle"),
      significant(milliseconds(ratio(totals[Counter::kCycles], summary.frames()), run.config)),
      run.config.clock_mhz, significant(pixels_per_clock(totals)), limits(totals, run.config).peak,
      find_bottleneck(totals, run.config).sentence());
}

void print_files(const ReplayOptions& options, const ResultFolder& folder) {
  std::string files = options.stats_only ? "stats.json" : "report.html, stats.json";
  if (!options.stats_only && folder.summary().costliest_frame()) files += ", frame-*.png";
  if (!folder.snapshots().empty()) files += ", call-*.png";
  fmt::print("Results in {}: {}\n", printable((std::filesystem::path(options.out) / "").string()),
             files);
  if (!options.timeline.empty())
    fmt::print("Timeline for Perfetto: {}\n", printable(options.timeline));
  if (!options.wave.empty()) fmt::print("Waveform: {}\n", printable(options.wave));
}

void report_missing_snapshots(const Input& input, const std::set<uint64_t>& wanted,
                              const ResultFolder& folder, Diagnostics& diagnostics) {
  for (const uint64_t call : wanted) {
    if (folder.snapshots().contains(call)) continue;
    diagnostics.warn(call,
                     input.kind() == InputKind::kCapture
                         ? "no snapshot: the call was not reached, or had no render target"
                         : "no snapshot: in this format only draws, clears and presents have one");
  }
}

/// No file that the user names for writing may be one that the run reads or also writes.
void check_names_differ(const ReplayOptions& options) {
  namespace fs = std::filesystem;
  std::vector<std::pair<fs::path, const char*>> taken = {
      {options.input, "the input"},
      {options.config.file_or_preset, "the configuration"},
      {fs::path(options.out) / "stats.json", "stats.json"},
      {fs::path(options.out) / "report.html", "report.html"}};
  for (const auto& [path, option] :
       {std::pair(options.timeline, "--timeline"), std::pair(options.wave, "--wave")}) {
    if (path.empty()) continue;
    for (const auto& [other, what] : taken) {
      if (!other.empty() &&
          fs::weakly_canonical(fs::absolute(path)) == fs::weakly_canonical(fs::absolute(other))) {
        throw InputError(fmt::format("{} {}: this would replace {}", option, path, what));
      }
    }
    taken.emplace_back(path, "the timeline");
  }
}

/// The waveform of a failed simulation is kept too, as that is when it is needed.
void run_with_wave(Simulation simulation, const Input& input, ResultSink& sink,
                   Diagnostics& diagnostics) {
  std::optional<WaveFile> wave;
  if (!simulation.unit.wave.empty())
    simulation.unit.wave = wave.emplace(simulation.unit.wave).partial();
  Progress progress(input.path().filename().string());
  try {
    simulation.run(input, sink, diagnostics, [&](double share) { return progress.update(share); });
  } catch (const SimulationError&) {
    if (wave) wave->commit();
    throw;
  }
  if (wave) wave->commit();
}

}  // namespace

ExitStatus replay(const ReplayOptions& options) {
  check_names_differ(options);
  const Input input(options.input);
  Simulation simulation;
  simulation.engine = parse_engine(options.engine);
  simulation.config = options.config.load(input.header());
  simulation.unit = unit_options(options, simulation.engine);
  simulation.frames = parse_range("--frames", options.frames);
  simulation.snapshots = parse_calls(options.snapshots);
  simulation.pictures = !options.stats_only;

  const RunInfo run{options.input, options.engine, simulation.engine != EngineKind::kGolden,
                    simulation.config, input.call_word()};
  catch_interrupts();
  ResultFolder folder({options.out, options.stats_only, options.timeline}, run);
  Diagnostics diagnostics;
  try {
    run_with_wave(simulation, input, folder, diagnostics);
    if (!interrupted()) report_missing_snapshots(input, simulation.snapshots, folder, diagnostics);
    if (!finish_folder(folder, diagnostics)) return kIncomplete;
  } catch (const std::exception& error) {
    print_diagnostics(input, diagnostics);
    print_message(error_text(error));
    save_after_failure(folder, error, diagnostics);
    return exit_status(error);
  }
  print_diagnostics(input, diagnostics);
  print_summary(run, folder.summary());
  print_files(options, folder);
  return exit_status(diagnostics);
}

}  // namespace ropsim::cli
