#include <gtest/gtest.h>

#include <cmath>
#include <limits>
#include <random>

#include "ropsim/raster/wide_targets.h"
#include "tests/golden/kernels/simd_targets.h"
#include "tests/raster/canvas.h"

namespace ropsim::raster {
namespace {

using Coordinate = std::array<float, 4>;
using Texels = std::vector<uint32_t>;

std::shared_ptr<Texture> texture_of(const Texels& texels, const Extent& extent,
                                    TextureKind kind = TextureKind::k2d) {
  auto texture = std::make_shared<Texture>(kind, kA8R8G8B8, extent, 1);
  texture->set_level(
      0, 0, texel_data(kA8R8G8B8, texels, 4 * extent.width, 4 * extent.width * extent.height));
  return texture;
}

/// Level n of each face is flat, with 40 * n in blue and the face in green.
std::shared_ptr<Texture> numbered_levels(TextureKind kind) {
  auto texture = std::make_shared<Texture>(kind, kA8R8G8B8, Extent{16, 16}, 0);
  for (uint32_t i = 0; i < 5 * texture->faces(); ++i) {
    texture->set_level(i / 5, i % 5, texel_data(kA8R8G8B8, Texels(16, i / 5 << 8 | i % 5 * 40)));
  }
  return texture;
}

class Shading : public testing::Test {
 protected:
  /// The colour at the origin, where every stage has `at`, which grows by these for each pixel.
  uint32_t shade(const Coordinate& at = {}, float u_across = 0, float v_down = 0) {
    std::array<ScreenVertex, 3> corners = {vertex_, vertex_, vertex_};
    for (ScreenVertex& corner : corners) corner.coordinates.fill(at);
    corners[1].x = corners[2].y = 4;
    for (size_t stage = 0; stage < kMaxStages; ++stage) {
      corners[1].coordinates[stage][0] += 4 * u_across;
      corners[2].coordinates[stage][1] += 4 * v_down;
    }
    PrimitiveList list({}, make_fixed_function_shader(state_));
    list.add_triangle(corners[0], corners[1], corners[2]);
    return Canvas(list).argb(0, 0);
  }

