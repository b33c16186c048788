#include <CLI/CLI.hpp>
#include <csignal>
#include <functional>
#include <memory>

#include "ropsim/base/text_file.h"
#include "tb/cli/commands.h"
#include "tb/cli/verify_commands.h"

namespace ropsim::cli {
namespace {

constexpr const char* kInputHelp =
    "An apitrace capture (.trace), a text trace (.rop) or a recording (.ropq)";

constexpr const char* kFramesHelp = "Only these frames, from 0, such as 7 or 2-5,9- or 0-99:10";

/// What the chosen subcommand will do.
using Action = std::function<ExitStatus()>;

/// An unset shell variable must not pass for the default, nor for the current folder.
std::string refuse_empty(const std::string& text) { return text.empty() ? "is empty" : ""; }

/// CLI11 would read 010 as octal, and -1 as the largest number.
std::string to_decimal(std::string& text) {
  const std::optional<int64_t> value = parse_integer(trim(text));
  if (!value || *value < 0) return "takes a whole number from 0, not '" + text + "'";
  text = std::to_string(*value);
  return "";
}

/// A subcommand, with the options that it fills in.
template <typename Options>
struct Subcommand {
  CLI::App& app;
  Options& options;

  template <typename Value>
  CLI::Option* add(const char* names, Value& value, const char* placeholder,
                   const char* help) const {
    CLI::Option* option = app.add_option(names, value, help)->type_name(placeholder);
    option->check(CLI::Validator(refuse_empty, ""));
    if constexpr (std::is_integral_v<Value>) option->transform(CLI::Validator(to_decimal, ""));
    // An option that can be repeated must not swallow the INPUT after it.
    return names[0] == '-' ? option->allow_extra_args(false) : option->required();
  }

  void add_config() const {
    add("--config", options.config.file_or_preset, "FILE|PRESET",
        "A TOML file, or one of `ropsim config --presets`");
    add("--set", options.config.assignments, "KEY=VALUE", "Changes one value; may be repeated");
  }

  void add_engine() const {
    add("--engine", options.engine, "golden|tlm|rtl",
        "Bit-exact C++ without time, SystemC (default) or Verilog");
    add("--frames", options.frames, "LIST", kFramesHelp);
  }

  void add_jobs(const char* help = "Threads (default: one for each processor)") const {
    constexpr unsigned kMaxJobs = 512;
    add("-j,--jobs", options.jobs, "N", help)->check(CLI::Range(1U, kMaxJobs).description(""));
  }

  void add_jobs_and_shard() const {
    add_jobs("Processes at a time (default: one for each processor)");
    add("--shard", options.shard, "I/N", "Runs only every Nth item, for a compute farm");
  }

  void add_snapshots() const {
    add("--snapshot", options.snapshots, "CALL,CALL", "Saves render target 0 after these calls");
  }
};

class CommandLine {
 public:
  CommandLine() {
    app_.footer(R"(Examples:
  ropsim replay traces/own-foliage.trace --config geforce-7800-gtx
  ropsim check traces/own-foliage.trace
  ropsim sweep traces/own-particles.trace --vary pipes=1,2,4 --out out/pipes
  ropsim replay --help

Exit status: 0 done; 1 the engines disagree, or an expectation, an assertion or the watchdog
fired; 2 bad usage, configuration or input; 3 done, but something was skipped or truncated.)");
    app_.set_version_flag("--version", [] {
      std::string text = "ropsim " ROPSIM_VERSION "\n" + engine_versions();
      return text.substr(0, text.find_last_not_of('\n') + 1);
    });
    app_.require_subcommand(0, 1);
    app_.get_formatter()->column_width(34);
  }

  template <typename Options>
  Subcommand<Options> add(const char* name, ExitStatus (*run)(const Options&), const char* summary,
                          const std::string& examples) {
    const auto options = std::make_shared<Options>();
    CLI::App* app = app_.add_subcommand(name, summary)->footer("Examples:\n" + examples);
    app->callback([this, run, options] { action_ = [run, options] { return run(*options); }; });
    names_.emplace_back(name);
    return {*app, *options};
  }

  int run(int argc, char** argv) {
    for (const std::string_view flag : {"help", "version"}) {
      if (argc < 2 || argv[1] != flag) continue;
      print_message("that is an option: ropsim --" + std::string(flag));
      return kBadInput;
    }
    if (argc > 1 && argv[1][0] != '-' && nearest_word(argv[1], names_) != argv[1]) {
      print_message("there is no command '" + std::string(argv[1]) + "'; the nearest is " +
                    std::string(nearest_word(argv[1], names_)) + " (see ropsim --help)");
      return kBadInput;
    }
    try {
      app_.parse(argc, argv);
    } catch (const CLI::Success& help) {
      return app_.exit(help);
    } catch (const CLI::ParseError& error) {
      const std::string command =
          app_.get_subcommands().empty() ? "" : app_.get_subcommands()[0]->get_name() + " ";
      print_message(std::string(error.what()) + " (see ropsim " + command + "--help)");
      return kBadInput;
    }
    if (action_) return action_();
    std::cerr << app_.help();
    return kBadInput;
  }

