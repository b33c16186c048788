#include "ropsim/golden/reference.h"

#include <gtest/gtest.h>

#include <bit>
#include <cstring>

#include "ropsim/base/random.h"
#include "ropsim/core/srgb.h"
#include "ropsim/golden/reference_half.h"
#include "tests/golden/exact_blend.h"

namespace ropsim {
namespace {

using exact::fraction;
using exact::Number;

constexpr std::string_view kLetters = "BGRA";

enum class Mode : uint8_t { kPlain, kDither, kSrgbAfter, kSrgbBefore };

/// One pixel's blend, with random operands.
class Trial {
 public:
  Trial(const std::string& format, Mode mode, Random& random)
      : format_(*format_named(format)),
        mode_(mode),
        layout_(exact::layout_of(format)),
        random_(random) {
    blend_.is_half = format.back() == 'F';
    const bool is_wide =
        mode >= Mode::kSrgbAfter || (layout_.contains('R') && layout_['R'].bits > 8);
    one_ = is_wide ? 65535 : 255;
    constant_ = random.bits();
    for (size_t channel = 0; channel < 4; ++channel) choose_operands(channel);
  }

  void check(const exact::Equation& color, const exact::Equation& alpha, bool separate) {
    const uint32_t x = random_.below(8);
    const uint32_t y = random_.below(8);
    std::array<uint8_t, 8> pixel{};
    std::memcpy(pixel.data(), &stored_, pixel.size());
    reference::write_color(state_for(color, alpha, separate), source_, x, y, pixel.data());
    for (const auto& [letter, field] : layout_) {
      long actual = static_cast<long>(std::bit_cast<uint64_t>(pixel) >> field.shift) & field.max();
      // Fractions have no negative zero; the directed cases test it.
      const auto without_zero_sign = [this](long code) {
        return blend_.is_half && code == 0x8000 ? 0 : code;
      };
      const long expected =
          letter == 'X' ? field.max()
                        : round(blend_.result(letter == 'A' && separate ? alpha : color, letter),
                                letter, x, y);
      ASSERT_EQ(without_zero_sign(actual), without_zero_sign(expected))
          << letter << " of " << describe(state_for(color, alpha, separate));
    }
  }

 private:
  long code_up_to(long max) {
    // Halves stay finite, with room for their inverses.
    if (blend_.is_half)
      return random_.pick({random_.below(0x7B00), random_.between(0x3000, 0x4000)}) |
             random_.pick({0, 0, 0x8000});
    return random_.percent(20) ? random_.pick({0L, 1L, max - 1, max}) : random_.between(0, max);
  }

  void choose_operands(size_t channel) {
    const char letter = kLetters[channel];
    const Number constant = fraction(constant_ >> 8 * channel & 255, 255);
    const long source = source_[channel] = code_up_to(one_);
    blend_.source[letter] = blend_.is_half ? exact::from_half(source) : fraction(source, one_);
    blend_.constant[letter] =
        blend_.is_half ? exact::from_half(exact::half_toward_zero(constant)) : constant;
    if (mode_ == Mode::kSrgbBefore && letter != 'A') {
      blend_.source[letter] =
          fraction(std::lround(exact::linear_to_srgb(static_cast<double>(source) / 65535)), 255);
    }
    blend_.destination[letter] = 1;
    if (!layout_.contains(letter)) return;
    const exact::Field field = layout_[letter];
    const long stored = code_up_to(field.max());
    stored_ |= static_cast<uint64_t>(stored) << field.shift;
    const bool decodes = mode_ == Mode::kSrgbAfter && letter != 'A';
    const Number value = decodes ? Number(exact::srgb_to_linear(static_cast<double>(stored)))
                                 : fraction(stored, field.max());
    blend_.destination[letter] =
        blend_.is_half ? exact::from_half(stored) : fraction(exact::nearest(value * one_), one_);
  }

  long round(const Number& result, char letter, uint32_t x, uint32_t y) const {
    if (blend_.is_half) return exact::half_to_nearest_even(result);
    const Number value = std::clamp<Number>(result, 0, 1);
    const long max = layout_.at(letter).max();
    const long nearest = exact::nearest(value * max);
    if (letter == 'A' || mode_ == Mode::kPlain || mode_ == Mode::kSrgbBefore) return nearest;
    if (mode_ == Mode::kSrgbAfter)
      return std::lround(
          exact::linear_to_srgb(static_cast<double>(exact::nearest(value * 65535)) / 65535));
    if (value == fraction(exact::nearest(fraction(255 * nearest, max)), 255)) return nearest;
    const auto bayer2 = [](uint32_t u, uint32_t v) {
      return std::array{0, 2, 3, 1}[v % 2 * 2 + u % 2];
    };
    return exact::floor_of(value * max +
                           fraction(2 * (4 * bayer2(x, y) + bayer2(x / 2, y / 2)) + 1, 32));
  }

  ColorState state_for(const exact::Equation& color, const exact::Equation& alpha,
                       bool separate) const {
    RegisterFile registers;
    for (const auto& [reg, value] : std::initializer_list<std::pair<Reg, uint32_t>>{
             {Reg::kColorFormat, static_cast<uint32_t>(format_)},
             {Reg::kAlphaBlendEnable, 1},
             {Reg::kBlendFactor, constant_},
             {Reg::kSrcBlend, color.source},
             {Reg::kDestBlend, color.destination},
             {Reg::kBlendOp, color.op},
             {Reg::kSrcBlendAlpha, alpha.source},
             {Reg::kDestBlendAlpha, alpha.destination},
             {Reg::kBlendOpAlpha, alpha.op},
             {Reg::kSeparateAlphaBlendEnable, separate},
             {Reg::kDitherEnable, mode_ == Mode::kDither},
             {Reg::kSrgbWriteEnable, mode_ >= Mode::kSrgbAfter}}) {
      registers.write(reg, value);
    }
    Caps caps;
    if (mode_ == Mode::kSrgbBefore) caps.primitive_misc &= ~kMiscPostBlendSrgbConvert;
    return resolve_state(registers, caps).color;
  }

