#include "tb/check/random/values.h"

#include <algorithm>
#include <bit>

namespace ropsim::random {

Values::Values(Random& random) : random_(random) {
  for (uint8_t& pivot : pivots_) pivot = random_.bits();
}

/// Around a multiple of 1/8, where alpha to coverage takes one more sample.
uint32_t Values::eighth(Precision precision) {
  return nudge(quantize(static_cast<float>(random_.between(1, 7)) / 8, precision));
}

uint32_t Values::nudge(uint32_t value) { return value + random_.pick({0U, 0U, 0U, 1U, ~0U}); }

uint32_t Values::unorm(uint32_t bits) {
  const uint32_t max = BitField{0, static_cast<uint8_t>(bits)}.max();
  switch (random_.below(8)) {
    case 0:
      return random_.pick({0U, max});
    case 1:
      return nudge(random_.pick({0U, max, max / 2})) & max;
    case 2:
    case 3:
      return nudge(rescale_unorm(random_.pick_from(pivots_), 255, max)) & max;
    case 4: {
      // Halfway to the next code of 8 or 10 bits, where rounding to those flips.
      const uint32_t half_step = random_.pick({max / 510, max / 2046});
      const uint32_t pivot = rescale_unorm(random_.pick_from(pivots_), 255, max);
      return nudge(random_.percent(50) ? pivot + half_step : pivot - half_step) & max;
    }
    default:
      return random_.bits() & max;
  }
}

uint16_t Values::half() {
  const uint32_t sign = random_.percent(20) ? kHalfSign : 0;
  switch (random_.below(8)) {
    case 0:
      return sign | nudge(random_.pick<uint16_t>(
                        {0, 0x0400, 0x3800, kHalfOne, 0x4000, kHalfInfinity, kHalfNan}));
    case 1:
      return sign | nudge(half_from_float(static_cast<float>(byte()) / 255));
    case 2:
      return sign | half_from_float(static_cast<float>(random_.pick_from(pivots_)) / 255);
    // Few significant bits make for ties and for cancellation.
    case 3: {
      const uint32_t exponent = random_.below(31);
      return sign | exponent << 10 |
             random_.pick({0U, 1U, 2U, 3U, 0x200U, 0x201U, 0x100U, 0x20U, 0x3FFU});
    }
    case 4:
      return random_.bits();
    default:
      return sign | random_.between(0x2C00, 0x4400);
  }
}

uint32_t Values::single() {
  const uint32_t sign = random_.percent(15) ? 1U << 31 : 0;
  switch (random_.below(4)) {
    case 0:
      return sign | nudge(random_.pick({0U, 0x800000U, 0x3F800000U, 0x7F800000U, 0x7FC00000U}));
    case 1:
      return random_.bits();
    default:
      return sign | nudge(std::bit_cast<uint32_t>(static_cast<float>(byte()) / 255));
  }
}

uint32_t Values::channel(Precision precision) {
  switch (precision) {
    case Precision::kUnorm8:
      return unorm(8);
    case Precision::kUnorm16:
      return unorm(16);
    case Precision::kFloat16:
      return half();
    case Precision::kFloat32:
      break;
  }
  return single();
}

Channels Values::color(Precision precision) {
  return {channel(precision), channel(precision), channel(precision),
          random_.percent(6) ? eighth(precision) : channel(precision)};
}

float Values::real() {
  return random_.percent(10) ? random_.pick({-1.0F, 2.5F}) : static_cast<float>(byte()) / 255;
}

void Values::fill(Image& image) {
  const FormatInfo& format = info(image.desc.format);
  for (size_t offset = 0; offset < image.bytes.size(); offset += format.bytes) {
    uint8_t* pixel = &image.bytes[offset];
    if (format.depth_bits == 24) {
      write_field(pixel, {0, 8}, byte());
      write_field(pixel, {8, 24}, unorm(24));
    } else if (format.is_depth()) {
      write_field(pixel, {0, 16}, unorm(16));
    }
    for (const BitField field : format.channels) {
      if (field.bits != 0)
        write_field(pixel, field,
                    format.is_float() ? channel(format.precision) : unorm(field.bits));
    }
    write_field(pixel, format.padding, random_.bits());
  }
  if (image.desc.samples > 1) relate_samples(image);
}

/// Equal samples are what codecs pack, and related ones what a resolve must round with care.
void Values::relate_samples(Image& image) {
  const FormatInfo& format = info(image.desc.format);
  const size_t plane = image.offset(0, image.desc.height);
  const uint32_t flat_percent = random_.pick({10U, 40U, 95U});
  for (size_t first = 0; first < plane; first += format.bytes) {
    const bool is_flat = random_.percent(flat_percent);
    if (!is_flat && random_.percent(40)) continue;
    for (size_t offset = first + plane; offset < image.bytes.size(); offset += plane) {
      uint8_t* pixel = &image.bytes[offset];
      std::copy_n(&image.bytes[first], format.bytes, pixel);
      if (is_flat) continue;
      for (const BitField field : format.channels)
        write_field(pixel, field, relative(read_field(pixel, field), format.precision));
    }
  }
}

/// The same value, a neighbour, or for floats its negative or one of another magnitude.
uint32_t Values::relative(uint32_t value, Precision precision) {
  if (precision < Precision::kFloat16 || random_.percent(40)) return nudge(value);
  const bool is_half = precision == Precision::kFloat16;
  const uint32_t fraction_bits = is_half ? 10 : 23;
  const uint32_t exponent = value >> fraction_bits & (is_half ? 31 : 255);
  if (random_.percent(50))
    value -= std::min(exponent, random_.below(is_half ? 16 : 46)) << fraction_bits;
  return random_.percent(50) ? value ^ (is_half ? kHalfSign : 1U << 31) : value;
}

}  // namespace ropsim::random
