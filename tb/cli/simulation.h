#pragma once

#include <functional>
#include <set>

#include "ropsim/report/run_info.h"
#include "tb/check/units.h"
#include "tb/input/frame_window.h"
#include "tb/input/input.h"

namespace ropsim::cli {

/// One input on one engine.
struct Simulation {
  EngineKind engine = EngineKind::kTlm;
  Config config;
  UnitOptions unit;  ///< Its stall seed is taken from the input.
  FrameRange frames;
  std::set<uint64_t> snapshots;
  bool pictures = false;  ///< Frames come with their pixels and heat maps.

  /// Once `keep_going` returns false, the unfinished frame is dropped.
  void run(const Input& input, ResultSink& sink, Diagnostics& diagnostics,
           const std::function<bool(double)>& keep_going) const;
};

/// Of a play that threw nothing.
RunStatus status_after_play(const Diagnostics& diagnostics);

}  // namespace ropsim::cli
