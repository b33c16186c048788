#include "tb/check/regression/lockstep_run.h"

#include <fmt/format.h>

#include "ropsim/report/analysis.h"
#include "ropsim/report/number_text.h"
#include "ropsim/run/replay.h"
#include "tb/check/lockstep/lockstep.h"
#include "tb/check/lockstep/timing_error.h"

namespace ropsim {
namespace {

struct Tally {
  TimingError error;
  uint64_t frames = 0;
  uint64_t pictures = 0;
  uint64_t quads = 0;
};

std::string verdict_text(const Input& input, const Tally& tally) {
  const TimingError& error = tally.error;
  std::string text =
      fmt::format("{}: golden, tlm and rtl agree on {} in {}\n", input.path().string(),
                  counted(tally.quads, "quad"),
                  counted(tally.pictures != 0 ? tally.pictures : tally.frames, "frame"));
  for (const auto& [name, counters] :
       {std::pair("tlm", &error.tlm), std::pair("rtl", &error.rtl)}) {
    text += fmt::format("  {}  {}, {} pixels per clock, {} memory bytes\n", name,
                        counted((*counters)[Counter::kCycles], "cycle"),
                        significant(pixels_per_clock(*counters)), grouped(memory_bytes(*counters)));
  }
  if (input.header().stall_seed != 0)
    return text + "  the rtl engine was stalled at random, so the cycles are not comparable\n";
  return text + fmt::format(
                    "  worst tlm error: {:.2f}% of a frame's cycles, {:.2f}% of a long draw's, "
                    "{:.2f}% of a frame's bytes\n",
                    100 * error.worst_frame, 100 * error.worst_long_draw,
                    100 * error.worst_frame_bytes);
}

}  // namespace

LockstepVerdict run_in_lockstep(const Input& input, Simulation simulation, bool exact_timing,
                                const std::optional<ResultFolderOptions>& folder,
                                Monitor& monitor) {
  LockstepUnit* lockstep = nullptr;  // During the play.
  const auto make_lockstep = [&](const Config& config, const TraceHeader& header) {
    UnitOptions options;
    options.stall_seed = header.stall_seed;
    auto unit = std::make_unique<LockstepUnit>(
        config, all_contenders(config, options),
        LockstepOptions{std::string(input.call_word()), exact_timing && header.stall_seed == 0});
    lockstep = unit.get();
    return unit;
  };
  simulation.engine = {"rtl", true, make_lockstep};
  simulation.skips_hidden_shading = false;
  simulation.pictures = folder.has_value();

  Tally tally;
  Replay replay(input, simulation, folder, monitor);
  replay.on_frame = [&](const FrameResult& frame) {
    ++tally.frames;
    if (frame.image) ++tally.pictures;
    tally.error.add(frame, lockstep->other_counters());
    tally.quads = lockstep->quads_compared();
  };
  const ExitStatus status = replay.run();
  if (monitor.is_stopped())
    monitor.message(fmt::format("{}: interrupted, so there is no verdict", input.path().string()));
  return {status, replay.has_results() && !monitor.is_stopped() ? verdict_text(input, tally) : ""};
}

}  // namespace ropsim