  FixedFunctionState state_;
  TextureStage& stage_ = state_.stages[0];
  TextureStage& second_ = state_.stages[1];
  SamplerState& sampler_ = stage_.sampler;
  ScreenVertex vertex_;
};

TEST_F(Shading, AddressesInEveryMode) {
  stage_.texture = texture_of({1, 2, 3}, {3, 1});
  sampler_.border_color = 9;
  const std::map<uint32_t, Texels> expected = {{kAddressWrap, {3, 1, 2, 3, 1, 2, 3, 1, 2}},
                                               {kAddressMirror, {3, 3, 2, 1, 1, 2, 3, 3, 2}},
                                               {kAddressClamp, {1, 1, 1, 1, 1, 2, 3, 3, 3}},
                                               {kAddressBorder, {9, 9, 9, 9, 1, 2, 3, 9, 9}},
                                               {kAddressMirrorOnce, {3, 3, 2, 1, 1, 2, 3, 3, 3}}};
  for (const uint32_t filter : {kFilterPoint, kFilterLinear}) {
    sampler_.mag_filter = filter;
    for (const auto& [mode, texels] : expected) {
      sampler_.address[0] = mode;
      Texels sampled;
      for (int x = -4; x < 5; ++x) sampled.push_back(shade({(x + 0.5F) / 3, 0.5F}));
      EXPECT_EQ(sampled, texels) << "mode " << mode << ", filter " << filter;
    }
  }
}

TEST_F(Shading, FiltersLinearlyInsideAndAcrossEdges) {
  stage_.texture = texture_of({0x00000000, 0x80000040, 0x00008000, 0x80800040}, {2, 2});
  sampler_.mag_filter = kFilterLinear;
  EXPECT_EQ(shade({0.375F, 0.5F}), 0x20103010U);
  EXPECT_EQ(shade({0, 0.25F}), 0x40000020U);
  sampler_.address[0] = kAddressBorder;
  sampler_.border_color = 0x00FE0000;
  EXPECT_EQ(shade({0, 0.25F}), 0x007F0000U);
}

TEST_F(Shading, DecodesSrgbBeforeFiltering) {
  stage_.texture = texture_of({0x807F00FF, 0x807F0000}, {2, 1});
  sampler_.mag_filter = kFilterLinear;
  sampler_.srgb = true;
  EXPECT_EQ(shade({0.5F, 0.5F}), 0x80360080U);
}

TEST_F(Shading, ChoosesMipLevels) {
  stage_.texture = numbered_levels(TextureKind::k2d);
  EXPECT_EQ(shade({}, 0.25F), 0U);
  sampler_.mip_filter = kFilterPoint;
  EXPECT_EQ(shade({}, 0.25F), 80U);
  EXPECT_EQ(shade({}, 0.01F, 0.17F), 40U);
  EXPECT_EQ(shade({}, 0.01F, 0.18F), 80U);
  EXPECT_EQ(shade({}, 100), 160U);
  sampler_.mip_filter = kFilterLinear;
  EXPECT_EQ(shade({}, 3.0F / 16), 63U);  // 40 * log2(3)
  sampler_.lod_bias = -0.5F;
  EXPECT_EQ(shade({}, 0.25F), 60U);
  sampler_.max_mip_level = 3;
  sampler_.texture_lod = 1;
  EXPECT_EQ(shade(), 120U);
  sampler_.mip_filter = kFilterNone;
  EXPECT_EQ(shade(), 40U);
}

TEST_F(Shading, TakesSeveralProbesAlongALongFootprint) {
  stage_.texture = numbered_levels(TextureKind::k2d);
  sampler_ = {.min_filter = kFilterAnisotropic, .mip_filter = kFilterPoint, .max_anisotropy = 4};
  EXPECT_EQ(shade({}, 8.0F / 16, 1.0F / 16), 40U);
  stage_.texture = texture_of({0, 40, 0, 200, 0, 0, 0, 0}, {8, 1});
  EXPECT_EQ(shade({0.25F, 0}, 0.5F), 60U);
}

TEST_F(Shading, SamplesCubesAndVolumes) {
  stage_.texture = numbered_levels(TextureKind::kCube);
  for (uint32_t face = 0; face < 6; ++face) {
    Coordinate direction = {0.3F, -0.4F, 0.2F};
    direction[face / 2] = face % 2 == 0 ? 2 : -2;
    EXPECT_EQ(shade(direction), face << 8);
  }
  sampler_.mip_filter = kFilterPoint;
  EXPECT_EQ(shade({0, 0, 1}, 0.5F), 0x400U + 80);

  stage_.texture = texture_of({1, 2, 3, 4}, {2, 2}, TextureKind::kCube);
  EXPECT_EQ(shade({1, 0.5F, -0.5F}), 2U);

  stage_.texture = texture_of({0, 100, 40, 200}, {2, 1, 2}, TextureKind::kVolume);
  EXPECT_EQ(shade({0.75F, 0, 0.75F}), 200U);
  sampler_.mag_filter = kFilterLinear;
  EXPECT_EQ(shade({0.5F, 0, 0.5F}), 85U);
}

TEST_F(Shading, ProjectsAndWrapsCoordinates) {
  stage_.texture = texture_of({1, 2, 3, 4}, {4, 1});
  stage_.projected = true;
  EXPECT_EQ(shade({2.5F, 0, 0, 4}), 3U);

  stage_.projected = false;
  stage_.wrap = 1;
  ScreenVertex from = vertex_at(0, 0), to = vertex_at(8, 0);
  from.coordinates[0][0] = 0.8F;
  to.coordinates[0][0] = 0.1F;
  PrimitiveList list({}, make_fixed_function_shader(state_));
  list.add_line(from, to);
  EXPECT_EQ(Canvas(list).argb(4, 0), 4U);
}

TEST_F(Shading, SpreadsATextureOverAPointSprite) {
  stage_.texture = texture_of({1, 2, 3, 4}, {2, 2});
  PrimitiveList list({.point_sprites = true}, make_fixed_function_shader(state_));
  list.add_point(vertex_at(4.5F, 4.5F), 2);
  const Canvas canvas(list);
  EXPECT_EQ((Texels{canvas.argb(4, 4), canvas.argb(5, 4), canvas.argb(4, 5), canvas.argb(5, 5)}),
            (Texels{1, 2, 3, 4}));
}

TEST_F(Shading, ComputesEveryOperation) {
  // In blue, ARG0 is 0.2, ARG1 0.4 and ARG2 0.6. Their alphas are 0.6, 0.2 and 0.8.
  state_.texture_factor = 0x99333333;
  stage_.texture = texture_of({0x33666666}, {});
  vertex_.diffuse = {0.6F, 0.6F, 0.6F, 0.8F};
  stage_.color.args = {kArgFactor, kArgTexture, kArgDiffuse};
  const std::map<uint32_t, double> expected = {{kOpSelectArg1, 0.4},
                                               {kOpSelectArg2, 0.6},
                                               {kOpModulate, 0.24},
                                               {kOpModulate2x, 0.48},
                                               {kOpModulate4x, 0.96},
                                               {kOpAdd, 1},
                                               {kOpAddSigned, 0.5},
                                               {kOpAddSigned2x, 1},
                                               {kOpSubtract, 0},
                                               {kOpAddSmooth, 0.76},
                                               {kOpBlendDiffuseAlpha, 0.44},
                                               {kOpBlendTextureAlpha, 0.56},
                                               {kOpBlendFactorAlpha, 0.48},
                                               {kOpBlendTextureAlphaPm, 0.88},
                                               {kOpBlendCurrentAlpha, 0.44},
                                               {kOpModulateAlphaAddColor, 0.52},
                                               {kOpModulateColorAddAlpha, 0.44},
                                               {kOpModulateInvAlphaAddColor, 0.88},
                                               {kOpModulateInvColorAddAlpha, 0.56},
                                               {kOpMultiplyAdd, 0.44},
                                               {kOpLerp, 0.56}};
  for (const auto& [op, blue] : expected) {
    stage_.color.op = op;
    EXPECT_NEAR(shade() & 255, 255 * blue, 0.51) << "operation " << op;
  }
  stage_.color = {kOpDotProduct3,
                  {0, kArgTexture | kArgAlphaReplicate, kArgDiffuse | kArgComplement}};
  EXPECT_EQ(shade(), 0x5C5C5C5CU);  // 4 * 3 * -0.3 * -0.1, in alpha too
}

TEST_F(Shading, PassesResultsThroughTempAndPremodulate) {
  vertex_.diffuse = color_from_argb(0x80102030);
  stage_.color = stage_.alpha = {kOpSelectArg1, {0, kArgConstant, 0}};
  stage_.constant = 0x01020304;
  stage_.result = kArgTemp;
  second_.color = second_.alpha = {kOpAdd, {0, kArgTemp, kArgCurrent}};
  EXPECT_EQ(shade(), 0x81122334U);

  stage_.result = kArgCurrent;
  stage_.color = {kOpPremodulate, {0, kArgDiffuse, 0}};
  second_.texture = texture_of({0x00FF0080}, {});
  EXPECT_EQ(shade(), 0x01100018U);
}

TEST_F(Shading, StopsAtAStageWhoseColourNeedsAMissingTexture) {
  vertex_.diffuse = color_from_argb(0x80102030);
  second_.color = {kOpSelectArg1, {0, kArgFactor, 0}};
  EXPECT_EQ(shade(), 0x80102030U);
  stage_.color.op = kOpSelectArg2;
  EXPECT_EQ(shade(), 0x80FFFFFFU);
}

TEST_F(Shading, BumpsTheNextStage) {
  const auto bumps = std::make_shared<Texture>(TextureKind::k2d, 62, Extent{}, 1);
  bumps->set_level(0, 0, texel_data<uint32_t>(62, {0x00FF0081}));  // L 1, V 0, U -1
  stage_.texture = bumps;
  stage_.color.op = kOpBumpEnvMapLuminance;
  stage_.bump_matrix = {0, 0.5F, 9, 9};
  stage_.bump_luminance_scale = 0.25F;
  stage_.bump_luminance_offset = 0.25F;
  second_.color.op = kOpSelectArg1;
  second_.texture = texture_of({10, 20, 30, 40}, {2, 2});
  vertex_.diffuse.a = 0.2F;  // A bump stage ignores its alpha operation.
  EXPECT_EQ(shade({0.75F, 0.75F}), 0x3300000AU);
}

TEST_F(Shading, AddsSpecularAndThenFog) {
  vertex_.diffuse = {0.75F, 0, 0, 0.2F};
  vertex_.specular = {0.75F, 0, 0, 1};
  vertex_.fog = 0.2F;
  vertex_.z = 0.5F;
  vertex_.rhw = 0.5F;
  state_.specular_enable = true;
  state_.fog = {.enable = true, .color = 0xFF0000FF, .start = 0.25F, .end = 1.5F, .density = 0.6F};
  EXPECT_EQ(shade(), 0x333300CCU);
  const auto red = [&](uint32_t mode, bool uses_w) {
    state_.fog.table_mode = mode;
    state_.fog.table_uses_w = uses_w;
    return (shade() >> 16 & 255) / 255.0;
  };
  EXPECT_NEAR(red(kFogLinear, false), 0.8, 0.002);
  EXPECT_NEAR(red(kFogExp, false), std::exp(-0.3), 0.002);
  EXPECT_NEAR(red(kFogExp2, true), std::exp(-1.44), 0.002);
}

/// Any state, valid or not, with numbers that are now and then huge or NaN.
class RandomScene {
 public:
  explicit RandomScene(uint32_t seed) : random_(seed) {}

