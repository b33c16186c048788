#include "ropsim/run/simulation.h"

#include <fmt/format.h>

#include <algorithm>

#include "ropsim/base/error.h"
#include "ropsim/golden/golden_unit.h"
#include "ropsim/report/number_text.h"
#include "ropsim/run/frame_window.h"
#include "ropsim/run/stop.h"
#include "ropsim/shading/shading_queue.h"

namespace ropsim {
namespace {

using GoesOnAt = std::function<bool(const Position&)>;

/// Drops the results that an earlier play has delivered.
class OnceOnly final : public ResultSink {
 public:
  explicit OnceOnly(ResultSink& sink) : sink_(sink) {}

  void start_over() { frames_ = snapshots_ = 0; }
  uint64_t frames_delivered() const { return frames_delivered_; }

  void frame(FrameResult result) override {
    if (++frames_ <= frames_delivered_) return;
    ++frames_delivered_;
    sink_.frame(std::move(result));
  }
  void snapshot(uint64_t call, const Image& image) override {
    if (++snapshots_ <= snapshots_delivered_) return;
    ++snapshots_delivered_;
    sink_.snapshot(call, image);
  }

 private:
  ResultSink& sink_;
  uint64_t frames_ = 0;
  uint64_t frames_delivered_ = 0;
  uint64_t snapshots_ = 0;
  uint64_t snapshots_delivered_ = 0;
};

void play_with_threads(const Simulation& simulation, const Input& input, FrameWindow& window,
                       Diagnostics& diagnostics, PlayOptions options, Stop& stop) {
  const bool wants_every_frame =
      simulation.frames.has_no_gap_from(0) && simulation.frames.last() == FrameRange::kOpen;
  ShadingQueue queue(window, simulation.config.caps,
                     {simulation.threads, simulation.skips_hidden_shading, wants_every_frame,
                      options.seek, !window.unit().takes_uncut_quads(), stop.within_a_call()});
  options.seek = queue.source_seek();
  try {
    input.play(queue, diagnostics, options);
  } catch (...) {
    queue.catch_up();  // The frames before the fault are not lost.
    throw;
  }
  queue.catch_up();
}

/// None if the seek missed something.
std::optional<std::vector<Statistic>> play(const Simulation& simulation, const Input& input,
                                           ResultSink& sink, Diagnostics& diagnostics,
                                           const GoesOnAt& keep_going, Seek* seek) {
  const FrameSelection& frames = simulation.frames;
  const double frames_to_play = static_cast<double>(frames.last()) + 1;
  uint64_t ended = 0;
  Stop stop([&](double share) {
    return !keep_going ||
           keep_going({std::max(share, static_cast<double>(ended) / frames_to_play), ended});
  });
  FrameWindow window(simulation.engine.make_unit(simulation.config, input.header()),
                     simulation.config, sink, diagnostics,
                     {.heat_maps = simulation.pictures,
                      .frame_images = simulation.pictures,
                      .keep_going = stop.within_a_call()},
                     frames, seek);
  window.on_command = simulation.on_command;
  const auto play_on = [&](double share) {
    ended = window.frames_ended();
    return stop.keep_going(share) && !window.is_past();
  };
  const PlayOptions options{simulation.snapshots, play_on,
                            seek != nullptr ? &seek->shared() : nullptr};
  if (input.kind() == InputKind::kCapture && !simulation.on_command) {
    play_with_threads(simulation, input, window, diagnostics, options, stop);
  } else {
    input.play(window, diagnostics, options);
  }
  if (stop.was_asked()) return std::vector<Statistic>();
  if (frames.first() != 0 && window.frames_ended() <= frames.first() && !window.is_past()) {
    throw InputError(fmt::format("there is no frame {}: {} has {}, numbered from 0", frames.first(),
                                 input.path().string(), counted(window.frames_ended(), "frame")));
  }
  if (seek != nullptr && !seek->missed().empty()) return std::nullopt;
  window.finish();
  const std::optional<uint64_t> beyond = frames.next(window.frames_ended());
  const auto is_named = [&](const FrameRange& range) {
    return range.first > 0 && range.first >= window.frames_ended();
  };
  if (beyond && std::ranges::any_of(frames.ranges(), is_named)) {
    diagnostics.warn(0, fmt::format("some of the frames asked for are not there: the input has {}",
                                    counted(window.frames_ended(), "frame")));
  }
  return window.unit().statistics();
}

void pass_on(const Diagnostics& from, Diagnostics& to) {
  for (const Diagnostic& entry : from.all())
    to.report(entry.severity, entry.first_call, entry.message, entry.count);
}

}  // namespace

EngineChoice golden_engine() {
  return {"golden", false, [](const Config& config, const TraceHeader& /*header*/) {
            return std::make_unique<GoldenUnit>(config.caps);
          }};
}

std::vector<Statistic> Simulation::run(const Input& input, ResultSink& sink,
                                       Diagnostics& diagnostics, const GoesOnAt& keep_going) const {
  // The other formats hold their quads ready, and may check any pixel.
  if (!fast_seek || input.kind() != InputKind::kCapture || frames.has_no_gap_from(0))
    return play(*this, input, sink, diagnostics, keep_going, nullptr)
        .value_or(std::vector<Statistic>());
  SeekPlan plan(frames);
  for (OnceOnly once(sink);; once.start_over()) {
    Seek seek(plan, config.caps);
    Diagnostics of_this_play;
    try {
      if (auto statistics = play(*this, input, once, of_this_play, keep_going, &seek)) {
        pass_on(of_this_play, diagnostics);
        return std::move(*statistics);
      }
    } catch (...) {
      pass_on(of_this_play, diagnostics);
      throw;
    }
    plan.widen(seek.missed());
    // Another miss could cost more than all the skipping saves.
    if (once.frames_delivered() >= seek.frames_skipped()) plan.skip_nothing();
  }
}

RunInfo Simulation::describe(const Input& input) const {
  return {input.path().string(), engine.name, engine.timed, config, input.call_word()};
}

RunStatus status_after_play(const Diagnostics& diagnostics, const Monitor& monitor) {
  if (monitor.is_stopped()) return RunStatus::kInterrupted;
  return diagnostics.is_incomplete() ? RunStatus::kIncomplete : RunStatus::kComplete;
}

}  // namespace ropsim
