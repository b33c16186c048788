#pragma once

#include <cstdint>

namespace ropsim::d3d9 {

/// Past these a capture is refused.
struct Limits {
  /// Of all live resources together, with the decoded copies of the textures in use.
  uint64_t resource_bytes = uint64_t{4} << 30;
  uint32_t primitives_per_draw = 1 << 24;
  uint32_t lights = 4096;
  uint32_t open_locks = 4096;
};

}  // namespace ropsim::d3d9
