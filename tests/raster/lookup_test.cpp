// What only shaders and their formats ask of the sampler.

#include <gmock/gmock.h>

#include <bit>

#include "ropsim/base/random.h"
#include "ropsim/raster/sampler.h"
#include "ropsim/raster/wide_targets.h"
#include "tests/golden/kernels/simd_targets.h"
#include "tests/raster/canvas.h"

namespace ropsim::raster {
namespace {

using Rgba = std::array<float, 4>;
using Words = std::vector<uint32_t>;

constexpr uint32_t kD24S8 = 75, kR32F = 114;
constexpr uint32_t kIntz = 0x5A544E49, kDf24 = 0x34324644, kAti1 = 0x31495441, kAti2 = 0x32495441;
const SamplerState kLinear{.mag_filter = kFilterLinear, .min_filter = kFilterLinear};

Texture texture_of(uint32_t format, uint32_t side, const Words& words, size_t row_pitch,
                   Packing packing = Packing::kCompact) {
  Texture texture(TextureKind::k2d, format, {side, side}, 1, packing);
  texture.set_level(0, 0, texel_data(format, words, row_pitch));
  return texture;
}

Rgba sample(const Texture& texture, const SamplerState& sampler, float u, float v, float z = 0) {
  std::array<Row, 3> at;
  at[0].fill(u);
  at[1].fill(v);
  at[2].fill(z);
  ColorRows color;
  sample_texture(texture, sampler, {at[0].data(), at[1].data(), at[2].data()}, 4, color);
  return {color[0][0], color[1][0], color[2][0], color[3][0]};
}

const Words kDepths = {0, 0x333333AA, 0x99999900, 0xFFFFFF00};  // 0, 0.2, 0.6, 1

TEST(Lookups, CompareWithAShadowMapBeforeFiltering) {
  const Texture shadows = texture_of(kD24S8, 2, kDepths, 8);
  on_every_simd_target([&] {
    EXPECT_THAT(sample(shadows, kLinear, 0.5F, 0.5F, 0.1F), testing::Each(0.75F));
    EXPECT_THAT(sample(shadows, kLinear, 0.5F, 0.375F, 0.5F), testing::Each(0.25F));
    EXPECT_THAT(sample(shadows, {}, 0.75F, 0.75F, 7), testing::Each(1.0F));
  });
}

TEST(Lookups, ReadTheDepthItselfFromTheVendorsFormats) {
  const auto depth = testing::FloatEq(0.2F);
  EXPECT_THAT(sample(texture_of(kIntz, 2, kDepths, 8), {}, 0.75F, 0.25F), testing::Each(depth));
  EXPECT_THAT(sample(texture_of(kDf24, 2, kDepths, 8), {}, 0.75F, 0.25F),
              testing::ElementsAre(depth, 0, 0, 1));
}

TEST(Lookups, FetchFourNeighbours) {
  const auto bits = [](float value) { return std::bit_cast<uint32_t>(value); };
  const Texture texture = texture_of(kR32F, 2, {bits(1), bits(2), bits(3), bits(4)}, 8);
  on_every_simd_target([&] {
    EXPECT_EQ(sample(texture, {.fetch4 = true}, 0.25F, 0.25F), (Rgba{2, 3, 4, 1}));
  });
}

TEST(Lookups, DecodeTheAtiBlocks) {
  // The first texel takes the second end point, and the others the first.
  const Words blocks = {0x01'33'FF, 0, 0x01'66'00, 0};
  const auto near = [](float value) { return testing::FloatNear(value, 1e-6F); };
  EXPECT_THAT(sample(texture_of(kAti1, 4, blocks, 8), {}, 0, 0)[0], near(0.2F));
  const Texture normals = texture_of(kAti2, 4, blocks, 16);
  EXPECT_THAT(sample(normals, {}, 0, 0), testing::ElementsAre(near(0.4F), near(0.2F), 1, 1));
  EXPECT_THAT(sample(normals, {}, 0.5F, 0), testing::ElementsAre(0, 1, 1, 1));
}

TEST(Lookups, GiveTheSameSamplesFromCompactTextures) {
  Random random(1);
  const auto place = [&] { return static_cast<float>(random.below(3000)) / 1000 - 1; };
  // The 10-bit, signed 8-bit, half and float formats.
  for (const uint32_t format : {31, 35, 60, 63, 111, 112, 113, 114}) {
    Words words(32);
    for (uint32_t& word : words) word = random.bits() & 0xBFFFBFFF;  // No NaN.
    const Texture compact = texture_of(format, 4, words, 32);
    const Texture plain = texture_of(format, 4, words, 32, Packing::kPlain);
    on_every_simd_target([&] {
      for (int round = 0; round < 20; ++round) {
        SamplerState sampler = round % 2 == 0 ? kLinear : SamplerState{};
        sampler.address.fill(random.between(kAddressWrap, kAddressMirrorOnce));
        sampler.border_color = random.bits();
        const float u = place(), v = place();
        EXPECT_EQ(sample(compact, sampler, u, v), sample(plain, sampler, u, v)) << format;
      }
    });
  }
}

}  // namespace
}  // namespace ropsim::raster
