#pragma once

#include <cstdint>
#include <span>

#include "ropsim/core/color.h"
#include "ropsim/core/pipe_state.h"

// The specification of the unit, a pixel at a time. docs/design/arithmetic.md says the same in
// words.
namespace ropsim::reference {

template <typename Number>
constexpr bool compare(Compare func, Number left, Number right) {
  switch (func) {
    case Compare::kNever:
      return false;
    case Compare::kLess:
      return left < right;
    case Compare::kEqual:
      return left == right;
    case Compare::kLessEqual:
      return left <= right;
    case Compare::kGreater:
      return left > right;
    case Compare::kNotEqual:
      return left != right;
    case Compare::kGreaterEqual:
      return left >= right;
    case Compare::kAlways:
      break;
  }
  return true;
}

/// `alpha` is at the source precision.
bool alpha_test(const AlphaTestState& state, uint32_t alpha);
/// Whether `alpha` is above sample / coverage_samples.
bool alpha_covers(const AlphaTestState& state, uint32_t alpha, uint32_t sample);

struct DepthStencilResult {
  bool stencil_passed = true;  ///< Also outside the depth bounds, where it is not tested.
  bool passed = true;          ///< Both tests.
  uint8_t strobes = 0;         ///< A bit for each byte of the pixel that was written.
};

/// Tests and updates the stored `pixel`, which is only touched if state.accesses().
DepthStencilResult depth_stencil(const DepthStencilState& state, bool back_face, uint32_t depth,
                                 uint8_t* pixel);

/// S*Fs op D*Fd, exact and clamped to 0..one*one. MIN and MAX ignore the factors.
constexpr uint64_t blend_sum(BlendOp op, int64_t one, int64_t source, int64_t source_factor,
                             int64_t destination, int64_t destination_factor) {
  const int64_t left = source * source_factor;
  const int64_t right = destination * destination_factor;
  switch (op) {
    case BlendOp::kAdd:
      return std::min(left + right, one * one);
    case BlendOp::kSubtract:
      return std::max<int64_t>(left - right, 0);
    case BlendOp::kRevSubtract:
      return std::max<int64_t>(right - left, 0);
    case BlendOp::kMin:
      return std::min(source, destination) * one;
    case BlendOp::kMax:
      break;
  }
  return std::max(source, destination) * one;
}

/// One 8-bit channel.
constexpr uint8_t blend_lane(BlendOp op, uint8_t source, uint8_t source_factor, uint8_t destination,
                             uint8_t destination_factor) {
  return (blend_sum(op, 255, source, source_factor, destination, destination_factor) + 127) / 255;
}

/// What a blend multiplies, all at the source precision.
struct BlendTerms {
  Channels source;
  Channels source_factors;
  Channels destination;
  Channels destination_factors;
};

BlendTerms blend_terms(const ColorState& state, const Channels& source,
                       const Channels& second_source, const uint8_t* pixel);

/// Blends `source` into the stored `pixel`, which lies at (x, y), under the write mask.
void write_color(const ColorState& state, const Channels& source, uint32_t x, uint32_t y,
                 uint8_t* pixel);
/// Likewise, with a second source for SRCCOLOR2.
void write_color(const ColorState& state, const Channels& source, const Channels& second_source,
                 uint32_t x, uint32_t y, uint8_t* pixel);

/// Stores the mean of the 2, 4 or 8 stored `samples` of a colour format in `pixel`.
void resolve_pixel(Format format, std::span<const uint8_t* const> samples, uint8_t* pixel);

}  // namespace ropsim::reference
