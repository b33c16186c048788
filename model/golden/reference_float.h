#pragma once

#include <cstdint>

#include "ropsim/core/render_state.h"

namespace ropsim::reference {

/// The blender's arithmetic on IEEE numbers, which it takes and gives as their bits. It works on
/// integers alone. A NaN result is always the positive quiet NaN with no other bit set.
class FloatFormat {
 public:
  constexpr FloatFormat(int exponent_bits, int fraction_bits)
      : fraction_bits_(fraction_bits),
        bias_((1 << (exponent_bits - 1)) - 1),
        sign_(1U << (exponent_bits + fraction_bits)),
        infinity_(sign_ - (1U << fraction_bits)) {}

  constexpr uint32_t one() const { return static_cast<uint32_t>(bias_) << fraction_bits_; }

  /// S*Fs op D*Fd with exact products and one rounding, to nearest even.
  uint32_t blend(BlendOp op, uint32_t source, uint32_t source_factor, uint32_t destination,
                 uint32_t destination_factor) const;
  /// 1 - value, rounded to nearest even.
  uint32_t invert(uint32_t value) const;
  /// A NaN gives way to the other operand, and -0 is below +0.
  uint32_t min(uint32_t a, uint32_t b) const { return choose(a, b, order(a) < order(b)); }
  uint32_t max(uint32_t a, uint32_t b) const { return choose(a, b, order(a) > order(b)); }
  /// significand * 2^exponent, to nearest even. The significand is not 0, and is below 2^120.
  uint32_t round(__uint128_t significand, int exponent) const;

 private:
  struct Product;

  uint32_t nan() const { return infinity_ | 1U << (fraction_bits_ - 1); }
  uint32_t magnitude(uint32_t bits) const { return bits & (sign_ - 1); }
  bool is_nan(uint32_t bits) const { return magnitude(bits) > infinity_; }
  int64_t order(uint32_t bits) const {
    return (bits & sign_) != 0 ? -1 - int64_t{magnitude(bits)} : int64_t{bits};
  }
  uint32_t choose(uint32_t a, uint32_t b, bool prefer_a) const;
  Product multiply(uint32_t a, uint32_t b, bool negated) const;
  uint32_t add(const Product& left, const Product& right) const;

  int fraction_bits_;
  int bias_;
  uint32_t sign_;
  uint32_t infinity_;
};

inline constexpr FloatFormat kFp16(5, 10);
inline constexpr FloatFormat kFp32(8, 23);

}  // namespace ropsim::reference
