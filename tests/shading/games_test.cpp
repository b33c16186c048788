// Whole scenes with shaders. The pictures in references/ were drawn by Wine 8.0 with Mesa's
// llvmpipe 22.3, which shares no code with ropsim.

#include <fmt/format.h>
#include <gtest/gtest.h>
#include <png.h>

#include "ropsim/report/picture.h"
#include "ropsim/run/simulation.h"
#include "tests/shading/same_results.h"

namespace ropsim::test {
namespace {

ResultCollector replay(std::string_view scene, Simulation simulation) {
  ResultCollector results;
  Diagnostics diagnostics;
  simulation.pictures = true;
  simulation.run(Input(fmt::format(ROPSIM_SOURCE_DIR "/traces/games/own-{}.trace", scene)), results,
                 diagnostics);
  EXPECT_EQ(results.totals[Counter::kDrawsSkipped], 0U);
  return results;
}

std::vector<uint8_t> reference_rgb(std::string_view scene, size_t frame) {
  png_image image{};
  image.version = PNG_IMAGE_VERSION;
  const std::string path =
      fmt::format(ROPSIM_SOURCE_DIR "/tests/shading/references/own-{}.{}.png", scene, frame);
  EXPECT_TRUE(png_image_begin_read_from_file(&image, path.c_str())) << path;
  image.format = PNG_FORMAT_RGB;
  std::vector<uint8_t> bytes(PNG_IMAGE_SIZE(image));
  EXPECT_TRUE(png_image_finish_read(&image, nullptr, bytes.data(), 0, nullptr)) << path;
  return bytes;
}

double percent_within(std::span<const uint8_t> ours, std::span<const uint8_t> theirs,
                      int tolerance) {
  size_t near = 0, pixels = 0;
  for (size_t at = 0; at < std::min(ours.size(), theirs.size()); at += 3, ++pixels) {
    const auto is_near = [&](size_t i) { return std::abs(ours[i] - theirs[i]) <= tolerance; };
    near += is_near(at) && is_near(at + 1) && is_near(at + 2) ? 1 : 0;
  }
  return 100.0 * near / pixels;
}

/// Each share is a little under what a second renderer of Mesa reaches.
void expect_like_reference(std::string_view scene, size_t frame, int tolerance, double percent) {
  const Image image = replay(scene, {}).frames.at(frame).image.value_or(Image{});
  const std::vector<uint8_t> ours = to_picture(image, KeepAlpha::kNo).bytes;
  const std::vector<uint8_t> theirs = reference_rgb(scene, frame);
  ASSERT_EQ(ours.size(), theirs.size());
  EXPECT_GE(percent_within(ours, theirs, tolerance), percent);
  EXPECT_LT(percent_within(std::span(ours).subspan(3), theirs, tolerance), percent)
      << "a picture that is moved by a pixel must fail";
}

TEST(Games, ShadowsLookLikeTheirReference) { expect_like_reference("shadows", 1, 8, 98.0); }
TEST(Games, DeferredLightsLookLikeTheirReference) { expect_like_reference("deferred", 1, 4, 98.5); }
TEST(Games, RandomShadersLookLikeTheirReference) {
  expect_like_reference("random-shaders", 0, 2, 99.5);
}

TEST(Games, ThreadsAndHiddenQuadsChangeNoResult) {
  for (const std::string_view scene : {"shadows", "deferred"}) {
    SCOPED_TRACE(scene);
    expect_same_results(replay(scene, {.threads = 3}),
                        replay(scene, {.skips_hidden_shading = false}));
  }
}

}  // namespace
}  // namespace ropsim::test
