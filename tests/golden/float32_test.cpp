#include <gmpxx.h>
#include <gtest/gtest.h>

#include <bit>
#include <cmath>
#include <random>

#include "ropsim/golden/reference.h"
#include "ropsim/golden/reference_float.h"

namespace ropsim {
namespace {

constexpr uint32_t kSignBit = 0x80000000, kInfinite = 0x7F800000;

/// 2^128 for the code of infinity.
mpq_class fraction_of(uint32_t code) {
  const int field = static_cast<int>(code >> 23 & 255);
  const double size =
      std::ldexp((code & 0x7FFFFF) + (field != 0 ? 0x800000 : 0), std::max(field, 1) - 150);
  return (code & kSignBit) != 0 ? -size : size;
}

uint32_t nearest_float(const mpq_class& value) {
  const mpq_class size = abs(value);
  uint32_t code = 0;
  for (uint32_t bit = 1U << 30; bit != 0; bit /= 2) {
    if ((code | bit) <= kInfinite && fraction_of(code | bit) <= size) code |= bit;
  }
  if (code < kInfinite) {
    const int side = cmp(2 * size, fraction_of(code) + fraction_of(code + 1));
    if (side > 0 || (side == 0 && code % 2 == 1)) ++code;
  }
  return value < 0 ? code | kSignBit : code;
}

/// Short significands make ties and cancellations likely.
uint32_t finite_float(std::mt19937& random) {
  const uint32_t field = std::array<uint32_t, 4>{
      0, static_cast<uint32_t>(random() % 255), static_cast<uint32_t>(125 + random() % 5),
      static_cast<uint32_t>(100 + random() % 30)}[random() % 8 % 4];
  const uint32_t mask = std::array<uint32_t, 3>{0x7FFFFF, 0x400003, 0}[random() % 3];
  return (random() & (kSignBit | mask)) | field << 23;
}

TEST(Float32Blend, RoundsTheExactSumOnce) {
  std::mt19937 random(1);
  for (int round = 0; round < 10000; ++round) {
    std::array<uint32_t, 4> in{};
    for (uint32_t& code : in) code = finite_float(random);
    const auto op = static_cast<BlendOp>(1 + round % 3);
    const mpq_class left = fraction_of(in[0]) * fraction_of(in[1]);
    const mpq_class right = fraction_of(in[2]) * fraction_of(in[3]);
    const mpq_class sum = op == BlendOp::kAdd        ? mpq_class(left + right)
                          : op == BlendOp::kSubtract ? mpq_class(left - right)
                                                     : mpq_class(right - left);
    // Fractions have no negative zero.
    const uint32_t result = reference::kFp32.blend(op, in[0], in[1], in[2], in[3]);
    ASSERT_EQ(sum == 0 ? result & ~kSignBit : result, nearest_float(sum)) << round;
    ASSERT_EQ(reference::kFp32.invert(in[0]), nearest_float(1 - fraction_of(in[0]))) << round;
  }
}

TEST(Float32Blend, SpecialValuesBehaveAsTheProcessorsDo) {
  const std::array<float, 7> values = {0.0F, -0.0F, 1, -2, INFINITY, -INFINITY, -NAN};
  for (size_t i = 0; i < 7UL * 7 * 7 * 7; ++i) {
    const auto value = [&](size_t place) { return values[i / place % 7]; };
    const auto code = [&](size_t place) { return std::bit_cast<uint32_t>(value(place)); };
    const float sum = value(1) * value(7) - value(49) * value(343);
    ASSERT_EQ(reference::kFp32.blend(BlendOp::kSubtract, code(1), code(7), code(49), code(343)),
              std::isnan(sum) ? 0x7FC00000 : std::bit_cast<uint32_t>(sum))
        << i;
  }
}

TEST(Float32Blend, NeedsItsCapAndReadsAMissingAlphaAsOne) {
  RegisterFile registers;
  registers.write(Reg::kColorFormat, static_cast<uint32_t>(Format::kR32F));
  registers.write(Reg::kAlphaBlendEnable, 1);
  registers.write(Reg::kSrcBlend, static_cast<uint32_t>(BlendFactor::kDestAlpha));
  registers.write(Reg::kDestBlend, static_cast<uint32_t>(BlendFactor::kInvSrcAlpha));
  const auto blended = [&](const Caps& caps) {
    float stored = 8;
    reference::write_color(resolve_state(registers, caps).color,
                           quantize({3, 0, 0, 0.25F}, Precision::kFloat32), 0, 0,
                           reinterpret_cast<uint8_t*>(&stored));
    return stored;
  };
  EXPECT_EQ(blended({}), 3);
  EXPECT_EQ(blended({.format = kFormatFloat32Blend}), 3 + 8 * 0.75F);
}

}  // namespace
}  // namespace ropsim
