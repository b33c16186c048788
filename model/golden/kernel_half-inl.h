// 16-bit floats in vectors of 32-bit ones. Highway's own conversions differ between processors in
// rounding, infinities and NaNs. Compiled once for each instruction set.
#if defined(ROPSIM_GOLDEN_KERNEL_HALF_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef ROPSIM_GOLDEN_KERNEL_HALF_INL_H
#undef ROPSIM_GOLDEN_KERNEL_HALF_INL_H
#else
#define ROPSIM_GOLDEN_KERNEL_HALF_INL_H
#endif

#include "ropsim/core/half-inl.h"
#include "ropsim/golden/kernel_quads-inl.h"

HWY_BEFORE_NAMESPACE();
namespace ropsim::kernel::HWY_NAMESPACE {

// Floats travel as their bits, so that shuffles and masks apply to them as to integers.

inline constexpr uint32_t kFloatSign = 0x80000000;
inline constexpr uint32_t kFloatInfinity = 0x7F800000;
inline constexpr uint32_t kExponentBiasGap = (127 - 15) << 23;
inline constexpr uint32_t kLeastNormalHalf = (127 - 14) << 23;
inline constexpr int kExtraFractionBits = 13;

HWY_INLINE Floats as_floats(Pixels bits) { return hn::BitCast(kFloats, bits); }
HWY_INLINE Pixels as_bits(Floats value) { return hn::BitCast(kPixels, value); }

HWY_INLINE Pixels magnitude(Pixels bits) { return bits & splat(~kFloatSign); }
HWY_INLINE Pixels is_nan(Pixels bits) { return is_below(splat(kFloatInfinity), magnitude(bits)); }

inline constexpr hn::Rebind<uint16_t, decltype(kPixels)> kHalfBits;
inline constexpr hn::Rebind<hwy::float16_t, decltype(kPixels)> kHalves;

HWY_INLINE Pixels widen_halves(Pixels halves) {
  return as_bits(simd::HWY_NAMESPACE::widen_halves(kFloats, halves));
}

/// Adds what makes the extra fraction bits carry when they round up, to nearest even.
HWY_INLINE Pixels bias_for_rounding(Pixels bits) {
  return bits + splat((1 << (kExtraFractionBits - 1)) - 1) +
         (hn::ShiftRight<kExtraFractionBits>(bits) & splat(1));
}

/// To nearest even. Every NaN gives kHalfNan.
HWY_INLINE Pixels narrow_to_halves(Pixels bits) {
  if constexpr (simd::HWY_NAMESPACE::kConvertsHalves) {
    const auto halves = hn::BitCast(kHalfBits, hn::DemoteTo(kHalves, as_floats(bits)));
    return choose_bytes(is_nan(bits), splat(kHalfNan), hn::PromoteTo(kPixels, halves));
  }
  const Pixels size = magnitude(bits);
  const Pixels normal =
      hn::Min(hn::ShiftRight<kExtraFractionBits>(bias_for_rounding(size) - splat(kExponentBiasGap)),
              splat(kHalfInfinity));
  // The last bit of 0.5 is worth the least denormal, so this addition does the rounding.
  const Floats aligner = hn::Set(kFloats, 0.5F);
  const Pixels denormal = as_bits(as_floats(size) + aligner) - as_bits(aligner);
  const Pixels half = choose_bytes(is_below(size, splat(kLeastNormalHalf)), denormal, normal);
  return choose_bytes(is_nan(bits), splat(kHalfNan), half | hn::ShiftRight<16>(bits ^ size));
}

/// 1 - value, rounded to a half. It is never denormal and never overflows, and a float has enough
/// bits for its own rounding of a sum of halves not to matter.
HWY_INLINE Pixels invert_half(Pixels value) {
  const Pixels difference = as_bits(hn::Set(kFloats, 1) - as_floats(value));
  return bias_for_rounding(difference) & splat(~0U << kExtraFractionBits);
}

/// a + b, rounded to the neighbour whose last bit is odd if it is not exact. Rounding that to a
/// half gives the same as rounding the exact sum. The error is from Knuth's two-sum.
HWY_INLINE Pixels add_to_odd(Floats a, Floats b) {
  const Floats sum = a + b;
  const Floats b_part = sum - a;
  const Floats error = (a - (sum - b_part)) + (b - b_part);
  const Pixels is_inexact = as_bits(hn::VecFromMask(kFloats, hn::Abs(error) > hn::Zero(kFloats)));
  const Pixels last_bit = is_inexact & splat(1);
  const Pixels went_outward = hn::ShiftRight<31>(as_bits(error) ^ as_bits(sum));
  return (as_bits(sum) - (went_outward & last_bit)) | last_bit;
}

/// The lesser, or where `takes_max` the greater. A NaN gives way, and -0 is below +0.
HWY_INLINE Pixels extreme_half(Pixels a, Pixels b, Pixels takes_max) {
  const auto order = [](Pixels bits)
                         HWY_ATTR { return bits ^ hn::ShiftRight<1>(is_negative(bits)); };
  const Pixels prefers_a = is_below(order(a), order(b)) ^ takes_max;
  return choose_bytes(hn::AndNot(is_nan(a), prefers_a) | is_nan(b), a, b);
}

}  // namespace ropsim::kernel::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
