#include "ropsim/raster/coverage.h"

#include <algorithm>
#include <cmath>
#include <utility>

namespace ropsim::raster {
namespace {

constexpr int64_t kHalfPixel = kSubpixels / 2;

int32_t floor_pixel(int64_t fixed) { return static_cast<int32_t>(fixed >> kSubpixelBits); }
int32_t ceil_pixel(int64_t fixed) { return floor_pixel(fixed + kSubpixels - 1); }
int32_t nearest_pixel(int64_t fixed) { return floor_pixel(fixed + kHalfPixel); }

/// The side of the edge that a clockwise polygon lies on. Only a top or left edge owns the pixel
/// centres that lie exactly on it.
HalfPlane inside_of(FixedPoint from, FixedPoint to) {
  const int64_t a = from.y - to.y;
  const int64_t b = to.x - from.x;
  const bool is_top_or_left = a > 0 || (a == 0 && b > 0);
  const int64_t c = -a * from.x - b * from.y - (is_top_or_left ? 0 : 1);
  return {static_cast<int32_t>(a), static_cast<int32_t>(b), c >> kSubpixelBits};
}

bool is_in_diamond(FixedPoint point) {
  const auto distance = [](int64_t at) { return std::abs(at - nearest_pixel(at) * kSubpixels); };
  return distance(point.x) + distance(point.y) < kHalfPixel;
}

/// The first and past-the-last column of an x-major line: those whose diamond it leaves.
std::pair<int32_t, int32_t> columns_of(FixedPoint from, FixedPoint to, bool last_pixel) {
  if (to.x < from.x) {
    const auto [first, end] = columns_of({-from.x, from.y}, {-to.x, to.y}, last_pixel);
    return {1 - end, 1 - first};
  }
  const auto next_to_leave = [](FixedPoint point) {
    return is_in_diamond(point) ? nearest_pixel(point.x) : ceil_pixel(point.x);
  };
  return {next_to_leave(from), last_pixel ? nearest_pixel(to.x) + 1 : next_to_leave(to)};
}

Coverage cover_x_major_line(FixedPoint from, FixedPoint to, bool last_pixel) {
  const auto [left, right] = columns_of(from, to, last_pixel);
  if (to.x < from.x) std::swap(from, to);
  if (to.x == from.x) ++to.x;  // A line of no length can still have a last pixel.
  const auto moved = [](FixedPoint point, int64_t y) { return FixedPoint{point.x, point.y + y}; };
  Coverage coverage{{left, floor_pixel(std::min(from.y, to.y)) - 1, right,
                     ceil_pixel(std::max(from.y, to.y)) + 2}};
  coverage.edges[0] = inside_of(moved(from, -kHalfPixel), moved(to, -kHalfPixel));
  coverage.edges[1] = inside_of(moved(to, kHalfPixel), moved(from, kHalfPixel));
  return coverage;
}

}  // namespace

FixedPoint snap(double x, double y) {
  const auto nearest = [](double at) {
    return static_cast<int64_t>(std::floor(at * kSubpixels + 0.5));
  };
  return {nearest(x), nearest(y)};
}

int64_t signed_area(const FixedTriangle& corners) {
  const auto& [a, b, c] = corners;
  return (b.x - a.x) * (c.y - a.y) - (c.x - a.x) * (b.y - a.y);
}

Coverage cover_triangle(FixedTriangle corners) {
  const int64_t area = signed_area(corners);
  if (area == 0) return {};
  if (area < 0) std::swap(corners[1], corners[2]);
  const auto& [a, b, c] = corners;
  Coverage coverage = cover_box({std::min({a.x, b.x, c.x}), std::min({a.y, b.y, c.y})},
                                {std::max({a.x, b.x, c.x}), std::max({a.y, b.y, c.y})});
  coverage.edges = {inside_of(a, b), inside_of(b, c), inside_of(c, a)};
  return coverage;
}

bool is_x_major(FixedPoint from, FixedPoint to) {
  return std::abs(to.x - from.x) >= std::abs(to.y - from.y);
}

Coverage cover_line(FixedPoint from, FixedPoint to, bool last_pixel) {
  if (is_x_major(from, to)) return cover_x_major_line(from, to, last_pixel);
  Coverage coverage = cover_x_major_line({from.y, from.x}, {to.y, to.x}, last_pixel);
  std::swap(coverage.bounds.left, coverage.bounds.top);
  std::swap(coverage.bounds.right, coverage.bounds.bottom);
  for (HalfPlane& edge : coverage.edges) std::swap(edge.a, edge.b);
  return coverage;
}

Coverage cover_box(FixedPoint top_left, FixedPoint bottom_right) {
  return {{ceil_pixel(top_left.x), ceil_pixel(top_left.y), ceil_pixel(bottom_right.x),
           ceil_pixel(bottom_right.y)}};
}

}  // namespace ropsim::raster
