#include <fmt/format.h>

#include "ropsim/base/error.h"
#include "ropsim/base/text_file.h"
#include "ropsim/report/result_files.h"
#include "ropsim/report/summary_text.h"
#include "ropsim/run/replay.h"
#include "tb/check/lockstep/wave_file.h"
#include "tb/cli/commands.h"
#include "tb/cli/output_claims.h"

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
  const std::optional<FrameRange> cycles = parse_range(options.wave_cycles);
  if (!cycles) {
    throw InputError(
        fmt::format("--wave-cycles takes a number, or a rising range such as 2-5 or 2-, not '{}'",
                    options.wave_cycles));
  }
  UnitOptions unit;
  unit.wave = options.wave;
  unit.wave_first = cycles->first;
  unit.wave_last = cycles->last;
  return unit;
}

StatsDetail parse_detail(std::string_view option, std::string_view name, StatsDetail least) {
  const std::optional<uint32_t> value = value_of(kStatsDetailNames, name);
  if (value && static_cast<StatsDetail>(*value) >= least) return static_cast<StatsDetail>(*value);
  throw InputError(fmt::format("{} takes {}frames, passes or draws, not '{}'", option,
                               least == StatsDetail::kTotals ? "totals, " : "", name));
}

ResultFolderOptions folder_options(const ReplayOptions& options) {
  ResultFolderOptions folder{options.out, options.stats_only, options.timeline};
  folder.in_background = options.jobs > 1;
  if (!options.detail.empty())
    folder.detail = parse_detail("--detail", options.detail, StatsDetail::kTotals);
  for (const std::string& list : options.tables) {
    std::vector<std::string_view> names = split(list, ",");
    if (names.empty()) names.emplace_back(list);
    for (const std::string_view rows : names)
      folder.tables.insert(parse_detail("--csv", rows, StatsDetail::kFrames));
  }
  return folder;
}

void print_files(const ReplayOptions& options, const ResultFolder& folder) {
  std::string files = options.stats_only ? "stats.json" : "report.html, stats.json";
  for (const StatsDetail rows : folder_options(options).tables)
    files += ", " + CsvWriter::file_name(rows);
  const std::optional<FrameResult>& frame = folder.summary().costliest_frame();
  if (!options.stats_only && frame && frame->image) files += ", frame-*.png";
  if (!folder.snapshots().empty()) files += ", call-*.png";
  fmt::print("Results in {}: {}\n", printable((std::filesystem::path(options.out) / "").string()),
             files);
  if (!options.timeline.empty())
    fmt::print("Timeline for Perfetto: {}\n", printable(options.timeline));
  if (!options.wave.empty()) fmt::print("Waveform: {}\n", printable(options.wave));
}

/// The folder claims the other outputs itself.
void claim_wave(const ReplayOptions& options, const ResultFolderOptions& folder,
                OutputGuard guard) {
  if (options.wave.empty()) return;
  claim_results(folder, guard);
  claim_beside_results(folder, guard, options.wave, kWaveOutput, "--wave");
}

}  // namespace

ExitStatus replay(const ReplayOptions& options) {
  const Input input(options.input, options.workload.parse());
  UnitOptions unit = unit_options(options, parse_engine(options.engine));
  Simulation simulation;
  simulation.config = options.config.load(input.header());
  simulation.frames = FrameSelection::parse(options.frames);
  simulation.snapshots = parse_calls(options.snapshots);
  simulation.fast_seek = !options.slow_seek;
  simulation.pictures = !options.stats_only;
  simulation.threads = options.jobs;
  simulation.skips_hidden_shading = !options.shade_all;
  std::optional<WaveFile> wave;
  simulation.engine = engine_choice(options.engine);

  OutputGuard guard = guard_for(options.overwrite, {options.input}, options.config);
  guard.protect(options.cost_file, "the cost file");
  ResultFolderOptions folder = folder_options(options);
  folder.guard = &guard;
  folder.cost_table = load_cost_file(options.cost_file);
  claim_wave(options, folder, guard);

  catch_interrupts();
  Replay run(input, simulation, folder, console());
  run.warns_of_size = options.detail.empty();
  // Only now, as it may lie in the folder. That of a failed simulation is kept too.
  if (!unit.wave.empty()) {
    unit.wave = wave.emplace(unit.wave).partial();
    simulation.engine = engine_choice(options.engine, unit);
    run.on_unit_gone = [&] { wave->commit(); };
  }
  const ExitStatus status = run.run();
  if (run.has_results()) {
    const ResultFolder& results = *run.folder();
    fmt::print("{}", printable(summary_text(results.run(), results.summary(), results.outcome())));
    print_files(options, results);
  }
  return status;
}

}  // namespace ropsim::cli
