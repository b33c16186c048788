#pragma once

#include <vector>

#include "ropsim/core/caps.h"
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

}  // namespace ropsim
