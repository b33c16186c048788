#include "tb/cli/simulation.h"

#include <fmt/core.h>

#include "ropsim/core/error.h"
#include "ropsim/report/number_text.h"
#include "tb/cli/console.h"
#include "tb/input/stop.h"

namespace ropsim::cli {

void Simulation::run(const Input& input, ResultSink& sink, Diagnostics& diagnostics,
                     const std::function<bool(double)>& keep_going) const {
  UnitOptions unit_options = unit;
  unit_options.stall_seed = input.header().stall_seed;
  Stop stop(keep_going);
  FrameWindow window(
      make_unit(engine, config, unit_options), config, sink, diagnostics,
      {.heat_maps = pictures, .frame_images = pictures, .keep_going = stop.within_a_call()},
      frames);
  const auto play_on = [&](double share) { return stop.keep_going(share) && !window.is_past(); };
  input.play(window, diagnostics, {snapshots, play_on});
  if (stop.was_asked()) return;
  if (frames.first != 0 && window.frames_ended() <= frames.first) {
    throw InputError(fmt::format("--frames starts at {}, but {} has {}, numbered from 0",
                                 frames.first, input.path().string(),
                                 counted(window.frames_ended(), "frame")));
  }
  window.finish();
}

RunStatus status_after_play(const Diagnostics& diagnostics) {
  if (interrupted()) return RunStatus::kInterrupted;
  return diagnostics.is_incomplete() ? RunStatus::kIncomplete : RunStatus::kComplete;
}

}  // namespace ropsim::cli