  std::unique_ptr<PrimitiveList> make() {
    FixedFunctionState state;
    for (size_t i = 0; i < 3; ++i) state.stages[i] = stage();
    state.specular_enable = below(2) == 0;
    state.fog = {below(2) == 0, below(~0U), below(5), below(2) == 0, number(), number(), number()};
    RasterState raster{.fill_mode = below(8), .point_sprites = below(2) == 0};
    raster.slope_scale_depth_bias = number();
    auto list = std::make_unique<PrimitiveList>(raster, make_fixed_function_shader(state));
    for (int i = 0; i < 3; ++i) list->add_triangle(vertex(), vertex(), vertex());
    list->add_line(vertex(), vertex());
    list->add_point(vertex(), 8 * number());
    return list;
  }

 private:
  uint32_t below(uint32_t limit) { return random_() % limit; }
  float number() {
    constexpr float kOdd[] = {std::numeric_limits<float>::quiet_NaN(),
                              -std::numeric_limits<float>::infinity(), 3e38F, 1e-40F, -0.0F};
    return below(100) == 0 ? kOdd[below(5)] : static_cast<float>(below(2000)) / 1000 - 0.5F;
  }

  ScreenVertex vertex() {
    const auto color = [&] { return Color{number(), number(), number(), number()}; };
    ScreenVertex vertex{30 * number(), 30 * number(), number(), number() + 0.6F,
                        color(),       color(),       number()};
    for (Coordinate& at : vertex.coordinates) at = {number(), number(), number(), number()};
    return vertex;
  }

