#include "ropsim/raster/coverage.h"

#include <algorithm>
#include <bit>
#include <cmath>
#include <tuple>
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
  return {static_cast<int32_t>(a), static_cast<int32_t>(b), c >> kSubpixelBits,
          static_cast<uint8_t>(c)};
}

/// Those whose centre lies in the box, or with `per_sample` any sample.
Rect pixels_in(FixedPoint low, FixedPoint high, bool per_sample) {
  const int64_t reach = per_sample ? 7 * kSubpixels / 16 : 0;
  return {ceil_pixel(low.x - reach), ceil_pixel(low.y - reach), ceil_pixel(high.x + reach),
          ceil_pixel(high.y + reach)};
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

std::span<const FixedPoint> sample_offsets(uint32_t samples) {
  static constexpr auto kOffsets = [] {
    // In sixteenths of a pixel.
    std::array<FixedPoint, 15> offsets = {{{0, 0},
                                           {4, 4},
                                           {-4, -4},
                                           {-2, -6},
                                           {6, -2},
                                           {-6, 2},
                                           {2, 6},
                                           {1, -3},
                                           {-1, 3},
                                           {5, 1},
                                           {-3, -5},
                                           {-5, 5},
                                           {-7, -1},
                                           {3, 7},
                                           {7, -7}}};
    for (auto& [x, y] : offsets)
      std::tie(x, y) = std::pair(x * kSubpixels / 16, y * kSubpixels / 16);
    return offsets;
  }();
  return std::span(kOffsets).subspan(samples - 1, samples);
}

Coverage cover_triangle(FixedTriangle corners, bool per_sample) {
  const int64_t area = signed_area(corners);
  if (area == 0) return {};
  if (area < 0) std::swap(corners[1], corners[2]);
  const auto& [a, b, c] = corners;
  return {pixels_in({std::min({a.x, b.x, c.x}), std::min({a.y, b.y, c.y})},
                    {std::max({a.x, b.x, c.x}), std::max({a.y, b.y, c.y})}, per_sample),
          {inside_of(a, b), inside_of(b, c), inside_of(c, a)},
          per_sample};
}

uint16_t cover_window(const Coverage& coverage) {
  // The two upper quads. So small a triangle keeps its edges' values within 16 bits.
  using Lanes = int16_t __attribute__((vector_size(16)));
  constexpr Lanes kX = {0, 1, 0, 1, 2, 3, 2, 3}, kY = {0, 0, 1, 1, 0, 0, 1, 1};
  constexpr Lanes kBits = {1, 2, 4, 8, 16, 32, 64, 128};
  // The pixels of the first n columns, and of the first n rows.
  static constexpr std::array<uint16_t, 5> kColumns = {0, 0x0505, 0x0F0F, 0x5F5F, 0xFFFF};
  static constexpr std::array<uint16_t, 5> kRows = {0, 0x0033, 0x00FF, 0x33FF, 0xFFFF};
  const Rect& bounds = coverage.bounds;
  const int32_t x = bounds.left & ~1, y = bounds.top & ~1;
  Lanes upper{}, lower{};
#pragma GCC unroll 3
  for (const HalfPlane& edge : coverage.edges) {
    const auto a = static_cast<int16_t>(edge.a), b = static_cast<int16_t>(edge.b);
    const auto first = static_cast<int16_t>(int64_t{edge.a} * x + int64_t{edge.b} * y + edge.c);
    const Lanes values = first + a * kX + b * kY;
    upper |= values;
    lower |= values + b + b;
  }
  const Lanes bits = (upper >> 15 & kBits) | (lower >> 15 & kBits) << 8;
  const auto halves = std::bit_cast<std::array<uint64_t, 2>>(bits);
  // The product sums the four lanes, which share no bit, in its top one.
  const uint64_t outside = (halves[0] | halves[1]) * 0x0001000100010001 >> 48;
  return ~outside & kColumns[bounds.right - x] & ~kColumns[bounds.left - x] &
         kRows[bounds.bottom - y] & ~kRows[bounds.top - y];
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

Coverage cover_box(FixedPoint top_left, FixedPoint bottom_right, bool per_sample) {
  const Rect box{static_cast<int32_t>(top_left.x), static_cast<int32_t>(top_left.y),
                 static_cast<int32_t>(bottom_right.x), static_cast<int32_t>(bottom_right.y)};
  if (box.empty() || !per_sample) return {pixels_in(top_left, bottom_right, false)};
  return {pixels_in(top_left, bottom_right, true), {}, true, box};
}

}  // namespace ropsim::raster
