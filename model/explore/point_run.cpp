#include "ropsim/explore/point_run.h"

#include <fmt/format.h>

#include <algorithm>

#include "ropsim/base/error.h"
#include "ropsim/cost/area.h"
#include "ropsim/cost/energy.h"
#include "ropsim/run/record.h"
#include "ropsim/trace/rop_playback.h"

namespace ropsim {
namespace {

/// Keeps the totals and the longest frame.
class PointSink final : public ResultSink {
 public:
  explicit PointSink(PointResult& result) : result_(result) {}

  void frame(FrameResult frame) override {
    result_.totals += frame.counters;
    result_.frames += frame.image ? 1 : 0;
    const auto& worst = result_.worst_frame;
    if (!worst || frame.counters[Counter::kCycles] > worst->counters[Counter::kCycles])
      result_.worst_frame = {frame.index, frame.counters};
  }
  void snapshot(uint64_t /*call*/, const Image& /*image*/) override {}

 private:
  PointResult& result_;
};

/// Other caps can change a texture that the program rendered, and with it the quads.
bool recording_holds(const Input& recording, Simulation trial, const KeepGoing& keep_going) {
  if (Settings().load(recording.header()).caps == trial.config.caps) return true;
  trial.engine = golden_engine();
  TotalsSink sink;
  Diagnostics diagnostics;
  trial.run(recording, sink, diagnostics,
            [&](const Position& /*position*/) { return keep_going(0); });
  return std::ranges::none_of(diagnostics.all(), [](const Diagnostic& entry) {
    return entry.message == kStaleRecordingMessage;
  });
}

StoredPoint play_point(const Input& input, const Simulation& simulation, const cost::Table& costs,
                       const KeepGoing& keep_going) {
  PointResult result;
  result.config = simulation.config;
  PointSink sink(result);
  Diagnostics diagnostics;
  const std::vector<Statistic> statistics =
      simulation.run(input, sink, diagnostics,
                     [&](const Position& position) { return keep_going(position.share); });
  result.status = diagnostics.is_incomplete() ? RunStatus::kIncomplete : RunStatus::kComplete;
  for (const Diagnostic& entry : diagnostics.all()) {
    const std::string text =
        fmt::format("{} {}: {}", input.call_word(), entry.first_call, entry.message);
    if (entry.severity == Severity::kNote) {
      result.notes.push_back(text);
    } else {
      result.message += (result.message.empty() ? "" : "; ") + text;
    }
  }
  if (!result.worst_frame) result.worst_frame = WorstFrame();
  result.area_mm2 = cost::area(result.config, costs).mm2();
  if (simulation.engine.timed) {
    result.energy_mj_per_frame =
        cost::energy(result.config, result.totals, statistics, result.frames, costs).mj_per_frame();
  }
  return {result, "", exit_status(diagnostics)};
}

}  // namespace

StoredPoint run_point(const Source& source, const Simulation& simulation, const cost::Table& costs,
                      const KeepGoing& keep_going) {
  if (source.recording) {
    try {
      const Input recording(source.recording->path());
      if (recording_holds(recording, simulation, keep_going))
        return play_point(recording, simulation, costs, keep_going);
    } catch (const InputError&) {
      // The fault is the recording's, or else the capture raises it again under its own name.
      if (source.recording->was_touched()) throw;
    }
  }
  return play_point(source.input, simulation, costs, keep_going);
}

}  // namespace ropsim
