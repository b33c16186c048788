#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "ropsim/d3d9/device_state.h"
#include "ropsim/d3d9/vertex_processor.h"

namespace ropsim::d3d9 {

/// From a ProcessedVertex's position to the render target.
struct ViewportTransform {
  ViewportTransform(const Viewport& viewport, bool pre_transformed);

  /// Sets the x, y, z and rhw of `screen`, given the vertex's own rhw.
  void project(const std::array<double, 4>& position, raster::ScreenVertex& screen) const;

  double scale_x = 1, scale_y = 1;
  double offset_x = 0, offset_y = 0;
  float min_z, max_z;
};

/// Cuts primitives to the depth range, the user planes and a guard band. The rasteriser's scissor
/// does the rest.
class Clipper {
 public:
  /// A vertex that has been classified and, if it is inside, projected.
  struct Vertex : ProcessedVertex {
    uint32_t outside = 0;  ///< A bit for each plane.
  };

  Clipper(const ViewportTransform& viewport, const raster::RasterState& raster, bool clips_depth,
          raster::VaryingSet wrapped);

  void prepare(Vertex& vertex) const;
  void add_triangle(const Vertex& a, const Vertex& b, const Vertex& c, raster::PrimitiveList& list);
  void add_line(const Vertex& from, const Vertex& to, raster::PrimitiveList& list);
  void add_point(const Vertex& vertex, raster::PrimitiveList& list);

  /// Whether a primitive was dropped because a position was NaN or infinite.
  bool met_invalid_position() const { return met_invalid_position_; }

 private:
  /// Positions are doubles here, as a cut far from the screen must still land on the right line.
  struct Corner {
    std::array<double, 4> position;
    std::array<float, kClipPlaneCount> plane_distances;
    raster::ScreenVertex screen;
    bool starts_edge = true;  // Of the program's triangle.
  };

  static constexpr uint32_t kFixedPlanes = 10;

  static Corner corner_of(const Vertex& vertex);
  Corner corner_of(const Vertex& vertex, const Vertex& first) const;
  double distance(const std::array<double, 4>& position, uint32_t fixed_plane) const;
  double distance(const Corner& corner, uint32_t plane) const;
  Corner cut(const Corner& inside, const Corner& outside, uint32_t plane) const;
  void cut_polygon(uint32_t plane);
  bool project(Corner& corner) const;
  bool is_invalid(uint32_t outside);

  ViewportTransform viewport_;
  raster::VaryingSet wrapped_;
  std::array<std::array<double, 4>, kFixedPlanes> planes_{};
  std::vector<Corner> polygon_, next_polygon_;
  bool met_invalid_position_ = false;
};

}  // namespace ropsim::d3d9
