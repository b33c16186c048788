#pragma once

#include <string_view>
#include <vector>

#include "ropsim/config/config.h"
#include "ropsim/core/stream_state.h"

namespace ropsim {

/// A surface that a clear replaces entirely, so that it need not pass through the pipes.
struct FastClear {
  SurfaceId surface;
  uint32_t flags;              ///< Those of the clear that this settles.
  std::vector<uint8_t> pixel;  ///< What the pipes would store.
};

/// In the order of StreamState::clear_passes, and a pass's render target first.
std::vector<FastClear> fast_clears(const Clear& clear, const StreamState& stream, const Caps& caps);

/// Among FrameResult::remarks, since no counter shows a fast clear.
inline constexpr std::string_view kFastClearRemark =
    "a clear of a whole surface was fast, and took no cycles";

/// How a clear is carried out.
struct ClearPlan {
  std::vector<FastClear> fast;
  std::vector<ClearPass> through_pipes;
  /// With memory.fast_clear: a sentence for each surface that cannot be cleared fast.
  std::vector<std::string_view> obstacles;
};

ClearPlan plan_clear(const Clear& clear, const StreamState& stream, const Config& config);

}  // namespace ropsim