 private:
  CLI::App app_{"A cycle-approximate model of a Direct3D 9 raster operations unit", "ropsim"};
  std::vector<std::string_view> names_;
  Action action_;
};

void add_replay(CommandLine& line) {
  const auto command =
      line.add("replay", replay, "Render an input on one engine, and report its throughput",
               R"(  ropsim replay game.trace --config geforce-7800-gtx --out out/game
  ropsim replay game.trace --frames 200-202 --set pipes=4 --timeline game.json
  ropsim replay game.trace --frames 0-:100 --detail passes --csv frames
  ropsim replay test.rop --engine rtl --wave test.fst --wave-cycles 0-2000)");
  ReplayOptions& options = command.options;
  command.add("INPUT", options.input, "", kInputHelp);
  command.add_engine();
  command.add_config();
  command.add("--out", options.out, "DIR",
              "Takes the frames, stats.json and report.html (default: out)");
  command.add_snapshots();
  command.app.add_flag("--stats-only", options.stats_only, "Writes no frames and no report");
  command.add("--detail", options.detail, "LEVEL",
              "Of stats.json: totals, frames, passes or draws (default)");
  command.add("--csv", options.tables, "ROWS",
              "Writes a table of frames, passes or draws; may be repeated");
  command.app.add_flag("--slow-seek", options.slow_seek,
                       "Renders every frame that --frames leaves out");
  command.add_jobs();
  command.app.add_flag("--shade-all", options.shade_all,
                       "Shades hidden quads too, which is slower");
  command.add("--timeline", options.timeline, "FILE", "Writes Chrome trace events, for Perfetto");
  command.add("--wave", options.wave, "FILE", "Writes an FST waveform of the rtl engine");
  command.add("--wave-cycles", options.wave_cycles, "A-B", "Limits the waveform to these cycles");
}

void add_record(CommandLine& line) {
  const auto command =
      line.add("record", record, "Shade an input once, and store its quads for many replays",
               R"(  ropsim record game.trace -o game.ropq
  ropsim record small.trace -o small.rop)");
  command.add("INPUT", command.options.input, "", kInputHelp);
  command
      .add("-o,--output,--out", command.options.output, "FILE",
           "A .ropq file, or a .rop file for text")
      ->required();
  command.add_config();
  command.add_snapshots();
  command.add_jobs();
}

void add_sweep(CommandLine& line) {
  const auto command = line.add(
      "sweep", sweep, "Replay inputs with every combination of some configuration values",
      R"(  ropsim sweep game.trace --vary pipes=1,2,4,8 --vary memory.bytes_per_cycle=32,64 --out out/size
  ropsim sweep game.trace --vary caps.alpha_cmp=all,always,greater+always --out out/caps

Finished points are kept in DIR, so the same command resumes an interrupted sweep.)");
  command.add("INPUT", command.options.inputs, "", kInputHelp);
  command
      .add("--vary", command.options.vary, "KEY=V1,V2",
           "A key and its values; + joins the names of one list")
      ->required();
  command.add("--out", command.options.out, "DIR", "Takes sweep.csv and report.html")->required();
  command.add_engine();
  command.add_config();
  command.add_jobs_and_shard();
  command.app.add_flag("--dry-run", command.options.dry_run,
                       "Only checks the arguments, and counts the points");
}

void add_merge(CommandLine& line) {
  const auto command =
      line.add("merge", merge, "Join the shards of a sweep into one sweep.csv and report",
               R"(  ropsim merge shard-1 shard-2 --out out/size
  ropsim merge out/size      # the shards shared this folder)");
  command.add("DIR", command.options.folders, "", "The --out of a shard");
  command.add("--out", command.options.out, "DIR", "Takes the result; not needed for one folder");
}

void add_compare(CommandLine& line) {
  const auto command =
      line.add("compare", compare, "Show where one replay won or lost cycles against another",
               R"(  ropsim replay game.trace --out out/a
  ropsim replay game.trace --out out/b --set color_cache.kib=32
  ropsim compare out/a out/b --html out/change.html)");
  command.add("A", command.options.a, "", "The --out of a replay");
  command.add("B", command.options.b, "", "That of another");
  command.add("--html", command.options.html, "FILE", "Also writes it as a page");
}

void add_explain(CommandLine& line) {
  const auto command = line.add("explain", explain, "Give the history of one pixel in one frame",
                                "  ropsim explain game.trace --frame 200 --pixel 320,240");
  command.add("INPUT", command.options.input, "", kInputHelp);
  command.add("--frame", command.options.frame, "N", "From 0 (default: 0)");
  command.add("--pixel", command.options.pixel, "X,Y", "From the top left")->required();
  command.add_config();
}

void add_check(CommandLine& line) {
  const auto command = line.add(
      "check", check, "Run all three engines in lockstep, and compare every quad and surface",
      R"(  ropsim check traces/*.rop traces/own-foliage.trace
  ropsim check game.trace --frames 200 --set pipes=4 --out out/game)");
  CheckOptions& options = command.options;
  command.add("INPUT", options.inputs, "", kInputHelp);
  command.add_config();
  command.add("--out", options.out, "DIR",
              "Takes the frames, and the RTL's stats.json and report.html");
  command.add("--frames", options.frames, "LIST", kFramesHelp);
  command.add_jobs();
  command.app.add_flag("--exact-timing", options.exact_timing,
                       "Also fails if tlm and rtl differ in a timed counter");
}

void add_regress(CommandLine& line) {
  const auto command = line.add("regress", regress,
                                "Check the engines on seeded random cases, and shrink what fails",
                                R"(  ropsim regress
  ropsim regress --seed 7 --cases 100000 --shard 3/16 --out out/nightly)");
  RegressOptions& options = command.options;
  command.add("--seed", options.seed, "S", "Names the series of cases (default: 1)");
  command.add("--cases", options.cases, "N", "How many (default: 2000)");
  command.add("--first-case", options.first_case, "N", "Starts further on in the series");
  command.add_config();
  command.add("--out", options.out, "DIR",
              "Takes JUnit XML, coverage and reproducers (default: out/regress)");
  command.add("-j,--jobs", options.jobs, "N", "Processes (default: one a processor)");
  command.add("--shard", options.shard, "I/N", "Runs only every Nth case");
  command.add("--shrink", options.shrink, "N", "Shrinks the first N failures (default: 3)");
  command.app.add_flag("--fail-fast", options.fail_fast, "Stops at the first failure");
  command.app.add_flag("--ignore-timing", options.ignore_timing,
                       "Lets the RTL's cycles differ from the TLM model's");
}

void add_coverage(CommandLine& line) {
  const auto command = line.add("coverage", report_coverage,
                                "Merge the functional coverage of regressions, and list its holes",
                                "  ropsim coverage out/regress out/nightly");
  command.add("PATH", command.options.paths, "",
              "A coverage file, or an --out folder of ropsim regress");
  command.app.add_flag("--all-holes", command.options.all_holes,
                       "Lists every hole, not only 20 a group");
  command.app.add_flag("--require-all", command.options.require_all,
                       "Exits with 1 if there is a hole");
}

void add_info(CommandLine& line) {
  const auto command =
      line.add("info", print_info, "Say what an input holds, and what of it cannot be replayed",
               "  ropsim info game.trace\n  ropsim info game.trace --shader 1207");
  command.add("INPUT", command.options.input, "", kInputHelp);
  command.add("--shader", command.options.shader_call, "CALL",
              "Prints only the shader that this call makes, or those that it draws with");
}

void add_config(CommandLine& line) {
  const auto command =
      line.add("config", print_config, "Print every configuration value, with its unit, as TOML",
               R"(  ropsim config --presets
  ropsim config --config radeon-9700-pro --set pipes=4 > mine.toml)");
  command.add_config();
  command.app.add_flag("--presets", command.options.presets, "Lists the presets instead");
}

int run(int argc, char** argv) {
  CommandLine line;
  add_replay(line);
  add_compare(line);
  add_explain(line);
  add_check(line);
  add_record(line);
  add_sweep(line);
  add_merge(line);
  add_regress(line);
  add_coverage(line);
  add_info(line);
  add_config(line);
  return line.run(argc, argv);
}

}  // namespace
}  // namespace ropsim::cli

int main(int argc, char** argv) {
  using namespace ropsim::cli;
  // A limit on file size is then a failed write, with a message.
  std::signal(SIGXFSZ, SIG_IGN);
  int status = kDone;
  try {
    status = run(argc, argv);
  } catch (const std::exception& error) {
    print_message(error_text(error));
    status = exit_status(error);
  }
  if (std::fflush(stdout) != 0 || std::ferror(stdout) != 0) {
    print_message("cannot write to standard output");
    status = kBadInput;
  }
  pass_on_interrupt();
  return status;
}
