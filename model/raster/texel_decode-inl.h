// From stored texels to floats. Compiled once for each instruction set.
#if defined(ROPSIM_RASTER_TEXEL_DECODE_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef ROPSIM_RASTER_TEXEL_DECODE_INL_H
#undef ROPSIM_RASTER_TEXEL_DECODE_INL_H
#else
#define ROPSIM_RASTER_TEXEL_DECODE_INL_H
#endif

#include "ropsim/core/half-inl.h"
#include "ropsim/core/srgb.h"
#include "ropsim/raster/simd-inl.h"
#include "ropsim/raster/texture.h"

HWY_BEFORE_NAMESPACE();
namespace ropsim::raster::HWY_NAMESPACE {

inline const float* srgb_table() {
  static const auto table = [] {
    std::array<float, 256> linear{};
    for (size_t code = 0; code < 256; ++code) linear[code] = srgb_decode(code) / 65535.0F;
    return linear;
  }();
  return table.data();
}

/// `srgb` is null, or the table to decode 8-bit codes with.
template <TexelStorage kStorage>
HWY_INLINE Floats decode_channel(Ints word, int channel, const float* srgb) {
  if constexpr (kStorage == TexelStorage::kArgb8) {
    const Ints code = bit_field(word, channel == 3 ? 24 : 16 - 8 * channel, 8);
    if (srgb != nullptr && channel != 3) return hn::GatherIndex(kFloat, srgb, code);
    return to_float(code) * splat(1.0F / 255);
  } else if constexpr (kStorage == TexelStorage::kHalf4) {
    return simd::HWY_NAMESPACE::widen_halves(kFloat, hn::ShiftRightSame(word, 16 * (channel % 2)));
  } else if constexpr (kStorage == TexelStorage::kUnorm10) {
    if (channel == 3) return to_float(bit_field(word, 30, 2)) / splat(3.0F);
    return to_float(bit_field(word, 20 - 10 * channel, 10)) / splat(1023.0F);
  } else if constexpr (kStorage == TexelStorage::kSnorm8) {
    const Ints code = hn::ShiftRight<24>(hn::ShiftLeftSame(word, 24 - 8 * channel));
    return to_float(hn::Max(code, splat(-127))) / splat(127.0F);
  } else {
    return as_floats(word);
  }
}

}  // namespace ropsim::raster::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
