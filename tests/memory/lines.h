#pragma once

#include <cstring>
#include <vector>

#include "ropsim/base/random.h"
#include "ropsim/memory/line_codec.h"

// Cache lines for the tests of the codecs.
namespace ropsim {

using Bytes = std::vector<uint8_t>;

/// Each pixel is the top bytes of value(x, y, sample).
template <typename Value>
Bytes depth_line(size_t bytes, LineShape shape, Value value) {
  Bytes line(bytes);
  for (uint32_t pixel = 0; pixel < bytes / shape.pixel_bytes; ++pixel) {
    const uint32_t z_order = pixel / 4 / shape.samples * 4 + pixel % 4;
    uint32_t x = 0;
    uint32_t y = 0;
    for (uint32_t bit = 0; bit < 5; ++bit) {
      x |= (z_order >> 2 * bit & 1) << bit;
      y |= (z_order >> (2 * bit + 1) & 1) << bit;
    }
    const uint32_t stored = static_cast<uint32_t>(value(x, y, pixel / 4 % shape.samples)) >>
                            (32 - 8 * shape.pixel_bytes);
    std::memcpy(&line[size_t{pixel} * shape.pixel_bytes], &stored, shape.pixel_bytes);
  }
  return line;
}

/// Two planes that meet, with noise and stencils of any strength.
inline Bytes random_depth_line(Random& random, size_t bytes, LineShape shape) {
  const auto some_bits = [&] {
    return static_cast<uint32_t>(static_cast<int32_t>(random.bits()) >> random.below(32));
  };
  const uint32_t corner = random.pick({0U, ~0U, random.bits()});
  const uint32_t dx = some_bits();
  const uint32_t dy = some_bits();
  const uint32_t step = random.percent(50) ? some_bits() : 0;
  const uint32_t noise = random.percent(50) ? ~0U >> random.below(32) : 0;
  const uint32_t stencil_changes = random.pick({0U, 3U, 100U});
  uint32_t stencil = random.pick({0U, random.below(256)});
  return depth_line(bytes, shape, [&](uint32_t x, uint32_t y, uint32_t sample) {
    if (random.percent(stencil_changes)) stencil = random.below(256);
    const uint32_t depth = corner + dx * x + dy * y + dx / 8 * sample + (x > y ? step : 0);
    return ((depth + (random.bits() & noise)) & ~0xFFU) | stencil;
  });
}

/// Most samples repeat an earlier one of their pixel.
inline Bytes random_color_line(Random& random, size_t bytes, LineShape shape) {
  const uint32_t new_colors = random.pick({0U, 5U, 40U, 100U});
  Bytes line(bytes);
  for (size_t at = 0; at < bytes; at += shape.pixel_bytes) {
    const uint32_t sample = at / shape.run_bytes() % shape.samples;
    if (sample == 0) {
      for (size_t i = 0; i < shape.pixel_bytes; ++i) line[at + i] = random.below(256);
      continue;
    }
    const size_t back = size_t{random.between(1, sample)} * shape.run_bytes();
    std::memcpy(&line[at], &line[at - back], shape.pixel_bytes);
    if (random.percent(new_colors))
      line[at + random.below(shape.pixel_bytes)] ^= 1 << random.below(8);
  }
  return line;
}

}  // namespace ropsim
