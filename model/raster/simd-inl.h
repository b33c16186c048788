// Vector helpers, compiled once for each instruction set. They use only operations that give the
// same bits everywhere: NaN goes through clamp() before Min or Max, and nothing is fused or
// approximate.
#if defined(ROPSIM_RASTER_SIMD_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef ROPSIM_RASTER_SIMD_INL_H
#undef ROPSIM_RASTER_SIMD_INL_H
#else
#define ROPSIM_RASTER_SIMD_INL_H
#endif

#include <hwy/highway.h>

#include <array>
#include <limits>

HWY_BEFORE_NAMESPACE();
namespace ropsim::raster::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

inline constexpr hn::CappedTag<float, 16> kFloat;
inline constexpr hn::CappedTag<int32_t, 16> kInt;
inline constexpr size_t kLanes = hn::MaxLanes(kFloat);
static_assert(kLanes % 4 == 0, "a vector holds whole quads");

using Floats = hn::Vec<decltype(kFloat)>;
using Ints = hn::Vec<decltype(kInt)>;
using FloatMask = hn::Mask<decltype(kFloat)>;

HWY_INLINE Floats splat(float value) { return hn::Set(kFloat, value); }
HWY_INLINE Ints splat(int32_t value) { return hn::Set(kInt, value); }
HWY_INLINE Floats load(const float* from) { return hn::LoadU(kFloat, from); }
HWY_INLINE Ints load(const int32_t* from) { return hn::LoadU(kInt, from); }
HWY_INLINE void store(Floats value, float* to) { hn::StoreU(value, kFloat, to); }
HWY_INLINE void store(Ints value, int32_t* to) { hn::StoreU(value, kInt, to); }
HWY_INLINE Floats to_float(Ints value) { return hn::ConvertTo(kFloat, value); }
HWY_INLINE Floats as_floats(Ints bits) { return hn::BitCast(kFloat, bits); }
HWY_INLINE Ints as_ints(Floats value) { return hn::BitCast(kInt, value); }

/// Bit i is set if lane i is true.
HWY_INLINE uint16_t lane_bits(hn::Mask<decltype(kInt)> mask) {
  std::array<uint8_t, 8> bits{};
  hn::StoreMaskBits(kInt, mask, bits.data());
  return bits[0] | bits[1] << 8;
}

/// The bits of a word from `low` up, `count` of them.
HWY_INLINE Ints bit_field(Ints word, int low, int count) {
  return hn::ShiftRightSame(word, low) & splat((1 << count) - 1);
}

/// For a divisor that may be zero, by which Highway 1.2's portable target divides to zero.
HWY_INLINE Floats divide(Floats a, Floats b) {
#if HWY_TARGET == HWY_EMU128
  const Floats infinity = hn::Or(b, splat(std::numeric_limits<float>::infinity()));
  return hn::IfThenElse(b == splat(0.0F), a * infinity, a / b);
#else
  return a / b;
#endif
}

/// NaN becomes `low`.
HWY_INLINE Floats clamp(Floats value, Floats low, Floats high) {
#if HWY_TARGET == HWY_AVX3 || HWY_TARGET == HWY_AVX2 || HWY_TARGET == HWY_SSE4
  return hn::Min(hn::Max(value, low), high);  // MAXPS is defined as the expression below.
#else
  return hn::Min(hn::IfThenElse(value > low, value, low), high);
#endif
}

HWY_INLINE Floats saturate(Floats value) { return clamp(value, splat(0.0F), splat(1.0F)); }

/// Adding this leaves the nearest integer, ties to even, in a float's low bits.
inline constexpr float kRounder = 0x1.4p23F;

/// For -2^21 to 2^22 and a little more.
HWY_INLINE Ints nearest_int(Floats value) {
  return hn::BitCast(kInt, value + splat(kRounder)) - hn::BitCast(kInt, splat(kRounder));
}

inline void fill(size_t pixels, float* output, float value) {
  HWY_UNROLL(4)
  for (size_t i = 0; i < pixels; i += kLanes) store(splat(value), output + i);
}

}  // namespace ropsim::raster::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
