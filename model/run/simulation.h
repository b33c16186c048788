#pragma once

#include <functional>
#include <memory>
#include <set>
#include <string>
#include <vector>

#include "ropsim/config/config.h"
#include "ropsim/core/unit.h"
#include "ropsim/report/run_info.h"
#include "ropsim/run/frame_selection.h"
#include "ropsim/run/input.h"
#include "ropsim/run/monitor.h"

namespace ropsim {

/// An engine that a run can be given: one of ropsim's, or any other Unit.
struct EngineChoice {
  std::string name;
  bool timed = false;  ///< It has the timed counters.
  /// The header is that of the input. A run may ask for several units, one after the other.
  std::function<std::unique_ptr<Unit>(const Config&, const TraceHeader&)> make_unit;
};

EngineChoice golden_engine();

/// One input on one engine.
struct Simulation {
  EngineChoice engine = golden_engine();
  Config config{};
  FrameSelection frames{};
  std::set<uint64_t> snapshots{};
  bool pictures =
      false;  ///< Frames come with their pixels and heat maps, and passes with thumbnails.
  /// Frames of a capture that the selected ones do not depend on are then not rendered. No pixel or
  /// counter changes, but what only their geometry would have warned of goes unsaid.
  bool fast_seek = true;
  /// Sees each command of the selected frames, and the surfaces, bindings and registers of the
  /// others. A seek that starts over makes a new unit, and shows the commands again; the sink gets
  /// each result once.
  std::function<void(const Command&)> on_command{};
  /// For a capture, with the caller's. Their number changes no result.
  unsigned threads = 1;
  /// Quads that are sure to fail the stencil or depth test then reach the unit with no true colour.
  bool skips_hidden_shading = true;

  /// Returns the unit's statistics. Once `keep_going` returns false, the unfinished frame is
  /// dropped, and there are none.
  std::vector<Statistic> run(
      const Input& input, ResultSink& sink, Diagnostics& diagnostics,
      const std::function<bool(const Position&)>& keep_going = nullptr) const;

  RunInfo describe(const Input& input) const;
};

/// Of a play that threw nothing.
RunStatus status_after_play(const Diagnostics& diagnostics, const Monitor& monitor);

}  // namespace ropsim