  static std::string describe(const ColorState& color) {
    PipeState state;
    state.color = color;
    return ropsim::describe(state);
  }

  Format format_;
  Mode mode_;
  std::map<char, exact::Field> layout_;
  Random& random_;
  long one_;
  uint32_t constant_;
  Channels source_{};
  uint64_t stored_ = 0;
  exact::Blend blend_;
};

void check_every_equation(Mode mode, std::initializer_list<const char*> formats) {
  Random random(static_cast<uint64_t>(mode));
  for (const char* format : formats) {
    for (int i = 0; i < 2 * 5 * 15 * 15; ++i) {
      const exact::Equation color{1 + i % 15, 1 + i / 15 % 15, 1 + i / 225 % 5};
      const exact::Equation alpha{1 + i / 75 % 15, 1 + i / 5 % 15, 1 + i % 5};
      ASSERT_NO_FATAL_FAILURE(Trial(format, mode, random).check(color, alpha, i >= 1125));
    }
  }
}

TEST(ExactArithmetic, EightBitFormats) {
  check_every_equation(Mode::kPlain, {"A8R8G8B8", "X8R8G8B8", "A8B8G8R8", "X8B8G8R8", "R5G6B5",
                                      "A1R5G5B5", "X1R5G5B5", "A4R4G4B4", "A8", "L8"});
}

TEST(ExactArithmetic, WideFormats) {
  check_every_equation(Mode::kPlain, {"A2R10G10B10", "A2B10G10R10", "G16R16", "A16B16G16R16"});
}

TEST(ExactArithmetic, HalfFormats) {
  check_every_equation(Mode::kPlain, {"R16F", "G16R16F", "A16B16G16R16F"});
}

TEST(ExactArithmetic, Dither) {
  check_every_equation(Mode::kDither, {"R5G6B5", "A1R5G5B5", "X1R5G5B5", "A4R4G4B4"});
}

TEST(ExactArithmetic, Srgb) {
  check_every_equation(Mode::kSrgbAfter, {"A8R8G8B8", "X8B8G8R8"});
  check_every_equation(Mode::kSrgbBefore, {"X8R8G8B8", "A8B8G8R8"});
}

TEST(ExactArithmetic, SrgbTablesFollowTheCurves) {
  for (int code = 0; code < 256; ++code) {
    ASSERT_EQ(srgb_decode(code), std::lround(65535 * exact::srgb_to_linear(code)));
    ASSERT_EQ(srgb_encode(srgb_decode(code)), code);
  }
  for (int linear = 0; linear < 65536; ++linear)
    ASSERT_EQ(srgb_encode(linear), std::lround(exact::linear_to_srgb(linear / 65535.0)));
}

TEST(ExactArithmetic, HalvesConvertTowardZero) {
  for (unsigned code = 0; code < 0x7C00; ++code) {
    const auto value = static_cast<float>(exact::from_half(code).get_d());
    ASSERT_EQ(float_from_half(code), value);
    ASSERT_EQ(half_from_float(-value), code | 0x8000);
    ASSERT_EQ(half_from_float(
                  std::nextafter(static_cast<float>(exact::from_half(code + 1).get_d()), 0.0F)),
              code);
  }
  EXPECT_EQ(half_from_float(1e9F), 0x7BFF);
  EXPECT_EQ(half_from_float(INFINITY), 0x7C00);
}

TEST(HalfSpecialValues, BehaveAsDoublesDo) {
  const std::array<uint16_t, 9> codes = {0x0000, 0x8000, 0x3C00, 0xBC00, 0x4000,
                                         0x7C00, 0xFC00, 0x7E00, 0xFD01};
  for (size_t i = 0; i < 3 * 9 * 9 * 9 * 9UL; ++i) {
    const std::array<uint16_t, 4> in = {codes[i % 9], codes[i / 9 % 9], codes[i / 81 % 9],
                                        codes[i / 729 % 9]};
    const auto op = static_cast<BlendOp>(1 + i / 6561);
    const double left = double{float_from_half(in[0])} * float_from_half(in[1]);
    const double right = double{float_from_half(in[2])} * float_from_half(in[3]);
    const double sum = op == BlendOp::kAdd        ? left + right
                       : op == BlendOp::kSubtract ? left - right
                                                  : right - left;
    ASSERT_EQ(reference::blend_half(op, in[0], in[1], in[2], in[3]),
              half_from_float(static_cast<float>(sum)))
        << i;
  }
}

TEST(AlphaTest, AByteEqualsItselfAtEveryPrecision) {
  for (const auto& [precision, bits] :
       {std::pair(Precision::kUnorm8, 8), std::pair(Precision::kUnorm16, 8),
        std::pair(Precision::kUnorm16, 16), std::pair(Precision::kFloat16, 16),
        std::pair(Precision::kFloat32, 32)}) {
    for (int byte = 1; byte < 255; ++byte) {
      const uint32_t alpha = quantize(static_cast<float>(byte) / 255, precision);
      for (const auto& [func, offset] :
           {std::pair(Compare::kGreater, -1), std::pair(Compare::kEqual, 0),
            std::pair(Compare::kLess, 1)}) {
        ASSERT_TRUE(reference::alpha_test(
            {func, static_cast<uint8_t>(byte + offset), precision, static_cast<uint8_t>(bits)},
            alpha));
      }
    }
  }
}

}  // namespace
}  // namespace ropsim
