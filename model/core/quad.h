#pragma once

#include <array>
#include <cstdint>
#include <memory>
#include <utility>

#include "ropsim/core/color.h"

namespace ropsim {

/// 128 bits: the width of the unit's data paths.
using Word = std::array<uint32_t, 4>;
inline constexpr uint32_t kWordBytes = 16;

/// A quad is 2x2 pixels; pixel i lies at (x + i % 2, y + i / 2).
struct QuadHeader {
  uint16_t x = 0;    ///< Even.
  uint16_t y = 0;    ///< Even.
  uint8_t mask = 0;  ///< Bit i covers pixel i. A quad with no coverage only carries `setups`.
  uint8_t back_face =
      0;                ///< 1 for a counter-clockwise triangle, which takes the CCW stencil states.
  uint16_t setups = 0;  ///< Primitives set up since the quad before, for the interpolator's timing.

  bool operator==(const QuadHeader&) const = default;
};

constexpr uint32_t count_pixels(uint32_t mask) { return 0x4332322132212110U >> 4 * mask & 15; }

/// A quad's colours fill one word. Above 8 bits they do not fit, so the quad is sent in parts, each
/// covering one row (16-bit channels) or one pixel (32-bit channels). Empty parts are not sent.
constexpr uint32_t pixels_per_word(Precision precision) {
  return precision == Precision::kUnorm8 ? 4 : precision == Precision::kFloat32 ? 1 : 2;
}

/// Whether one word can carry the pixels of `mask`.
constexpr bool fits_word(uint8_t mask, Precision precision) {
  const uint32_t pixels = pixels_per_word(precision);
  for (uint32_t first = 0; first < 4; first += pixels) {
    if ((mask & ~(((1U << pixels) - 1) << first)) == 0) return true;
  }
  return false;
}

/// Pixel i's colour sits in slot i % pixels_per_word, with its channels in Channel order.
inline Channels source_color(const Word& word, Precision precision, uint32_t pixel) {
  if (precision == Precision::kFloat32) return word;
  if (precision == Precision::kUnorm8) {
    const uint32_t argb = word[pixel];
    return {argb & 255, argb >> 8 & 255, argb >> 16 & 255, argb >> 24};
  }
  const uint32_t low = word[pixel % 2 * 2];
  const uint32_t high = word[pixel % 2 * 2 + 1];
  return {low & 65535, low >> 16, high & 65535, high >> 16};
}

inline void set_source_color(Word& word, Precision precision, uint32_t pixel,
                             const Channels& color) {
  if (precision == Precision::kFloat32) {
    word = color;
  } else if (precision == Precision::kUnorm8) {
    word[pixel] = color[kBlue] | color[kGreen] << 8 | color[kRed] << 16 | color[kAlpha] << 24;
  } else {
    word[pixel % 2 * 2] = color[kBlue] | color[kGreen] << 16;
    word[pixel % 2 * 2 + 1] = color[kRed] | color[kAlpha] << 16;
  }
}

struct QuadBatch {
  static constexpr size_t kCapacity = 256;

  alignas(64) std::array<Word, kCapacity> colors;
  /// Each pixel's depth, as an integer of the depth surface's precision. Higher bits are zero.
  alignas(64) std::array<Word, kCapacity> depths;
  std::array<QuadHeader, kCapacity> headers;
  size_t size = 0;

  bool full() const { return size == kCapacity; }
  void push(const QuadHeader& header, const Word& color, const Word& depth) {
    headers[size] = header;
    colors[size] = color;
    depths[size] = depth;
    ++size;
  }
};

/// What the bound surfaces need from the interpolator. It does not depend on the caps.
struct QuadFormat {
  Precision precision = Precision::kUnorm8;
  uint32_t depth_max = 0;  ///< The code of depth 1. If 0, depths are unused and must be 0.
  uint32_t width = 0;      ///< No covered pixel may lie outside.
  uint32_t height = 0;

  bool operator==(const QuadFormat&) const = default;
};

class QuadStream {
 public:
  virtual ~QuadStream() = default;
  /// The next quads, valid until the next call; null at the end.
  virtual const QuadBatch* next() = 0;
};

/// Set-up primitives, with all that is needed to shade them.
class Primitives {
 public:
  virtual ~Primitives() = default;
  /// The stream may refer to this object.
  virtual std::unique_ptr<QuadStream> rasterize(const QuadFormat& format) const = 0;
};

/// A stream of one batch, which must outlive it.
class SingleBatch final : public QuadStream {
 public:
  explicit SingleBatch(const QuadBatch& batch) : batch_(&batch) {}
  const QuadBatch* next() override { return std::exchange(batch_, nullptr); }

 private:
  const QuadBatch* batch_;
};

}  // namespace ropsim
