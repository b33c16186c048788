#include "ropsim/d3d9/clipper.h"

#include <algorithm>
#include <bit>

namespace ropsim::d3d9 {
namespace {

// Planes 0 to 3 lie around the scissor rectangle and only reject. Then come two for depth, four for
// the guard band, and the user's.
constexpr uint32_t kRejectingPlanes = 0xF;
constexpr uint32_t kInvalid = 1U << 31;
constexpr uint32_t kNoW = 1U << 30;

/// Within it a float still resolves 1/256 of a pixel.
constexpr double kGuardBandPixels = 1 << 15;

std::array<double, 4> widen(const Vec4& v) { return {v[0], v[1], v[2], v[3]}; }

float mix(float a, float b, double t) { return static_cast<float>(a + (double{b} - a) * t); }

template <size_t kSize>
std::array<float, kSize> mix(std::array<float, kSize> a, const std::array<float, kSize>& b,
                             double t) {
  for (size_t i = 0; i < kSize; ++i) a[i] = mix(a[i], b[i], t);
  return a;
}

Color mix(const Color& a, const Color& b, double t) {
  return to_color(mix(to_vector(a), to_vector(b), t));
}

raster::ScreenVertex mix(const raster::ScreenVertex& a, const raster::ScreenVertex& b, double t) {
  raster::ScreenVertex result;
  result.rhw = mix(a.rhw, b.rhw, t);
  // Pre-transformed vertices are cut on the screen, where varyings are linear only over w.
  if (a.rhw != b.rhw) t = t * b.rhw / result.rhw;
  result.diffuse = mix(a.diffuse, b.diffuse, t);
  result.specular = mix(a.specular, b.specular, t);
  result.fog = mix(a.fog, b.fog, t);
  for (size_t stage = 0; stage < raster::kMaxStages; ++stage) {
    result.coordinates[stage] = mix(a.coordinates[stage], b.coordinates[stage], t);
  }
  return result;
}

}  // namespace

ViewportTransform::ViewportTransform(const Viewport& viewport, bool pre_transformed)
    : min_z(saturate(viewport.min_z)),
      // Drivers keep the depth range from collapsing.
      max_z(saturate(std::fmax(viewport.max_z, min_z + 0.001F))) {
  if (pre_transformed) return;
  scale_x = viewport.width / 2.0;
  scale_y = viewport.height / -2.0;
  offset_x = viewport.x + scale_x;
  offset_y = viewport.y - scale_y;
}

void ViewportTransform::project(const std::array<double, 4>& position,
                                raster::ScreenVertex& screen) const {
  const double rhw = 1 / position[3];
  screen.x = static_cast<float>(position[0] * rhw * scale_x + offset_x);
  screen.y = static_cast<float>(position[1] * rhw * scale_y + offset_y);
  screen.z = static_cast<float>(position[2] * rhw * (max_z - min_z) + min_z);
  screen.rhw = static_cast<float>(screen.rhw * rhw);
}

Clipper::Clipper(const ViewportTransform& viewport, const raster::RasterState& raster,
                 bool clips_depth, raster::VaryingSet wrapped)
    : viewport_(viewport), wrapped_(wrapped) {
  const auto enclose = [&](size_t first, double left, double top, double right, double bottom) {
    planes_[first] = {viewport.scale_x, 0, 0, viewport.offset_x - left};
    planes_[first + 1] = {-viewport.scale_x, 0, 0, right - viewport.offset_x};
    planes_[first + 2] = {0, viewport.scale_y, 0, viewport.offset_y - top};
    planes_[first + 3] = {0, -viewport.scale_y, 0, bottom - viewport.offset_y};
  };
  const float point_size =
      raster.fill_point_size * std::max({raster.point_scale_x, raster.point_scale_y, 1.0F});
  const double margin = 1 + (raster.fill_mode == raster::kFillPoint ? point_size : 0);
  const Rect& area = raster.scissor;
  enclose(0, area.left - margin, area.top - margin, area.right + margin, area.bottom + margin);
  if (clips_depth) {
    planes_[4] = {0, 0, 1, 0};
    planes_[5] = {0, 0, -1, 1};
  }
  enclose(6, -kGuardBandPixels, -kGuardBandPixels, kGuardBandPixels, kGuardBandPixels);
}

void Clipper::prepare(Vertex& vertex) const {
  const std::array<double, 4> position = widen(vertex.position);
  uint32_t outside = position[3] > 0 ? 0 : kNoW;
  if (!std::isfinite(position[0] + position[1] + position[2] + position[3])) outside |= kInvalid;
  // Each fixed plane has only one axis beside w.
  constexpr std::array<size_t, kFixedPlanes> kAxes = {0, 0, 1, 1, 2, 2, 0, 0, 1, 1};
#pragma GCC unroll 10
  for (uint32_t plane = 0; plane < kFixedPlanes; ++plane) {
    const size_t axis = kAxes[plane];
    const double distance = position[axis] * planes_[plane][axis] + position[3] * planes_[plane][3];
    outside |= (distance < 0 ? 1U : 0U) << plane;
  }
#pragma GCC unroll 6
  for (uint32_t plane = 0; plane < kClipPlaneCount; ++plane) {
    outside |= (vertex.plane_distances[plane] < 0 ? 1U : 0U) << (kFixedPlanes + plane);
  }
  vertex.outside = outside;
  if ((outside & ~kRejectingPlanes) == 0) viewport_.project(position, vertex.screen);
}

void Clipper::add_triangle(const Vertex& a, const Vertex& b, const Vertex& c,
                           raster::PrimitiveList& list) {
  const uint32_t crossed = (a.outside | b.outside | c.outside) & ~kRejectingPlanes;
  if (is_invalid(crossed) || (a.outside & b.outside & c.outside) != 0) return;
  if (crossed == 0) return list.add_triangle(a.screen, b.screen, c.screen);

  polygon_ = {corner_of(a), corner_of(b, a), corner_of(c, a)};
  for (uint32_t planes = crossed & ~kNoW; planes != 0; planes &= planes - 1) {
    cut_polygon(std::countr_zero(planes));
  }
  for (Corner& corner : polygon_) {
    if (!project(corner)) return;
  }
  for (size_t i = 1; i + 1 < polygon_.size(); ++i) {
    const raster::EdgeFlags edges =
        (i == 1 && polygon_[0].starts_edge ? 1 : 0) | (polygon_[i].starts_edge ? 2 : 0) |
        (i + 2 == polygon_.size() && polygon_[i + 1].starts_edge ? 4 : 0);
    list.add_triangle(polygon_[0].screen, polygon_[i].screen, polygon_[i + 1].screen, edges);
  }
}

void Clipper::add_line(const Vertex& from, const Vertex& to, raster::PrimitiveList& list) {
  const uint32_t crossed = (from.outside | to.outside) & ~kRejectingPlanes;
  if (is_invalid(crossed) || (from.outside & to.outside) != 0) return;
  if (crossed == 0) return list.add_line(from.screen, to.screen);

  Corner start = corner_of(from);
  Corner end = corner_of(to, from);
  for (uint32_t planes = crossed & ~kNoW; planes != 0; planes &= planes - 1) {
    const uint32_t plane = std::countr_zero(planes);
    const bool start_is_out = distance(start, plane) < 0;
    const bool end_is_out = distance(end, plane) < 0;
    if (start_is_out && end_is_out) return;
    if (start_is_out) start = cut(end, start, plane);
    if (end_is_out) end = cut(start, end, plane);
  }
  if (project(start) && project(end)) list.add_line(start.screen, end.screen);
}

void Clipper::add_point(const Vertex& vertex, raster::PrimitiveList& list) {
  if (is_invalid(vertex.outside) || (vertex.outside & ~kRejectingPlanes) != 0) return;
  list.add_point(vertex.screen, vertex.point_size);
}

Clipper::Corner Clipper::corner_of(const Vertex& vertex) {
  Corner corner{widen(vertex.position), vertex.plane_distances, vertex.screen};
  // Undoes the projection. A pre-transformed vertex has a w of 1, and keeps its own rhw.
  if (vertex.position[3] != 1) corner.screen.rhw = 1;
  return corner;
}

/// Moves wrapped coordinates to within a half of the first vertex's, so that cuts go the short way.
Clipper::Corner Clipper::corner_of(const Vertex& vertex, const Vertex& first) const {
  Corner corner = corner_of(vertex);
  for (raster::VaryingSet left = wrapped_; left != 0; left &= left - 1) {
    const uint32_t varying = std::countr_zero(left);
    const float value = corner.screen.varying(varying);
    corner.screen.set_varying(varying,
                              value - std::nearbyint(value - first.screen.varying(varying)));
  }
  return corner;
}

double Clipper::distance(const std::array<double, 4>& position, uint32_t fixed_plane) const {
  const std::array<double, 4>& plane = planes_[fixed_plane];
  return position[0] * plane[0] + position[1] * plane[1] + position[2] * plane[2] +
         position[3] * plane[3];
}

double Clipper::distance(const Corner& corner, uint32_t plane) const {
  return plane < kFixedPlanes ? distance(corner.position, plane)
                              : corner.plane_distances[plane - kFixedPlanes];
}

/// Always from the inside, so that two triangles cut their shared edge at the same point.
Clipper::Corner Clipper::cut(const Corner& inside, const Corner& outside, uint32_t plane) const {
  const double near = distance(inside, plane);
  const double t = near / (near - distance(outside, plane));
  Corner corner{{},
                mix(inside.plane_distances, outside.plane_distances, t),
                mix(inside.screen, outside.screen, t)};
  for (size_t i = 0; i < 4; ++i) {
    corner.position[i] = inside.position[i] + (outside.position[i] - inside.position[i]) * t;
  }
  return corner;
}

void Clipper::cut_polygon(uint32_t plane) {
  next_polygon_.clear();
  for (size_t i = 0; i < polygon_.size(); ++i) {
    const Corner& here = polygon_[i];
    const Corner& next = polygon_[(i + 1) % polygon_.size()];
    const bool here_is_in = distance(here, plane) >= 0;
    if (here_is_in) next_polygon_.push_back(here);
    if (here_is_in == (distance(next, plane) >= 0)) continue;
    next_polygon_.push_back(here_is_in ? cut(here, next, plane) : cut(next, here, plane));
    next_polygon_.back().starts_edge = !here_is_in && here.starts_edge;
  }
  std::swap(polygon_, next_polygon_);
}

/// Returns false for a corner at the eye, where the primitive is seen edge on.
bool Clipper::project(Corner& corner) const {
  if (!(corner.position[3] > 0)) return false;
  viewport_.project(corner.position, corner.screen);
  return true;
}

bool Clipper::is_invalid(uint32_t outside) {
  if ((outside & kInvalid) == 0) return false;
  met_invalid_position_ = true;
  return true;
}

}  // namespace ropsim::d3d9
