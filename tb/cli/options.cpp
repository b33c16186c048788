#include "tb/cli/command_line.h"
#include "tb/cli/commands.h"
#include "tb/cli/verify_commands.h"

namespace ropsim::cli {
namespace {

void add_replay(CommandLine& line) {
  const auto command =
      line.add("replay", replay, "Render an input on one engine, and report its throughput",
               R"(  ropsim replay game.trace --config g70 --out out/game
  ropsim replay game.trace --config r520 --resolution 1920x1080 --samples 4
  ropsim replay game.trace --frames 200-202 --set pipes=4 --timeline game.json
  ropsim replay game.trace --frames 0-:100 --detail passes --csv frames
  ropsim replay test.rop --engine rtl --wave test.fst --wave-cycles 0-2000)");
  ReplayOptions& options = command.options;
  command.add_input(&options.input);
  command.add_workload();
  command.add_engine();
  command.add_frames();
  command.add_config();
  command.add_cost_file();
  command.add_out("Takes the frames, stats.json and report.html (default: out)");
  command.add_snapshots();
  command.add_flag("--stats-only", options.stats_only, "Writes no frames and no report");
  command.add("--detail", &options.detail, "totals|frames|passes|draws",
              "How far stats.json goes (default: draws)");
  command.add("--csv", &options.tables, "frames|passes|draws",
              "Writes a table with a row for each; may be repeated");
  command.add_flag("--slow-seek", options.slow_seek,
                   "Renders every frame that --frames leaves out");
  command.add_jobs();
  command.add_flag("--shade-all", options.shade_all, "Shades hidden quads too, which is slower");
  command.add("--timeline", &options.timeline, "FILE", "Writes Chrome trace events, for Perfetto");
  command.add("--wave", &options.wave, "FILE", "Writes an FST waveform of the rtl engine");
  command.add("--wave-cycles", &options.wave_cycles, "A-B", "Limits the waveform to these cycles");
  command.add_overwrite();
}

void add_record(CommandLine& line) {
  const auto command =
      line.add("record", record, "Shade an input once, and store its quads for many replays",
               R"(  ropsim record game.trace -o game.ropq
  ropsim record small.trace -o small.rop)");
  command.add_input(&command.options.input);
  command.add_workload();
  command
      .add("-o,--output,--out", &command.options.output, "FILE",
           "A .ropq file, or a .rop file for text")
      .require();
  command.add_config();
  command.add_snapshots();
  command.add_jobs();
  command.add_overwrite();
}

void add_compare(CommandLine& line) {
  const auto command =
      line.add("compare", compare, "Show where one replay won or lost cycles against another",
               R"(  ropsim replay game.trace --out out/a
  ropsim replay game.trace --out out/b --set color_cache.kib=32
  ropsim compare out/a out/b --html out/change.html)");
  command.add("A", &command.options.a, "", "The --out of a replay");
  command.add("B", &command.options.b, "", "That of another");
  command.add("--html", &command.options.html, "FILE", "Also writes it as a page");
  command.add_overwrite();
}

void add_explain(CommandLine& line) {
  const auto command = line.add("explain", explain, "Give the history of one pixel in one frame",
                                "  ropsim explain game.trace --frame 200 --pixel 320,240");
  command.add_input(&command.options.input);
  command.add_workload();
  command.add("--frame", &command.options.frame, "N", "From 0 (default: 0)");
  command.add("--pixel", &command.options.pixel, "X,Y", "From the top left").require();
  command.add_config();
}

void add_check(CommandLine& line) {
  const auto command = line.add(
      "check", check, "Run all three engines in lockstep, and compare every quad and surface",
      R"(  ropsim check traces/*.rop traces/own-foliage.trace
  ropsim check game.trace --frames 200 --set pipes=4 --out out/game)");
  CheckOptions& options = command.options;
  command.add_input(&options.inputs);
  command.add_workload();
  command.add_config();
  command.add_out("Takes the frames, and the RTL's stats.json and report.html");
  command.add_frames();
  command.add_jobs();
  command.add_flag("--exact-timing", options.exact_timing,
                   "Also fails if tlm and rtl differ in a timed counter");
  command.add_cost_file();
  command.add_overwrite();
}

void add_regress(CommandLine& line) {
  const auto command = line.add("regress", regress,
                                "Check the engines on seeded random cases, and shrink what fails",
                                R"(  ropsim regress
  ropsim regress --seed 7 --cases 100000 --shard 3/16 --out out/nightly)");
  RegressOptions& options = command.options;
  command.add("--seed", &options.seed, "S", "Names the series of cases (default: 1)");
  command.add("--cases", &options.cases, "N", "How many (default: 2000)");
  command.add("--first-case", &options.first_case, "N", "Starts further on in the series");
  command.add_config();
  command.add_out("Takes JUnit XML, coverage and reproducers (default: out/regress)");
  command.add("-j,--jobs", &options.jobs, "N", "Processes (default: one a processor)");
  command.add("--shard", &options.shard, "I/N", "Runs only every Nth case");
  command.add("--shrink", &options.shrink, "N", "Shrinks the first N failures (default: 3)");
  command.add_flag("--fail-fast", options.fail_fast, "Stops at the first failure");
  command.add_flag("--ignore-timing", options.ignore_timing,
                   "Lets the RTL's cycles differ from the TLM model's");
  command.add_overwrite();
}

void add_coverage(CommandLine& line) {
  const auto command = line.add("coverage", report_coverage,
                                "Merge the functional coverage of regressions, and list its holes",
                                "  ropsim coverage out/regress out/nightly");
  command.add("PATH", &command.options.paths, "",
              "A coverage file, or an --out folder of ropsim regress");
  command.add_flag("--all-holes", command.options.all_holes,
                   "Lists every hole, not only 20 a group");
  command.add_flag("--require-all", command.options.require_all, "Exits with 1 if there is a hole");
}

void add_info(CommandLine& line) {
  const auto command =
      line.add("info", print_info, "Say what an input holds, and what of it cannot be replayed",
               "  ropsim info game.trace\n  ropsim info game.trace --shader 1207");
  command.add_input(&command.options.input);
  command.add_workload();
  command.add("--shader", &command.options.shader_call, "CALL",
              "Prints only the shader that this call makes, or those that it draws with");
}

void add_config(CommandLine& line) {
  const auto command =
      line.add("config", print_config, "Print every configuration value, with its unit, as TOML",
               R"(  ropsim config --presets
  ropsim config --config r300 --set pipes=4 > mine.toml)");
  command.add_config();
  command.add_flag("--presets", command.options.presets, "Lists the presets instead");
}

}  // namespace

CommandLine describe_commands() {
  CommandLine line{
      "A cycle-approximate model of a Direct3D 9 raster operations unit",
      R"(  ropsim replay traces/own-foliage.trace --config g70
  ropsim check traces/own-foliage.trace
  ropsim sweep traces/own-particles.trace --vary pipes=1,2,4 --out out/pipes
  ropsim replay --help)",
      R"(0 done; 1 the engines disagree, or an expectation, an assertion or the watchdog
fired; 2 bad usage, configuration or input; 3 done, but something was skipped or truncated.)"};
  add_replay(line);
  add_compare(line);
  add_explain(line);
  add_check(line);
  add_record(line);
  add_explore_commands(line);
  add_regress(line);
  add_coverage(line);
  add_info(line);
  add_config(line);
  return line;
}

}  // namespace ropsim::cli
