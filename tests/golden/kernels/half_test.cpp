#include <gtest/gtest.h>

#include <bit>
#include <cmath>
#include <numeric>
#include <vector>

// clang-format off
#include "ropsim/base/simd_targets.h"
// Those of the kernels and those of texture sampling.
#undef HWY_DISABLED_TARGETS
#define HWY_DISABLED_TARGETS (~(HWY_AVX3 | HWY_AVX2 | HWY_SSE4 | HWY_NEON | HWY_EMU128))
#if defined(__GNUC__) && !defined(__clang__) && __GNUC__ < 13
#pragma GCC diagnostic ignored "-Wuninitialized"
#pragma GCC diagnostic ignored "-Wmaybe-uninitialized"
#endif
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "tests/golden/kernels/half_test.cpp"
#include <hwy/foreach_target.h>
#include "ropsim/core/half-inl.h"
// clang-format on

HWY_BEFORE_NAMESPACE();
namespace ropsim::simd::HWY_NAMESPACE {
namespace {

void widen_all(const std::vector<uint32_t>& halves, std::vector<float>& values) {
  const hn::CappedTag<float, 16> floats;
  const hn::RebindToUnsigned<decltype(floats)> words;
  for (size_t i = 0; i < halves.size(); i += hn::Lanes(floats))
    hn::StoreU(widen_halves(floats, hn::LoadU(words, &halves[i])), floats, &values[i]);
}

}  // namespace
}  // namespace ropsim::simd::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace ropsim::simd {

HWY_EXPORT(widen_all);

TEST(HalfWidening, EveryHalfEqualsTheScalarOnEveryTarget) {
  std::vector<uint32_t> halves(65536);
  std::iota(halves.begin(), halves.end(), 0xA5C30000);
  for (const auto target : hwy::SupportedAndGeneratedTargets()) {
    hwy::SetSupportedTargetsForTest(target);
    std::vector<float> values(halves.size());
    HWY_DYNAMIC_DISPATCH(widen_all)(halves, values);
    hwy::SetSupportedTargetsForTest(0);
    for (uint32_t half = 0; half < halves.size(); ++half) {
      const float expected = float_from_half(half);
      const uint32_t quiet = std::isnan(expected) ? 1U << 22 : 0;
      ASSERT_EQ(std::bit_cast<uint32_t>(values[half]) | quiet,
                std::bit_cast<uint32_t>(expected) | quiet)
          << half << " on " << hwy::TargetName(target);
    }
  }
}

}  // namespace ropsim::simd
#endif
