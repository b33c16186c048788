#pragma once

#include <functional>
#include <map>
#include <memory>
#include <vector>

#include "ropsim/core/pipe_state.h"
#include "ropsim/core/stream_state.h"
#include "ropsim/golden/quad_ops.h"

// Finds the quads that are sure to fail the unit's stencil or depth test, so that they need no
// shading. It tests them on copies of the depth surfaces, ahead of the unit and apart from it.
namespace ropsim {

/// Work that may be given up once its argument returns false.
using Chore = std::function<void(const std::function<bool()>&)>;

/// The tests of one draw or clear on a copy.
class DepthTrial {
 public:
  DepthTrial(std::shared_ptr<std::vector<uint8_t>> copy, const PipeState& state);

  /// Updates the copy, and sets `visible` to 0 for each quad that fails. It needs room for a whole
  /// batch. All trials must see their batches in drawing order.
  void run(const QuadBatch& batch, uint8_t* visible) const;
  /// If not, it may be left out.
  bool updates_copy() const;

 private:
  std::shared_ptr<std::vector<uint8_t>> copy_;
  PipeState state_;
  std::unique_ptr<QuadOps> ops_;
};

/// Follows from the commands alone what each copy is good for. It touches no pixel.
class DepthPlanner {
 public:
  /// `stream` must have taken each command before this sees it.
  DepthPlanner(const StreamState& stream, const Caps& caps) : stream_(stream), caps_(caps) {}

  /// Null if no quad can be ruled out, and the copy needs no update.
  std::shared_ptr<const DepthTrial> draw(const BeginDraw& draw);
  /// What to run in order with the trials, or null.
  Chore clear(const Clear& clear);
  /// The open draw has colours that are worth saving.
  void note_use();
  void end_frame() { ++frame_; }

  /// The surface is gone, or has changed in a way that the copy cannot follow.
  void forget(SurfaceId id) { surfaces_.erase(id); }
  void forget_all() { surfaces_.clear(); }

 private:
  enum class Known : uint8_t { kNothing, kUpperBound, kExactly };

  struct Surface {
    std::shared_ptr<std::vector<uint8_t>> copy;
    Known depth = Known::kNothing;
    bool knows_stencil = false;
    /// The last frame in which a copy could save shading. A shadow map's never can.
    uint64_t useful_in = 0;
  };

  PipeState state_for(const BindTargets& targets, uint32_t samples, uint32_t begin_value) const;

  const StreamState& stream_;
  Caps caps_;
  std::map<SurfaceId, Surface> surfaces_;
  SurfaceId tested_ = kNoSurface;  // By the open draw.
  uint64_t frame_ = 0;
};

}  // namespace ropsim
