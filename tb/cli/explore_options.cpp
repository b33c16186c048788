#include "tb/cli/command_line.h"
#include "tb/cli/explore_commands.h"

namespace ropsim::cli {
namespace {

void add_sweep(CommandLine& line) {
  const auto command = line.add(
      "sweep", sweep, "Replay inputs with every combination of some configuration values",
      R"(  ropsim sweep game.trace --vary pipes=1,2,4,8 --vary memory.bytes_per_cycle=32,64 --out out/size
  ropsim sweep game.trace --vary caps.alpha_cmp=all,always,greater+always --out out/caps

Finished points are kept in DIR, so the same command resumes an interrupted sweep.)");
  command.add_input(&command.options.inputs);
  command
      .add("--vary", &command.options.vary, "KEY=V1,V2",
           "A key and its values; + joins the names of one list")
      .require();
  command.add_out("Takes sweep.csv and report.html").require();
  command.add_engine();
  command.add_frames();
  command.add_config();
  command.add_jobs("Processes at a time (default: one for each processor)");
  command.add_shard();
  command.add_flag("--dry-run", command.options.dry_run,
                   "Only checks the arguments, and counts the points");
}

void add_merge(CommandLine& line) {
  const auto command =
      line.add("merge", merge, "Join the shards of a sweep into one sweep.csv and report",
               R"(  ropsim merge shard-1 shard-2 --out out/size
  ropsim merge out/size      # the shards shared this folder)");
  command.add("DIR", &command.options.folders, "", "The --out of a shard");
  command.add_out("Takes the result; not needed for one folder");
}

}  // namespace

void add_explore_commands(CommandLine& line) {
  add_sweep(line);
  add_merge(line);
}

}  // namespace ropsim::cli
