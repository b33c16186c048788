#include <gmock/gmock.h>

#include "ropsim/base/random.h"
#include "ropsim/raster/wide_targets.h"
#include "tests/golden/kernels/simd_targets.h"
#include "tests/raster/canvas.h"

namespace ropsim::raster {
namespace {

using Triangle = std::array<ScreenVertex, 3>;
using Place = std::pair<double, double>;

/// The standard patterns of Direct3D 10.1, in sixteenths of a pixel.
const std::map<uint32_t, std::vector<Place>> kPatterns = {
    {2, {{4, 4}, {-4, -4}}},
    {4, {{-2, -6}, {6, -2}, {-6, 2}, {2, 6}}},
    {8, {{1, -3}, {-1, 3}, {5, 1}, {-3, -5}, {-5, 5}, {-7, -1}, {3, 7}, {7, -7}}}};

struct Sample {
  uint32_t depth;
  Channels color;
};

/// By x, y and sample.
using Samples = std::map<std::array<int, 3>, Sample>;

Samples draw(const Triangle& corners, uint32_t count, const RasterState& state = {}) {
  PrimitiveList list(state, plain_shader());
  list.add_triangle(corners[0], corners[1], corners[2]);
  Samples samples;
  const auto stream = list.rasterize({Precision::kUnorm8, 0xFFFF, 32, 32, count});
  while (const QuadBatch* batch = stream->next()) {
    for (size_t i = 0; i < batch->size; ++i) {
      const QuadHeader& quad = batch->headers[i];
      EXPECT_EQ(quad.mask, covered_pixels(batch->coverage[i]));
      for (int bit = 0; bit < 32; ++bit) {
        if ((batch->coverage[i] >> bit & 1) == 0) continue;
        const int pixel = bit % 4, sample = bit / 4;
        samples[{quad.x + pixel % 2, quad.y + pixel / 2, sample}] = {
            batch->depths_of(sample)[i][pixel],
            source_color(batch->colors[i], Precision::kUnorm8, pixel)};
      }
    }
  }
  return samples;
}

std::vector<std::array<int, 3>> covered_by_rule(const Triangle& corners, uint32_t count) {
  std::vector<std::array<int, 3>> places;
  for (int x = 0; x < 32; ++x) {
    for (int y = 0; y < 32; ++y) {
      int sample = 0;
      for (const auto& [dx, dy] : kPatterns.at(count)) {
        if (contains(corners, x + dx / 16, y + dy / 16)) places.push_back({x, y, sample});
        ++sample;
      }
    }
  }
  return places;
}

TEST(Samples, FollowTheTopLeftRuleAtTheStandardPlaces) {
  Random random(1);
  const auto sixteenths = [&] { return static_cast<float>(random.below(640)) / 16 - 4; };
  for (int round = 0; round < 150 && !HasFailure(); ++round) {
    Triangle corners;
    for (ScreenVertex& corner : corners) corner = vertex_at(sixteenths(), sixteenths());
    // Level and upright edges meet many samples.
    if (round % 2 == 0) corners[1] = vertex_at(corners[0].x, corners[2].y);
    const uint32_t count = 2 << round % 3;
    const auto expected = covered_by_rule(corners, count);
    on_every_simd_target([&] {
      std::vector<std::array<int, 3>> places;
      for (const auto& [place, sample] : draw(corners, count)) places.push_back(place);
      EXPECT_EQ(places, expected) << "round " << round;
    });
  }
}

/// Depth and red rise by 1/16 a pixel from the left edge, which cuts column 0 at x = -1/8.
Triangle ramp() {
  Triangle corners = {vertex_at(-0.125F, -8), vertex_at(15.875F, -8, 1), vertex_at(-0.125F, 56)};
  for (ScreenVertex& corner : corners) corner.diffuse = {corner.z, 0, 0, 1};
  return corners;
}

TEST(Samples, HaveTheirOwnDepthAndThePixelsColor) {
  const Samples samples = draw(ramp(), 4);
  for (int sample = 0; sample < 4; ++sample) {
    const Sample& own = samples.at({4, 4, sample});
    EXPECT_NEAR(own.depth, 65535 * (4.125 + kPatterns.at(4)[sample].first / 16) / 16, 0.51);
    EXPECT_EQ(own.color[kRed], 66U);  // 255 * 4.125 / 16
  }
}

TEST(Samples, TakeAColorAtTheFirstCoveredOneOnAnEdge) {
  EXPECT_FALSE(draw(ramp(), 4).contains({0, 4, 2}));
  EXPECT_EQ(draw(ramp(), 4).at({0, 4, 1}).color[kRed], 0U);
  EXPECT_EQ(draw(ramp(), 4, {.sample_mask = 0b1110}).at({0, 4, 1}).color[kRed], 8U);
}

TEST(Samples, FollowTheCentreWithoutAntialiasing) {
  const Samples samples = draw(ramp(), 4, {.multisample_antialias = false});
  for (int sample = 0; sample < 4; ++sample) EXPECT_EQ(samples.at({0, 4, sample}).depth, 512U);
}

}  // namespace
}  // namespace ropsim::raster
