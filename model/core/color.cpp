#include "ropsim/core/color.h"

#include <bit>
#include <cmath>

namespace ropsim {
namespace {

float decode_channel(const FormatInfo& format, BitField field, const uint8_t* pixel) {
  const uint32_t bits = read_field(pixel, field);
  if (format.precision == Precision::kFloat32) return std::bit_cast<float>(bits);
  if (format.precision == Precision::kFloat16) return float_from_half(bits);
  return static_cast<float>(bits) / static_cast<float>(field.max());
}

}  // namespace

Color color_from_argb(uint32_t argb) {
  const auto channel = [argb](int shift) { return static_cast<float>(argb >> shift & 255) / 255; };
  return {channel(16), channel(8), channel(0), channel(24)};
}

uint32_t argb_from_color(const Color& color) {
  const Channels bytes = quantize(color, Precision::kUnorm8);
  return bytes[kAlpha] << 24 | bytes[kRed] << 16 | bytes[kGreen] << 8 | bytes[kBlue];
}

uint16_t half_from_float(float value) {
  if (std::isnan(value)) return kHalfNan;
  const auto bits = std::bit_cast<uint32_t>(value);
  const uint32_t sign = bits >> 16 & kHalfSign;
  if (std::isinf(value)) return sign | kHalfInfinity;
  const int exponent = static_cast<int>(bits >> 23 & 255) - 127 + 15;
  const uint32_t fraction = bits & 0x7FFFFF;
  if (exponent >= 31) return sign | (kHalfInfinity - 1);
  if (exponent >= 1) return sign | exponent << 10 | fraction >> 13;
  if (exponent < -9) return sign;
  return sign | (fraction | 0x800000) >> (14 - exponent);
}

float float_from_half(uint16_t half) {
  const uint32_t sign = (half & uint32_t{kHalfSign}) << 16;
  const uint32_t exponent = half >> 10 & 31;
  const uint32_t fraction = half & 1023;
  if (exponent == 0) {
    const float magnitude = static_cast<float>(fraction) * 0x1p-24F;
    return sign != 0 ? -magnitude : magnitude;
  }
  const uint32_t wide_exponent = exponent == 31 ? 255 : exponent - 15 + 127;
  return std::bit_cast<float>(sign | wide_exponent << 23 | fraction << 13);
}

uint32_t quantize(float value, Precision precision) {
  switch (precision) {
    case Precision::kUnorm8:
      return unorm_from_float(value, 255);
    case Precision::kUnorm16:
      return unorm_from_float(value, 65535);
    case Precision::kFloat16:
      return half_from_float(value);
    case Precision::kFloat32:
      break;
  }
  return std::bit_cast<uint32_t>(value);
}

Channels quantize(const Color& color, Precision precision) {
  return {quantize(color.b, precision), quantize(color.g, precision), quantize(color.r, precision),
          quantize(color.a, precision)};
}

Color load_pixel(Format format, const uint8_t* pixel) {
  const FormatInfo& layout = info(format);
  const auto channel = [&](Channel index) {
    const BitField field = layout.channels[index];
    return field.bits == 0 ? 1.0F : decode_channel(layout, field, pixel);
  };
  if (format == Format::kA8) return {0, 0, 0, channel(kAlpha)};
  if (format == Format::kL8) return {channel(kRed), channel(kRed), channel(kRed), 1};
  return {channel(kRed), channel(kGreen), channel(kBlue), channel(kAlpha)};
}

void store_pixel(Format format, const Color& color, uint8_t* pixel) {
  const FormatInfo& layout = info(format);
  const std::array<float, 4> values = {color.b, color.g, color.r, color.a};
  for (size_t channel = 0; channel < 4; ++channel) {
    const BitField field = layout.channels[channel];
    write_field(pixel, field,
                layout.is_float() ? quantize(values[channel], layout.precision)
                                  : unorm_from_float(values[channel], field.max()));
  }
  write_field(pixel, layout.padding, layout.padding.max());
}

}  // namespace ropsim
