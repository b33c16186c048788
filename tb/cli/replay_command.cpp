#include <fmt/core.h>

#include "ropsim/core/error.h"
#include "ropsim/report/analysis.h"
#include "ropsim/report/number_text.h"
#include "ropsim/report/result_folder.h"
#include "tb/cli/commands.h"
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

/// Says what is left in the folder, and writes the counters of the finished frames if it can.
void save_after_failure(const ReplayOptions& options, ResultFolder& folder,
                        const RunOutcome& outcome, bool can_write) {
  if (folder.holds_earlier_results()) {
    print_message(
        fmt::format("{} is unchanged: its results are those of an earlier run", options.out));
  }
  if (!folder.has_results()) return;
  if (can_write) folder.finish(outcome);
  print_message(fmt::format("the frames that were finished are in {}", options.out));
}

}  // namespace

ExitStatus replay(const ReplayOptions& options) {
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
    Progress progress(input.path().filename().string());
    simulation.run(input, folder, diagnostics,
                   [&](double share) { return progress.update(share); });
    if (!interrupted()) report_missing_snapshots(input, simulation.snapshots, folder, diagnostics);
    folder.finish({status_after_play(diagnostics), "", diagnostics.all()});
  } catch (const std::exception& error) {
    print_diagnostics(input, diagnostics);
    print_message(error_text(error));
    const bool can_write = dynamic_cast<const OutputError*>(&error) == nullptr;
    save_after_failure(options, folder, {RunStatus::kFailed, error_text(error), diagnostics.all()},
                       can_write);
    return exit_status(error);
  }
  print_diagnostics(input, diagnostics);
  print_summary(run, folder.summary());
  print_files(options, folder);
  if (interrupted()) print_message("interrupted: the results hold the frames that were finished");
  return exit_status(diagnostics);
}

}  // namespace ropsim::cli
