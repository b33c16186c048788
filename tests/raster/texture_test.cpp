#include <gmock/gmock.h>

#include <algorithm>
#include <random>

#include "ropsim/base/error.h"
#include "tests/raster/canvas.h"

namespace ropsim::raster {
namespace {

using Bytes = std::vector<uint8_t>;
using testing::ElementsAre;

constexpr uint32_t kDxt1 = 0x31545844;
constexpr uint32_t kDxt3 = 0x33545844;
constexpr uint32_t kDxt5 = 0x35545844;

std::vector<uint32_t> first_row(uint32_t format, const Bytes& bytes, uint32_t width) {
  return decode_texels_argb(texel_data(format, bytes), {width, 1, 1});
}

TEST(TexelFormats, DecodeEachNarrowLayout) {
  const Bytes bytes = {0x6D, 0x93, 0x40, 0x20};
  const std::map<uint32_t, uint32_t> expected = {
      {20, 0xFF40936D}, {21, 0x2040936D}, {22, 0xFF40936D}, {23, 0xFF946D6B},
      {24, 0xFF21DE6B}, {25, 0xFF21DE6B}, {26, 0x993366DD}, {27, 0xFF6D6D55},
      {28, 0x6D000000}, {29, 0x936D6D55}, {30, 0xFF3366DD}, {32, 0x206D9340},
      {33, 0xFF6D9340}, {50, 0xFF6D6D6D}, {51, 0x936D6D6D}, {52, 0x66DDDDDD}};
  for (const auto& [format, argb] : expected) {
    EXPECT_THAT(first_row(format, bytes, 1), ElementsAre(argb)) << format;
    EXPECT_EQ(argb_from_color(decode_texels(texel_data(format, bytes), {}).at(0)), argb) << format;
  }
}

TEST(TexelFormats, DecodeSignedAndWideLayouts) {
  const auto decode = [](uint32_t format, const Bytes& bytes) {
    EXPECT_TRUE(texel_format_info(format).value_or(TexelFormatInfo{}).is_wide) << format;
    return decode_texels(texel_data(format, bytes), {}).at(0);
  };
  EXPECT_EQ(decode(60, {0x7F, 0x80}), (Color{1, -1, 1, 1}));
  EXPECT_EQ(decode(61, {0x10, 0xFC}), (Color{-1, 0, 1, 1}));
  EXPECT_EQ(decode(61, {0x11, 0xFC}), (Color{-15.0F / 16, 0, 1, 1}));
  EXPECT_EQ(decode(62, {0x81, 0, 0xFF, 0}), (Color{-1, 0, 1, 1}));
  EXPECT_EQ(decode(63, {0, 0x7F, 0x81, 0x81}), (Color{0, 1, -1, -1}));
  EXPECT_EQ(decode(67, {0xFF, 0x01, 0x00, 0xE0}), (Color{1, 0, -1, 1}));
  EXPECT_EQ(decode(81, {0x33, 0x33}), (Color{0.2F, 0.2F, 0.2F, 1}));
  EXPECT_EQ(decode(112, {0x00, 0x40, 0x00, 0xB8}), (Color{2, -0.5F, 1, 1}));
}

TEST(TexelFormats, LookUpThePalette) {
  Palette palette{};
  palette[7] = 0x11223344;
  const Bytes bytes = {7, 0x80};
  for (const auto& [format, argb] : {std::pair{41U, 0x11223344U}, {40U, 0x80223344U}}) {
    TexelData data = texel_data(format, bytes);
    data.palette = &palette;
    EXPECT_THAT(decode_texels_argb(data, {}), ElementsAre(argb));
  }
}

TEST(TexelFormats, DecodeBlocks) {
  EXPECT_THAT(first_row(kDxt1, {0x00, 0xF8, 0x1F, 0x00, 0xE4, 0, 0, 0}, 4),
              ElementsAre(0xFFFF0000, 0xFF0000FF, 0xFFAA0055, 0xFF5500AA));
  EXPECT_THAT(first_row(kDxt1, {0x1F, 0x00, 0x00, 0xF8, 0xE4, 0, 0, 0}, 4),
              ElementsAre(0xFF0000FF, 0xFFFF0000, 0xFF800080, 0));
  EXPECT_THAT(first_row(kDxt3, {0xF3, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0x1F, 0, 0x0C, 0, 0, 0}, 2),
              ElementsAre(0x33000000, 0xFF0000AA));
  EXPECT_THAT(first_row(kDxt5, {70, 0, 0x88, 0x0E, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0}, 4),
              ElementsAre(70U << 24, 0, 60U << 24, 10U << 24));
  EXPECT_THAT(first_row(kDxt5, {0, 50, 0xF2, 0x01, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0}, 3),
              ElementsAre(10U << 24, 0, 255U << 24));
  EXPECT_THAT(first_row(0x32595559, {16, 128, 235, 128}, 2), ElementsAre(0xFF000000, 0xFFFFFFFF));
  EXPECT_THAT(first_row(0x59565955, {90, 81, 240, 81}, 1), ElementsAre(0xFFFF0000));
}

TEST(Textures, RefuseWhatTheyCannotHold) {
  EXPECT_THROW(Texture(TextureKind::k2d, 100, {4, 4}, 1), InputError);
  EXPECT_THROW(Texture(TextureKind::k2d, kA8R8G8B8, {0, 4}, 1), InputError);
  EXPECT_THROW(Texture(TextureKind::kVolume, kA8R8G8B8, {4096, 4096, 4096}, 1), InputError);
  Texture texture(TextureKind::k2d, kA8R8G8B8, {2, 2}, 1);
  const Bytes bytes(20);
  EXPECT_NO_THROW(texture.set_level(0, 0, texel_data(kA8R8G8B8, bytes, 12)));
  EXPECT_THROW(texture.set_level(0, 0, texel_data(kA8R8G8B8, bytes, 13)), InputError);
  EXPECT_THROW(texture.set_level(0, 0, texel_data(kA8R8G8B8, bytes, ~size_t{0})), InputError);
  EXPECT_THROW(texture.set_level(0, 1, texel_data(kA8R8G8B8, bytes, 8)), InputError);
  EXPECT_THROW(texture.set_level(1, 0, texel_data(kA8R8G8B8, bytes, 8)), InputError);
}

TEST(Textures, GenerateMipsFaceByFaceAndFromOddSizes) {
  Texture cube(TextureKind::kCube, kA8R8G8B8, {2, 2}, 0);
  cube.set_level(3, 0, texel_data<uint32_t>(kA8R8G8B8, {0xFF000004, 0xFF000008, 0, 0x100}, 8));
  cube.generate_mips();
  EXPECT_EQ(argb_from_color(cube.texel(1, 0, 0, 3)), 0x80000003);
  EXPECT_EQ(cube.texel(1, 0, 0, 2), Color{});

  Texture floats(TextureKind::k2d, 114, {5, 1}, 2);
  floats.set_level(0, 0, texel_data<float>(114, {4, 8, 16, 32, 64}));
  floats.generate_mips();
  EXPECT_EQ(floats.levels().size(), 2U);
  EXPECT_EQ(floats.texel(1, 0, 0).r, 7);
  EXPECT_EQ(floats.texel(1, 1, 0).r, 40);
}

TEST(Textures, GenerateTheSameMipsAsAVolumeOfEqualSlices) {
  std::vector<uint32_t> texels(8 * 4);
  std::ranges::generate(texels, std::mt19937(1));
  Texture flat(TextureKind::k2d, kA8R8G8B8, {8, 4}, 2);
  Texture volume(TextureKind::kVolume, kA8R8G8B8, {8, 4, 2}, 2);
  for (Texture* texture : {&flat, &volume}) {
    texture->set_level(0, 0, texel_data(kA8R8G8B8, texels, 32));
    texture->generate_mips();
  }
  for (uint32_t i = 0; i < 8; ++i) {
    EXPECT_EQ(flat.texel(1, i % 4, i / 4), volume.texel(1, i % 4, i / 4));
  }
}

}  // namespace
}  // namespace ropsim::raster