  TextureStage stage() {
    const auto combiner = [&] {
      return Combiner{2 + below(26), {below(64), below(4) << 4 | kArgTexture, below(8)}};
    };
    const uint32_t format = below(4) == 0 ? 113 : kA8R8G8B8;
    const Extent extent{1 + below(20), 1 + below(20), 1 + below(4)};
    auto texture = std::make_shared<Texture>(static_cast<TextureKind>(below(3)), format, extent, 0);
    Texels texels(2 * extent.texels());
    for (uint32_t& texel : texels) texel = below(~0U);
    for (uint32_t face = 0; face < texture->faces(); ++face) {
      texture->set_level(face, 0, texel_data(format, texels, 8 * extent.width, 8 * extent.width));
    }
    texture->generate_mips();
    const SamplerState sampler{{below(7), below(7), below(7)},
                               below(~0U),
                               below(5),
                               below(5),
                               below(4),
                               number(),
                               below(2),
                               below(2),
                               below(20),
                               below(4) == 0};
    return {
        combiner(), combiner(), below(7),      below(~0U), {number(), number(), number(), number()},
        number(),   number(),   below(4) == 0, below(4),   texture,
        sampler};
  }

  std::mt19937 random_;
};

TEST(SimdTargets, GiveTheSameBitsForAnyState) {
  size_t pixels = 0;
  for (uint32_t seed = 0; seed < 300 && !HasFailure(); ++seed) {
    const auto list = RandomScene(seed).make();
    const QuadFormat format{seed % 2 == 0 ? Precision::kFloat32 : Precision::kUnorm8, 0xFFFFFF, 32,
                            32, seed % 3 == 0 ? 4U : 1U};
    const Canvas expected(*list, format);
    pixels += expected.pixels.size();
    on_every_simd_target(
        [&] { EXPECT_TRUE(Canvas(*list, format).pixels == expected.pixels) << "seed " << seed; });
  }
  EXPECT_GT(pixels, 30000U);
}

}  // namespace
}  // namespace ropsim::raster
