#pragma once

#include <array>
#include <cstdint>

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
FixedPoint snap(double x, double y);

/// Twice the area, positive if the corners run clockwise on the screen.
int64_t signed_area(const FixedTriangle& corners);

Coverage cover_triangle(FixedTriangle corners);
Coverage cover_line(FixedPoint from, FixedPoint to, bool last_pixel);
Coverage cover_box(FixedPoint top_left, FixedPoint bottom_right);

/// Whether a line has one pixel in each column, and not one in each row.
bool is_x_major(FixedPoint from, FixedPoint to);

}  // namespace ropsim::raster
