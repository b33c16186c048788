#include "ropsim/golden/reference_float.h"

#include <algorithm>
#include <bit>

namespace ropsim::reference {

/// If it is finite, its size is significand * 2^exponent.
struct FloatFormat::Product {
  bool negative;
  bool infinite;
  bool nan;
  uint64_t significand;  // Below 2^48.
  int exponent;
};

uint32_t FloatFormat::blend(BlendOp op, uint32_t source, uint32_t source_factor,
                            uint32_t destination, uint32_t destination_factor) const {
  if (op == BlendOp::kMin) return min(source, destination);
  if (op == BlendOp::kMax) return max(source, destination);
  return add(multiply(source, source_factor, op == BlendOp::kRevSubtract),
             multiply(destination, destination_factor, op == BlendOp::kSubtract));
}

uint32_t FloatFormat::invert(uint32_t value) const {
  return blend(BlendOp::kSubtract, one(), one(), value, one());
}

uint32_t FloatFormat::round(__uint128_t significand, int exponent) const {
  const auto high = static_cast<uint64_t>(significand >> 64);
  const int width = high != 0 ? 128 - std::countl_zero(high)
                              : 64 - std::countl_zero(static_cast<uint64_t>(significand));
  const int least_place = 1 - bias_ - fraction_bits_;
  const int last_place = std::max(exponent + width - 1 - fraction_bits_, least_place);
  const int shift = last_place - exponent;
  if (shift > width) return 0;
  auto kept = static_cast<uint64_t>(shift > 0 ? significand >> shift : significand << -shift);
  if (shift > 0) {
    const __uint128_t remainder = significand - (__uint128_t{kept} << shift);
    const __uint128_t tie = __uint128_t{1} << (shift - 1);
    if (remainder > tie || (remainder == tie && kept % 2 == 1)) ++kept;
  }
  // The leading one, and any carry out of it, adds itself to the exponent field.
  const uint64_t bits = (static_cast<uint64_t>(last_place - least_place) << fraction_bits_) + kept;
  return static_cast<uint32_t>(std::min<uint64_t>(bits, infinity_));
}

uint32_t FloatFormat::choose(uint32_t a, uint32_t b, bool prefer_a) const {
  if (is_nan(a)) return is_nan(b) ? nan() : b;
  return is_nan(b) || prefer_a ? a : b;
}

FloatFormat::Product FloatFormat::multiply(uint32_t a, uint32_t b, bool negated) const {
  const bool infinite = magnitude(a) == infinity_ || magnitude(b) == infinity_;
  const bool has_zero = magnitude(a) == 0 || magnitude(b) == 0;
  Product product{(((a ^ b) & sign_) != 0) != negated, infinite,
                  is_nan(a) || is_nan(b) || (infinite && has_zero), 1, 0};
  for (const uint32_t size : {magnitude(a), magnitude(b)}) {
    // A denormal has no leading one, and the exponent of the least normal number.
    const uint32_t field = std::max(size >> fraction_bits_, 1U);
    product.significand *= size - ((field - 1) << fraction_bits_);
    product.exponent += static_cast<int>(field) - bias_ - fraction_bits_;
  }
  return product;
}

uint32_t FloatFormat::add(const Product& left, const Product& right) const {
  const bool opposite_infinities =
      left.infinite && right.infinite && left.negative != right.negative;
  if (left.nan || right.nan || opposite_infinities) return nan();
  if (left.infinite || right.infinite)
    return infinity_ | ((left.infinite ? left : right).negative ? sign_ : 0);

  const bool left_leads =
      right.significand == 0 || (left.significand != 0 && left.exponent >= right.exponent);
  const Product& high = left_leads ? left : right;
  const Product& low = left_leads ? right : left;
  // A term further down than this lies below every bit of the other and below the place that is
  // rounded, so only its sign counts. The leading term is never a product of two denormals then,
  // and has at least 24 bits.
  constexpr int kWidestGap = 64;
  const int gap = low.significand == 0 ? 0 : std::min(high.exponent - low.exponent, kWidestGap);
  const auto value = [](const Product& term) {
    return term.negative ? -__int128_t{term.significand} : __int128_t{term.significand};
  };
  const __int128_t sum = value(high) * (__int128_t{1} << gap) + value(low);
  if (sum == 0) return left.negative && right.negative ? sign_ : 0;
  return (sum < 0 ? sign_ : 0) | round(sum < 0 ? -sum : sum, high.exponent - gap);
}

}  // namespace ropsim::reference
