#include "ropsim/golden/reference_half.h"

#include <algorithm>
#include <bit>

#include "ropsim/core/color.h"
#include "ropsim/golden/reference_float.h"

namespace ropsim::reference {
namespace {

bool is_nan(uint16_t half) { return (half & ~kHalfSign) > kHalfInfinity; }

/// A finite half in units of 2^-24.
int64_t units(uint16_t half) {
  const int exponent = half >> 10 & 31;
  const int64_t fraction = half & 1023;
  const int64_t size = exponent == 0 ? fraction : (1024 + fraction) << (exponent - 1);
  return (half & kHalfSign) != 0 ? -size : size;
}

}  // namespace

uint16_t blend_half(BlendOp op, uint16_t source, uint16_t source_factor, uint16_t destination,
                    uint16_t destination_factor) {
  return kFp16.blend(op, source, source_factor, destination, destination_factor);
}

uint16_t invert_half(uint16_t value) { return kFp16.invert(value); }

uint16_t mean_half(std::span<const uint32_t> values) {
  const auto count = [values](uint32_t half) {
    return static_cast<size_t>(std::count(values.begin(), values.end(), half));
  };
  const bool rises = count(kHalfInfinity) != 0;
  const bool falls = count(kHalfInfinity | kHalfSign) != 0;
  if (std::any_of(values.begin(), values.end(), is_nan) || (rises && falls)) return kHalfNan;
  if (rises || falls) return kHalfInfinity | (falls ? kHalfSign : 0);
  int64_t sum = 0;
  for (const uint32_t value : values) sum += units(value);
  if (sum == 0) return count(kHalfSign) == values.size() ? kHalfSign : 0;
  return (sum < 0 ? kHalfSign : 0) |
         kFp16.round(sum < 0 ? -sum : sum, -24 - std::countr_zero(values.size()));
}

uint16_t min_half(uint16_t a, uint16_t b) { return kFp16.min(a, b); }

uint16_t max_half(uint16_t a, uint16_t b) { return kFp16.max(a, b); }

}  // namespace ropsim::reference
