#include "tb/cli/command_line.h"
#include "tb/cli/explore_commands.h"

namespace ropsim::cli {
namespace {

template <typename Options>
void add_study_options(const Subcommand<Options>& command, std::string out_help) {
  command.add_out(std::move(out_help)).require();
  command.add_overwrite();
  command.add_frames();
  command.add_workload();
  command.add_config();
  command.add_cost_file();
  command.add_jobs("Processes at a time (default: one for each processor)");
}

template <typename Options>
void add_farm_options(const Subcommand<Options>& command) {
  command.add_shard();
  command.add_flag("--dry-run", command.options.dry_run,
                   "Only checks the arguments, and counts the points");
}

void add_size(CommandLine& line) {
  const auto command = line.add(
      "size", size, "Find the cheapest design whose worst frame meets a goal",
      R"(  ropsim size a.trace b.trace --config r520 --resolution 1920x1080 --samples 4 --goal-ms 4 --out out/size
  ropsim size game.trace --goal-ms 2 --minimize energy --vary pipes=2,4,8 --vary clock_mhz=300,400,500 --out out/cool

Without --vary it varies pipes, caches, memory width, hierarchical Z and codecs, apart from those
that --set fixes. If no design meets the goal, it names the nearest and ends with status 3.)");
  SizeOptions& options = command.options;
  command.add_input(&options.inputs);
  command.add("--goal-ms", &options.goal_ms, "MS", "The most that any frame of any input may take")
      .require();
  command.add("--minimize", &options.minimize, "area|energy",
              "What is to be least (default: area)");
  command.add("--vary", &options.vary, "KEY=V1,V2", "A key and the values to choose from");
  command.add_flag("--exhaustive", options.exhaustive, "Runs every design, instead of searching");
  add_study_options(command, "Takes best.toml, report.html and sweep.csv");
  add_farm_options(command);
}

void add_what_if(CommandLine& line) {
  const auto command = line.add(
      "what-if", what_if, "Measure what each change to a design would gain, and what it would cost",
      "  ropsim what-if game.trace --frames 200 --config r520 --out out/what-if");
  command.add_input(&command.options.input);
  add_study_options(command, "Takes what-if.csv and report.html");
}

void add_sweep(CommandLine& line) {
  const auto command = line.add(
      "sweep", sweep, "Replay inputs with every combination of some configuration values",
      R"(  ropsim sweep game.trace --vary pipes=1,2,4,8 --vary memory.bytes_per_cycle=32,64 --out out/pipes
  ropsim sweep game.trace --vary resolution=1280x720,1920x1080 --vary samples=1,4 --out out/modes
  ropsim sweep game.trace --vary caps.alpha_cmp=all,always,greater+always --out out/caps

Finished points are kept in DIR, so the same command resumes an interrupted sweep.)");
  command.add_input(&command.options.inputs);
  command
      .add("--vary", &command.options.vary, "KEY=V1,V2",
           "A key, resolution or samples, and its values; + joins the names of one list")
      .require();
  command.add_engine();
  add_study_options(command, "Takes sweep.csv and report.html");
  add_farm_options(command);
}

void add_merge(CommandLine& line) {
  const auto command =
      line.add("merge", merge, "Join the shards of a sweep, or of size --exhaustive",
               R"(  ropsim merge shard-1 shard-2 --out out/all
  ropsim merge out/all      # the shards shared this folder)");
  command.add("DIR", &command.options.folders, "", "The --out of a shard");
  command.add_out("Takes the result; not needed for one folder");
  command.add_overwrite();
}

}  // namespace

void add_explore_commands(CommandLine& line) {
  add_size(line);
  add_what_if(line);
  add_sweep(line);
  add_merge(line);
}

}  // namespace ropsim::cli
