#pragma once

#include <array>
#include <cstdint>

#include "ropsim/d3d9/constants.h"
#include "ropsim/d3d9/vector_math.h"
#include "ropsim/raster/primitive_list.h"

namespace ropsim::d3d9 {

struct ProcessedVertex {
  /// In clip space; for a pre-transformed vertex, x and y in pixels and w as 1.
  Vec4 position{};
  /// From each user clip plane in use, and negative on its hidden side. The rest are 0.
  std::array<float, kClipPlaneCount> plane_distances{};
  float point_size = 1;
  /// The varyings. Its x, y and z are unset, and rhw is 1 unless the vertex is pre-transformed.
  raster::ScreenVertex screen;
};

/// The seam between the vertex streams and the clipper.
class VertexProcessor {
 public:
  virtual ~VertexProcessor() = default;

  /// `index` must be below VertexInput::vertex_count. Varyings that were not asked for stay as they
  /// are.
  virtual void process(uint32_t index, ProcessedVertex& vertex) = 0;
};

}  // namespace ropsim::d3d9
