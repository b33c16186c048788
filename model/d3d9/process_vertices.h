#pragma once

#include <cstdint>

#include "ropsim/d3d9/device_state.h"

namespace ropsim::d3d9 {

struct ProcessVerticesArguments {
  uint32_t first_source;
  uint32_t first_destination;
  uint32_t count;
  bool copies_unchanged_data;  ///< D3DPV_DONOTCOPYDATA is not set.
};

/// Transforms and lights vertices of the bound streams into `destination`, which has `layout`.
void process_vertices(const DeviceState& state, const ProcessVerticesArguments& arguments,
                      Buffer& destination, const VertexLayout& layout);

}  // namespace ropsim::d3d9
