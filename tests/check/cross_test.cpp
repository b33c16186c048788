#include <gtest/gtest.h>

#include "tb/check/random/coverage.h"
#include "tb/check/random/generator.h"
#include "tb/check/random/random_quads.h"
#include "tb/check/random/values.h"
#include "tests/check/runs.h"

namespace ropsim::random {
namespace {

constexpr uint32_t kSide = 16;

std::shared_ptr<QuadBatch> two_random_quads(Random& random, Values& values, Precision precision) {
  auto batch = std::make_shared<QuadBatch>();
  const uint32_t pixels = pixels_per_word(precision);
  for (int i = 0; i < 2; ++i) {
    Word color{};
    for (uint32_t pixel = 0; pixel < 4; ++pixel)
      set_source_color(color, precision, pixel, values.color(precision));
    batch->push({static_cast<uint16_t>(2 * random.below(kSide / 2)),
                 static_cast<uint16_t>(2 * random.below(kSide / 2)),
                 static_cast<uint8_t>(((1U << pixels) - 1) << pixels * random.below(4 / pixels))},
                color, {});
  }
  return batch;
}

TestCase every_equation(Format format, bool srgb) {
  Random random(static_cast<uint64_t>(format));
  Values values(random);
  TestCase test;
  const SurfaceDesc surface{format, kSide, kSide};
  test.commands = {CreateSurface{1, surface}, BindTargets{1, kNoSurface}};
  const auto set = [&test](Reg reg, uint32_t value) {
    test.commands.emplace_back(WriteRegister{reg, value});
  };
  set(Reg::kAlphaBlendEnable, 1);
  set(Reg::kSrgbWriteEnable, srgb ? 1 : 0);
  for (uint32_t equation = 0; equation < 2 * 5 * 15 * 15; ++equation) {
    // Blending soon drives pixels to zero, one or NaN, so they are renewed.
    if (equation % 15 == 0 && format != Format::kNull) {
      const auto image = std::make_shared<Image>(surface);
      values.fill(*image);
      test.commands.emplace_back(UploadSurface{1, image});
    }
    set(Reg::kSrcBlend, 1 + equation % 15);
    set(Reg::kDestBlend, 1 + equation / 15 % 15);
    set(Reg::kBlendOp, 1 + equation / 225 % 5);
    set(Reg::kSeparateAlphaBlendEnable, equation / 1125);
    // Alpha goes through every equation too, in another order.
    set(Reg::kSrcBlendAlpha, 1 + equation / 75 % 15);
    set(Reg::kDestBlendAlpha, 1 + equation / 5 % 15);
    set(Reg::kBlendOpAlpha, 1 + equation % 5);
    set(Reg::kBlendFactor, random.bits());
    set(Reg::kDitherEnable, random.below(2));
    test.commands.emplace_back(BeginDraw{equation});
    test.commands.emplace_back(
        DrawQuads{two_random_quads(random, values, source_precision(format, srgb))});
  }
  return test;
}

class EachFormat : public testing::TestWithParam<int> {};

INSTANTIATE_TEST_SUITE_P(Cross, EachFormat, testing::Range(0, static_cast<int>(Format::kD16)),
                         [](const auto& test) {
                           return std::string(all_formats()[test.param].name);
                         });

TEST_P(EachFormat, EveryEquationEqualsTheReferenceOnAllEngines) {
  const FormatInfo& format = all_formats()[GetParam()];
  Coverage coverage;
  Bench().run(every_equation(format.format, false), &coverage);
  if (format.supports_srgb()) Bench().run(every_equation(format.format, true));
  const bool can_blend = format.format != Format::kNull && format.precision != Precision::kFloat32;
  const auto blend_bins = coverage.bins().first(cover_groups().front().size());
  EXPECT_EQ(std::count(blend_bins.begin(), blend_bins.end(), 1), can_blend ? 15 * 15 * 5 : 0);
}

TEST(RandomCases, PassOnEveryRtlBuild) {
  for (const std::string& build : rtl_configs()) {
    for (uint64_t index = 0; index < 60; ++index) {
      EXPECT_NO_THROW(Bench().run(generate({.bases = {load_config(build)}}, 2026, index)))
          << build << " case " << index;
    }
  }
}

TEST(RandomCases, MayHaveDrawsWithNothingToDrawTo) {
  Random random(1);
  Values values(random);
  RandomQuads quads(random, values);
  for (int draw = 0; draw < 20; ++draw) EXPECT_EQ(quads.next_draw(QuadFormat{})->size, 0);
}

TEST(RandomCases, DependOnlyOnSeedAndIndex) {
  EXPECT_EQ(generate({}, 5, 9).to_rop(), generate({}, 5, 9).to_rop());
  EXPECT_NE(generate({}, 5, 9).to_rop(), generate({}, 9, 5).to_rop());
}

}  // namespace
}  // namespace ropsim::random
