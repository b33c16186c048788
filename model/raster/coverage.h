#pragma once

#include <array>
#include <cstdint>
#include <span>

#include "ropsim/raster/primitive.h"

// The rules that decide which pixels a primitive covers, in exact integer arithmetic.
namespace ropsim::raster {

inline constexpr int kSubpixelBits = 8;
inline constexpr int64_t kSubpixels = 1 << kSubpixelBits;

/// In 1/256 of a pixel.
struct FixedPoint {
  int64_t x = 0;
  int64_t y = 0;
};

using FixedTriangle = std::array<FixedPoint, 3>;

/// The nearest point. The position must lie within twice the guard band.
inline FixedPoint snap(double x, double y) {
  const auto nearest = [](double at) {
    const double raised = at * kSubpixels + 0.5;
    const auto whole = static_cast<int64_t>(raised);
    return whole - (static_cast<double>(whole) > raised ? 1 : 0);
  };
  return {nearest(x), nearest(y)};
}

/// Twice the area, positive if the corners run clockwise on the screen.
inline int64_t signed_area(const FixedTriangle& corners) {
  const auto& [a, b, c] = corners;
  return (b.x - a.x) * (c.y - a.y) - (c.x - a.x) * (b.y - a.y);
}

/// The standard places of 1, 2, 4 or 8 samples, from the pixel's centre.
std::span<const FixedPoint> sample_offsets(uint32_t samples);

/// With `per_sample`, the bounds hold every pixel of which any sample may be covered.
Coverage cover_triangle(FixedTriangle corners, bool per_sample = false);
Coverage cover_line(FixedPoint from, FixedPoint to, bool last_pixel);
Coverage cover_box(FixedPoint top_left, FixedPoint bottom_right, bool per_sample = false);

/// Whether the bounds lie in a window of 2x2 quads, which starts at the quad of their first pixel.
inline bool fits_window(const Rect& bounds) {
  return bounds.right - (bounds.left & ~1) <= 4 && bounds.bottom - (bounds.top & ~1) <= 4;
}
/// The covered pixels of the window, with a nibble for each quad, row by row. It is for triangles
/// that are covered by pixel centres, and whose bounds fitted a window before they were cut.
uint16_t cover_window(const Coverage& coverage);

/// Whether a line has one pixel in each column, and not one in each row.
bool is_x_major(FixedPoint from, FixedPoint to);

}  // namespace ropsim::raster
