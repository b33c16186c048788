#pragma once

#include <cstdint>
#include <deque>
#include <functional>
#include <memory>
#include <string>
#include <variant>
#include <vector>

#include "tb/cli/console.h"

// The commands and their options as data, from which the parser, --help, the manual page and the
// shell completion are all made.
namespace ropsim::cli {

struct Option {
  /// Where the value goes. A list may be repeated, and a bool is a flag.
  using Target = std::variant<std::string*, std::vector<std::string>*, unsigned*, uint64_t*, bool*>;

  std::string names;  ///< "-j,--jobs", or "INPUT" for a positional argument.
  Target target;
  /// FILE and DIR complete as paths, and a|b as those words.
  std::string placeholder;
  std::string help;
  bool is_required = false;
  unsigned most = 0;  ///< Unless 0, the value is a number from 1 to this.

  bool is_positional() const { return names[0] != '-'; }
  bool is_flag() const { return std::holds_alternative<bool*>(target); }
  bool is_list() const { return std::holds_alternative<std::vector<std::string>*>(target); }
  void require() { is_required = true; }
};

struct CommandDescription {
  std::string name;
  std::string summary;
  /// Indented lines are commands, and the others remarks.
  std::string examples;
  /// May throw: main() prints the message and picks the exit status.
  std::function<ExitStatus()> run;
  std::deque<Option> options{};
};

/// Declares the options of a command. The shared ones each fill in the member of `Options` that
/// their comment names.
template <typename Options>
struct Subcommand {
  CommandDescription& description;
  Options& options;

  Option& add(std::string names, Option::Target target, std::string placeholder,
              std::string help) const {
    Option& option = description.options.emplace_back(
        Option{std::move(names), target, std::move(placeholder), std::move(help)});
    option.is_required = option.is_positional();
    return option;
  }

  void add_flag(std::string names, bool& flag, std::string help) const {
    add(std::move(names), &flag, "", std::move(help));
  }

  /// One input, or a list of them.
  void add_input(Option::Target target) const {
    add("INPUT", target, "",
        "An apitrace capture (.trace), a text trace (.rop) or a recording (.ropq)");
  }

  /// Settings config
  void add_config() const {
    add("--config", &options.config.file_or_preset, "FILE|PRESET",
        "A TOML file, or one of `ropsim config --presets`");
    add("--set", &options.config.assignments, "KEY=VALUE", "Changes one value; may be repeated");
    description.run = [run = description.run, &settings = options.config] {
      print_note(settings.preset_caution());
      return run();
    };
  }

  /// std::string engine, for engine_choice()
  void add_engine() const {
    add("--engine", &options.engine, "golden|tlm|rtl",
        "Bit-exact C++ without time, SystemC (default) or Verilog");
  }

  /// std::string frames, for FrameSelection::parse()
  void add_frames() const {
    add("--frames", &options.frames, "LIST",
        "Only these frames, from 0, such as 7 or 2-5,9- or 0-99:10");
  }

  /// WorkloadArguments workload
  void add_workload() const {
    add("--resolution", &options.workload.resolution, "WxH",
        "Replays a capture as if the program had run at this size");
    add("--samples", &options.workload.samples, "1|2|4|8",
        "Replays a capture as if the program had asked for this MSAA");
  }

  /// std::string cost_file
  void add_cost_file() const {
    add("--cost-file", &options.cost_file, "FILE",
        "Your own coefficients for the estimates of area and energy");
  }

  /// std::string out
  Option& add_out(std::string help) const {
    return add("--out", &options.out, "DIR", std::move(help));
  }

  /// bool overwrite, for OutputGuard
  void add_overwrite() const {
    add_flag("--overwrite", options.overwrite, "Also replaces files that ropsim did not write");
  }

  /// unsigned jobs
  void add_jobs(std::string help = "Threads (default: one for each processor)") const {
    constexpr unsigned kMaxJobs = 512;
    add("-j,--jobs", &options.jobs, "N", std::move(help)).most = kMaxJobs;
  }

  /// std::string shard, for parse_shard()
  void add_shard() const {
    add("--shard", &options.shard, "I/N", "Runs only every Nth item, for a compute farm");
  }

  /// std::vector<std::string> snapshots, for parse_calls()
  void add_snapshots() const {
    add("--snapshot", &options.snapshots, "CALL,CALL", "Saves render target 0 after these calls");
  }
};

struct CommandLine {
  std::string summary;
  std::string examples;
  std::string exit_statuses;
  std::deque<CommandDescription> commands{};

  template <typename Options>
  Subcommand<Options> add(std::string name, ExitStatus (*run)(const Options&),
                          std::string command_summary, std::string command_examples) {
    const auto options = std::make_shared<Options>();
    commands.push_back({std::move(name), std::move(command_summary), std::move(command_examples),
                        [run, options] { return run(*options); }});
    return {commands.back(), *options};
  }
};

/// All of ropsim's commands.
CommandLine describe_commands();
/// Those that make many runs.
void add_explore_commands(CommandLine& line);

}  // namespace ropsim::cli
