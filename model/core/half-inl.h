// float_from_half() for vectors, which texture sampling and the blender's kernels share. Compiled
// once for each instruction set.
#if defined(ROPSIM_CORE_HALF_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef ROPSIM_CORE_HALF_INL_H
#undef ROPSIM_CORE_HALF_INL_H
#else
#define ROPSIM_CORE_HALF_INL_H
#endif

#include <hwy/highway.h>

#include "ropsim/core/color.h"

HWY_BEFORE_NAMESPACE();
namespace ropsim::simd::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

/// The processor converts halves. Highway's own code for that knows no infinity.
inline constexpr bool kConvertsHalves = HWY_TARGET == HWY_AVX2 || HWY_TARGET == HWY_AVX3;

/// Takes the low 16 bits of each 32-bit lane, and is exact. A NaN may come out quiet.
template <typename FloatTag, typename Lanes>
HWY_INLINE hn::Vec<FloatTag> widen_halves(FloatTag floats, Lanes lanes) {
  if constexpr (kConvertsHalves) {
    const auto words = hn::BitCast(hn::RebindToUnsigned<FloatTag>(), lanes);
    const auto halves = hn::TruncateTo(hn::Rebind<uint16_t, FloatTag>(), words);
    return hn::PromoteTo(floats, hn::BitCast(hn::Rebind<hwy::float16_t, FloatTag>(), halves));
  } else {
    const hn::RebindToSigned<FloatTag> ints;
    const auto halves = hn::BitCast(ints, lanes);
    const auto size = halves & hn::Set(ints, kHalfSign - 1);
    const auto normal = hn::ShiftLeft<13>(size) + hn::Set(ints, (127 - 15) << 23);
    const auto denormal =
        hn::BitCast(ints, hn::ConvertTo(floats, size) * hn::Set(floats, 0x1p-24F));
    const auto wide = hn::IfThenElse(size < hn::Set(ints, 1024), denormal,
                                     hn::IfThenElse(size < hn::Set(ints, kHalfInfinity), normal,
                                                    normal | hn::Set(ints, 255 << 23)));
    return hn::BitCast(floats, wide | hn::ShiftLeft<16>(halves & hn::Set(ints, kHalfSign)));
  }
}

}  // namespace ropsim::simd::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
