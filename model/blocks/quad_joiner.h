#pragma once

#include <array>
#include <bit>

#include "ropsim/core/pipe_state.h"

namespace ropsim {

/// The colours of a quad's four pixels, in a row: one word of them at 8 bits, two at 16 and four
/// at 32.
using WholeColors = std::array<Word, 4>;

/// A quad with all its pixels, however wide their colours are.
struct WholeQuad {
  QuadHeader header;
  SampleCoverage coverage = 0;  ///< Before the sample mask. With one sample, the header's mask.
  std::array<Word, kMaxSamples> depths{};
  std::array<WholeColors, kMaxColorOutputs> colors{};
};

/// The pixels in each of the parts that the interpolator joins for this work, or 4 if it joins
/// none. It leaves the parts alone where each is a blender's whole load for every written target.
uint32_t joined_part_pixels(const RegisterFile& registers, const PipeState& state);

/// Whether `next` continues the quad that has come as far as `before`, which is not empty.
constexpr bool is_later_part(const QuadHeader& before, const QuadHeader& next,
                             uint32_t part_pixels) {
  const uint32_t last_pixel = (std::bit_width(before.mask) - 1) | (part_pixels - 1);
  return part_pixels != 4 && next.setups == 0 && next.x == before.x && next.y == before.y &&
         next.back_face == before.back_face && next.mask % (2U << last_pixel) == 0;
}

/// Puts a wide quad together again from the parts that a QuadBatch has room for, so that it takes
/// one turn of the interpolator and one depth test. The tlm and rtl engines share it. It depends
/// only on the order of the parts, so a quad stays open from one batch or stream to the next.
class QuadJoiner {
 public:
  /// No quad may be open. `part_pixels` is from joined_part_pixels().
  void begin(const PipeState& state, uint32_t part_pixels);

  bool is_open() const { return is_open_; }
  /// Whether a quad is open, and `next` is no later part of it.
  bool ends_before(const QuadHeader& next) const {
    return is_open_ && !is_later_part(quad_.header, next, part_pixels_);
  }
  /// Takes a covered part, which opens a quad if none is open.
  void add(const QuadBatch& batch, size_t index);
  /// The result is valid until the next add(). What the work has no use for is stale in it.
  const WholeQuad& close() {
    is_open_ = false;
    return quad_;
  }

 private:
  uint32_t part_pixels_ = 4;
  uint32_t depth_samples_ = 0;
  bool has_coverage_ = false;
  uint32_t outputs_ = 0;                                  // A bit for each that is used.
  std::array<uint32_t, kMaxColorOutputs> pixel_lanes_{};  // The 32-bit lanes of one pixel's colour.

  WholeQuad quad_;
  bool is_open_ = false;
};

}  // namespace ropsim
