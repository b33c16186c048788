#pragma once

#include <array>
#include <cstdint>

#include "ropsim/core/format.h"

namespace ropsim {

struct Color {
  float r = 0, g = 0, b = 0, a = 0;

  bool operator==(const Color&) const = default;
};

/// A colour's channels by Channel, each as the bits of some Precision.
using Channels = std::array<uint32_t, 4>;

/// From a D3DCOLOR, 0xAARRGGBB.
Color color_from_argb(uint32_t argb);
uint32_t argb_from_color(const Color& color);

/// Clamps to 0..1, with NaN as 0, and rounds to the nearest of 0..max, halves upward.
inline uint32_t unorm_from_float(double value, uint32_t max) {
  if (!(value > 0)) return 0;
  if (value >= 1) return max;
  const double raised_by_half = value * max + 0.5;
  return static_cast<uint32_t>(raised_by_half);
}

/// The nearest of 0..to_max to value / from_max. Both maxima are odd, so there are no ties.
constexpr uint32_t rescale_unorm(uint32_t value, uint32_t from_max, uint32_t to_max) {
  return static_cast<uint32_t>((uint64_t{value} * to_max + from_max / 2) / from_max);
}

/// Toward zero. Finite overflow gives the largest finite half; infinities and denormals survive.
uint16_t half_from_float(float value);
float float_from_half(uint16_t half);

inline constexpr uint16_t kHalfOne = 0x3C00;
inline constexpr uint16_t kHalfInfinity = 0x7C00;
inline constexpr uint16_t kHalfNan = 0x7E00;
inline constexpr uint16_t kHalfSign = 0x8000;

/// A shaded value, or colour, as it enters the unit.
uint32_t quantize(float value, Precision precision);
Channels quantize(const Color& color, Precision precision);

/// A stored pixel of a colour format, as a texture read sees it: a missing channel is 1, except
/// that A8 is black and L8 grey.
Color load_pixel(Format format, const uint8_t* pixel);
/// Rounds to the format, with padding as ones.
void store_pixel(Format format, const Color& color, uint8_t* pixel);

}  // namespace ropsim
