#include <gmock/gmock.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <random>

#include "ropsim/core/tiling.h"
#include "ropsim/raster/wide_targets.h"
#include "tests/golden/kernels/simd_targets.h"
#include "tests/raster/canvas.h"

namespace ropsim::raster {
namespace {

using Triangle = std::array<ScreenVertex, 3>;
using Places = std::vector<std::pair<int, int>>;

Canvas draw(const Triangle& corners, const RasterState& state = {},
            const QuadFormat& format = kSmallTarget, EdgeFlags edges = kAllEdges) {
  PrimitiveList list(state, plain_shader());
  list.add_triangle(corners[0], corners[1], corners[2], edges);
  return Canvas(list, format);
}

Places places_of(const Canvas& canvas) {
  Places places;
  for (const auto& [place, pixel] : canvas.pixels) places.push_back(place);
  return places;
}

Places line(float x0, float y0, float x1, float y1, bool last_pixel) {
  PrimitiveList list({.last_pixel = last_pixel}, plain_shader());
  list.add_line(vertex_at(x0, y0), vertex_at(x1, y1));
  return places_of(Canvas(list));
}

const Triangle kClockwise = {vertex_at(0, 0), vertex_at(8, 0), vertex_at(0, 8)};
const Triangle kCounterClockwise = {kClockwise[0], kClockwise[2], kClockwise[1]};

TEST(Triangles, CoverWhatTheDirect3dExampleSays) {
  EXPECT_EQ(draw({vertex_at(0, 0), vertex_at(5, 0), vertex_at(5, 5)}).pixels.size(), 15U);
  EXPECT_EQ(draw({vertex_at(0, 5), vertex_at(0, 0), vertex_at(5, 5)}).pixels.size(), 10U);
}

TEST(Triangles, FollowTheTopLeftRuleAndComeInMemoryOrder) {
  std::mt19937 random(1);
  const RasterState state{.scissor = {3, 1, 70, 45}};
  const QuadFormat format{Precision::kUnorm8, 0, 51, 64};
  for (int round = 0; round < 400; ++round) {
    const int steps = round % 2 == 0 ? 1 : 256;
    const int reach = round % 5 == 0 ? 4000 : round % 5 == 1 ? 4 : 40;
    const auto coordinate = [&] {
      return static_cast<float>(random() % (2 * reach * steps)) / steps - reach + 30;
    };
    Triangle corners;
    for (ScreenVertex& corner : corners) corner = vertex_at(coordinate(), coordinate());
    Places expected;
    for (int x = 3; x < 51; ++x) {
      for (int y = 1; y < 45; ++y) {
        if (contains(corners, x, y)) expected.emplace_back(x, y);
      }
    }
    const Canvas canvas = draw(corners, state, format);
    ASSERT_EQ(places_of(canvas), expected) << "round " << round;
    const auto address = [](const QuadHeader& quad) {
      return SurfaceLayout{0, 4, 4}.quad_address(quad.x, quad.y);
    };
    ASSERT_EQ(std::ranges::adjacent_find(canvas.quads, std::greater_equal(), address),
              canvas.quads.end());
  }
}

TEST(Triangles, AreCulledAndMarkedByWinding) {
  EXPECT_TRUE(draw(kClockwise, {.cull_mode = kCullClockwise}).quads.empty());
  EXPECT_TRUE(draw(kCounterClockwise, {.cull_mode = kCullCounterClockwise}).quads.empty());
  EXPECT_EQ(draw(kClockwise, {.cull_mode = kCullCounterClockwise}).quads.at(0).back_face, 0);
  EXPECT_EQ(draw(kCounterClockwise, {.cull_mode = kCullClockwise}).quads.at(0).back_face, 1);
}

TEST(Triangles, CountTheirSetUpEvenIfTheyCoverNothing) {
  PrimitiveList list({}, plain_shader());
  const auto add_empty = [&](int count) {
    for (int i = 0; i < count; ++i) list.add_point(vertex_at(-9, -9), 1);
  };
  add_empty(70000);
  list.add_triangle(vertex_at(0, 0), vertex_at(3, 0), vertex_at(0, 1));
  add_empty(2);
  EXPECT_THAT(Canvas(list).quads,
              testing::ElementsAre(QuadHeader{0, 0, 0, 0, 65535}, QuadHeader{0, 0, 3, 0, 4466},
                                   QuadHeader{2, 0, 1, 0, 0}, QuadHeader{0, 0, 0, 0, 2}));
}

TEST(Triangles, BeyondTheGuardBandAreCountedAndLeftOut) {
  PrimitiveList list({}, plain_shader());
  for (const float bad : {std::nanf(""), std::numeric_limits<float>::infinity(), 2 * kGuardBand}) {
    list.add_triangle(vertex_at(0, 0), vertex_at(bad, 0), vertex_at(0, 8));
    list.add_line(vertex_at(0, 0), vertex_at(0, -bad));
    list.add_point(vertex_at(bad, 0), 1);
  }
  EXPECT_EQ(list.rejected(), 9U);
  EXPECT_TRUE(list.empty());
  list.add_triangle(vertex_at(-kGuardBand, -kGuardBand), vertex_at(kGuardBand, -kGuardBand),
                    vertex_at(0, kGuardBand));
  EXPECT_EQ(Canvas(list).pixels.size(), 64U * 64);
}

TEST(Triangles, DrawOnlyTheProgramsEdgesWhenUnfilled) {
  const Canvas outline = draw(kClockwise, {.fill_mode = kFillWireframe});
  EXPECT_EQ(outline.pixels.size(), 24U);
  EXPECT_FALSE(outline.covers(2, 2));
  EXPECT_EQ(outline.at(8, 0).hits, 1);
  EXPECT_FALSE(draw(kClockwise, {.fill_mode = kFillWireframe}, kSmallTarget, 0b101).covers(4, 4));
  EXPECT_EQ(places_of(draw(kClockwise, {.fill_mode = kFillPoint}, kSmallTarget, 0b011)),
            (Places{{0, 0}, {8, 0}}));
}

TEST(Lines, LeaveOutTheLastPixelUnlessAsked) {
  EXPECT_EQ(line(1, 2, 4, 2, false), (Places{{1, 2}, {2, 2}, {3, 2}}));
  EXPECT_EQ(line(4, 2, 1, 2, false), (Places{{2, 2}, {3, 2}, {4, 2}}));
  EXPECT_EQ(line(2, 3, 2, 1, true), (Places{{2, 1}, {2, 2}, {2, 3}}));
  EXPECT_EQ(line(0, 0, 3, 1, true), (Places{{0, 0}, {1, 0}, {2, 1}, {3, 1}}));
  EXPECT_EQ(line(0, 3, 1, 0, true), (Places{{0, 2}, {0, 3}, {1, 0}, {1, 1}}));
  EXPECT_EQ(line(5, 5, 5, 5, true), (Places{{5, 5}}));
  EXPECT_EQ(line(5, 5, 5, 5, false), Places{});
}

TEST(Lines, LightAPixelWhenTheyLeaveItsDiamond) {
  EXPECT_EQ(line(1.25F, 2, 3.25F, 2, false), (Places{{1, 2}, {2, 2}}));
  EXPECT_EQ(line(1.25F, 2.4F, 3.25F, 2.4F, false), (Places{{2, 2}, {3, 2}}));
}

TEST(Points, AreSquares) {
  PrimitiveList list({}, plain_shader());
  list.add_point(vertex_at(4, 4), 2);
  list.add_point(vertex_at(9.4F, 9.6F), 1);
  list.add_point(vertex_at(20, 20), std::nanf(""));
  EXPECT_EQ(places_of(Canvas(list)), (Places{{3, 3}, {3, 4}, {4, 3}, {4, 4}, {9, 10}}));
}

TEST(Interpolation, IsPerspectiveCorrectForColourAndLinearForDepth) {
  Triangle corners = {vertex_at(0, 0, 0), vertex_at(32, 0, 1), vertex_at(0, 32, 0)};
  corners[0].diffuse = corners[2].diffuse = {0, 0, 0, 1};
  corners[1].rhw = 0.25F;
  const Canvas canvas = draw(corners);
  EXPECT_EQ(canvas.argb(16, 4), 0xFF333333);  // (1/8) / (1/2 + 1/8)
  EXPECT_EQ(canvas.at(16, 4).depth, 0x800000U);
}

TEST(Interpolation, BiasesDepthAndThenClampsIt) {
  const RasterState state{
      .depth_bias = 0.125F, .slope_scale_depth_bias = 2, .min_depth = 0.3F, .max_depth = 0.75F};
  const Canvas canvas = draw({vertex_at(0, 0, 0), vertex_at(16, 0, 1), vertex_at(0, 16, 0.5F)},
                             state, {Precision::kUnorm8, 65535, 64, 64});
  EXPECT_EQ(canvas.at(0, 0).depth, unorm_from_float(0.3F, 65535));
  EXPECT_EQ(canvas.at(4, 0).depth, unorm_from_float(0.5, 65535));
  EXPECT_EQ(canvas.at(15, 0).depth, unorm_from_float(0.75, 65535));
}

TEST(Interpolation, KeepsConstantsExactAtEveryPrecision) {
  std::vector<float> values = {0.3F,
                               0.7F,
                               0.5F,
                               1,
                               0,
                               -2,
                               1e9F,
                               1e-30F,
                               std::nanf(""),
                               std::numeric_limits<float>::infinity()};
  for (int code = 0; code < 255; code += 3) {
    const float half_way = (static_cast<float>(code) + 0.5F) / 255;
    values.insert(values.end(), {std::nextafter(half_way, 0.0F), half_way});
  }
  on_every_simd_target([&] {
    for (const Precision precision :
         {Precision::kUnorm8, Precision::kUnorm16, Precision::kFloat16, Precision::kFloat32}) {
      for (const float value : values) {
        Triangle corners = {vertex_at(0, 0), vertex_at(5, 1), vertex_at(1, 5)};
        const Color color{value, 0.25F, value / 2, 0.9F};
        for (ScreenVertex& corner : corners) {
          corner.z = value;
          corner.diffuse = color;
          corner.rhw = corner.x + 1;
        }
        const Canvas canvas = draw(corners, {}, {precision, 0xFFFFFF, 8, 8});
        ASSERT_EQ(canvas.at(1, 1).color, quantize(color, precision)) << value;
        ASSERT_EQ(canvas.at(2, 1).depth, unorm_from_float(value, 0xFFFFFF)) << value;
      }
    }
  });
}

TEST(Interpolation, SplitsWideQuadsIntoParts) {
  const Triangle corners = {vertex_at(0, 0), vertex_at(2, 0), vertex_at(0, 2)};
  EXPECT_THAT(draw(corners, {}, {Precision::kFloat16, 0, 8, 8}).quads,
              testing::ElementsAre(QuadHeader{0, 0, 3, 0, 1}, QuadHeader{0, 0, 4}));
  EXPECT_THAT(
      draw(corners, {}, {Precision::kFloat32, 0, 8, 8}).quads,
      testing::ElementsAre(QuadHeader{0, 0, 1, 0, 1}, QuadHeader{0, 0, 2}, QuadHeader{0, 0, 4}));
}

}  // namespace
}  // namespace ropsim::raster
