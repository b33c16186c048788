// A ShadingQueue must change nothing of what its engine gives.

#include <atomic>

#include "ropsim/base/random.h"
#include "ropsim/driver/driver.h"
#include "ropsim/golden/golden_unit.h"
#include "ropsim/raster/fragment_span.h"
#include "ropsim/shading/shading_queue.h"
#include "ropsim/tlm/tlm_unit.h"
#include "tests/shading/same_results.h"

namespace ropsim::test {
namespace {

using namespace raster;

constexpr SurfaceId kColor = 1, kDepth = 2, kOtherDepth = 3;

/// Passes the diffuse colour on. Specular red may be the depth, and specular green may kill.
class CountingShader final : public FragmentShader {
 public:
  CountingShader(const ShaderTraits& traits, std::atomic<size_t>& pixels)
      : traits_(traits), pixels_(pixels) {}

  VaryingSet inputs() const override { return kColorVaryings; }
  VaryingSet wrapped_inputs() const override { return 0; }
  ShaderTraits traits() const override { return traits_; }
  void shade(FragmentSpan& span) const override {
    pixels_ += span.pixels;
    span.color = view_of(&span.varyings[kVaryingDiffuse]);
    if (traits_.writes_depth) span.depth = span.varyings[kVaryingSpecular].data();
    if (traits_.kills) span.killed = span.varyings[kVaryingSpecular + 1].data();
  }

 private:
  ShaderTraits traits_;
  std::atomic<size_t>& pixels_;
};

/// Mostly what games do, with every state that can make a copy of the depths wrong.
class RandomFrames {
 public:
  explicit RandomFrames(uint64_t seed) : random_(seed) {
    const uint32_t samples = random_.pick({1, 1, 1, 2, 4, 8});
    const Format color = random_.pick({Format::kA8R8G8B8, Format::kA16B16G16R16F, Format::kR32F});
    depth_ = {random_.pick({Format::kD24S8, Format::kD24S8, Format::kD16}), 48, 40, samples};
    commands.emplace_back(
        CreateSurface{kColor, {color, random_.pick({48U, 48U, 33U}), 40, samples}});
    for (const SurfaceId id : {kDepth, kOtherDepth})
      commands.emplace_back(CreateSurface{id, depth_});
    commands.emplace_back(BindTargets{kColor, kDepth});
    set(Reg::kZEnable, 1);
    for (int frame = 0; frame < 3; ++frame) {
      if (random_.percent(80)) clear(kClearAll, depth_.bounds());
      for (int step = 0; step < 40; ++step) add_step();
      commands.emplace_back(EndFrame{commands.size(), kColor});
    }
    if (random_.percent(10)) config.caps.z_cmp = cap_bit(Compare::kLess);
    if (random_.percent(10)) config.caps.stencil = 0;
    if (random_.percent(10)) config.caps.max_samples = 2;
    config.memory.fast_clear = random_.percent(50);
  }

  Config config;
  std::vector<Command> commands;
  std::atomic<size_t> shaded_pixels = 0;

 private:
  float share() { return static_cast<float>(random_.below(9)) / 8; }
  void set(Reg reg, uint32_t value) { commands.emplace_back(WriteRegister{reg, value}); }
  void flip(Reg reg, uint32_t percent_on) { set(reg, random_.percent(percent_on) ? 1 : 0); }

  void clear(uint32_t flags, const Rect& rect) {
    commands.emplace_back(Clear{commands.size(),
                                flags,
                                {rect},
                                Color{},
                                std::max(share(), share()),
                                static_cast<uint8_t>(random_.below(3))});
  }

  void add_step() {
    const uint32_t choice = random_.below(100);
    if (choice < 3) return clear(random_.between(1, kClearAll), depth_.bounds());
    if (choice < 6) return clear(random_.between(1, kClearAll), {5, 3, 40, 29});
    if (choice < 7) {
      commands.emplace_back(UploadSurface{kDepth, std::make_shared<Image>(depth_)});
    } else if (choice < 10) {
      commands.emplace_back(BindTargets{kColor, random_.pick({kDepth, kDepth, kOtherDepth})});
    } else if (choice < 11) {
      commands.emplace_back(Snapshot{commands.size(), kColor});
    } else {
      if (choice < 40) change_state();
      draw();
    }
  }

  void change_state() {
    set(Reg::kZFunc, random_.percent(70) ? random_.between(2, 4) : random_.between(1, 8));
    flip(Reg::kZWriteEnable, 70);
    flip(Reg::kAlphaBlendEnable, 50);
    flip(Reg::kAlphaTestEnable, 20);
    flip(Reg::kAlphaToCoverage, 10);
    flip(Reg::kStencilEnable, 30);
    flip(Reg::kTwoSidedStencilMode, 50);
    flip(Reg::kDepthBounds, 10);
    set(Reg::kDepthBoundsMax, random_.below(1 << 24));
    set(Reg::kDestBlend, 6);
    set(Reg::kAlphaRef, 128);
    set(Reg::kStencilRef, random_.below(3));
    set(Reg::kMultisampleMask, random_.percent(80) ? 255 : random_.below(256));
    for (const Reg reg : {Reg::kAlphaFunc, Reg::kStencilFunc, Reg::kStencilFail, Reg::kStencilZFail,
                          Reg::kStencilPass, Reg::kCcwStencilFunc, Reg::kCcwStencilPass}) {
      set(reg, random_.between(1, 8));
    }
  }

  void draw() {
    const ShaderTraits traits{.kills = random_.percent(8), .writes_depth = random_.percent(4)};
    auto list = std::make_shared<PrimitiveList>(
        RasterState{}, std::make_shared<CountingShader>(traits, shaded_pixels));
    for (uint32_t count = random_.pick({0, 1, 3, 12}); count != 0; --count) {
      // Some are flat, so that equal depths meet.
      const float depth = share(), slope = random_.pick({0.0F, 0.3F});
      const float kills = random_.pick({0.0F, 1.0F});
      std::array<ScreenVertex, 3> corners;
      for (ScreenVertex& corner : corners) {
        corner.x = 70 * share() - 10;
        corner.y = 60 * share() - 10;
        corner.z = depth + slope * share();
        corner.diffuse = {share(), share(), share(), share()};
        corner.specular = {share(), kills, 0, 0};
      }
      list->add_triangle(corners[0], corners[1], corners[2]);
    }
    commands.emplace_back(BeginDraw{commands.size(), traits.writes_depth, traits.kills});
    commands.emplace_back(DrawPrimitives{list});
  }

  Random random_;
  SurfaceDesc depth_;
};

ResultCollector play(const RandomFrames& frames, bool timed,
                     const std::optional<ShadingQueue::Options>& options) {
  ResultCollector results;
  Diagnostics diagnostics;
  const Config& config = frames.config;
  Driver driver(timed ? make_tlm_unit(config) : std::make_unique<GoldenUnit>(config.caps), config,
                results, diagnostics);
  std::optional<ShadingQueue> queue;
  CommandSink& engine =
      options ? queue.emplace(driver, config.caps, *options) : static_cast<CommandSink&>(driver);
  engine.execute(frames.commands);
  engine.finish();
  return results;
}

void expect_no_change(uint64_t seeds, bool timed) {
  size_t shaded_directly = 0, shaded_ahead = 0;
  for (uint64_t seed = 0; seed < seeds && !testing::Test::HasFailure(); ++seed) {
    SCOPED_TRACE(seed);
    RandomFrames frames(seed);
    const ResultCollector expected = play(frames, timed, std::nullopt);
    shaded_directly += frames.shaded_pixels.exchange(0);
    const ShadingQueue::Options options{.threads = static_cast<unsigned>(1 + seed % 4),
                                        .overlaps_frames = seed % 3 != 0,
                                        .cuts_all = timed || seed % 5 == 0};
    expect_same_results(play(frames, timed, options), expected);
    shaded_ahead += frames.shaded_pixels;
  }
  EXPECT_LT(shaded_ahead, shaded_directly * 9 / 10) << "hidden quads were shaded";
}

TEST(ShadingQueue, ChangesNoPixelOrCounter) { expect_no_change(400, false); }
TEST(ShadingQueue, ChangesNoCycle) { expect_no_change(40, true); }

class FailingShader final : public FragmentShader {
 public:
  VaryingSet inputs() const override { return 0; }
  VaryingSet wrapped_inputs() const override { return 0; }
  void shade(FragmentSpan& /*span*/) const override { throw std::bad_alloc(); }
};

TEST(ShadingQueue, HandsAFailureOnAnyThreadToTheCaller) {
  RandomFrames frames(1);
  auto list = std::make_shared<PrimitiveList>(RasterState{}, std::make_shared<FailingShader>());
  list->add_point(ScreenVertex(), 32);
  frames.commands.insert(frames.commands.end(), {BeginDraw{0}, DrawPrimitives{list}});
  for (const unsigned threads : {1, 4}) {
    EXPECT_THROW(play(frames, false, {{.threads = threads, .skips_hidden = false}}),
                 std::bad_alloc);
  }
}

TEST(ShadingQueue, StopsWithinADrawWhoseShaderKillsAllAndPresentsNothing) {
  constexpr size_t kSide = 1024;
  for (const unsigned threads : {1, 3}) {
    RandomFrames frames(1);
    auto list = std::make_shared<PrimitiveList>(
        RasterState{},
        std::make_shared<CountingShader>(ShaderTraits{.kills = true}, frames.shaded_pixels));
    list->add_point({.specular = {0, 1, 0, 0}}, 2 * kSide);
    frames.commands = {CreateSurface{kColor, {Format::kA8R8G8B8, kSide, kSide}},
                       BindTargets{kColor, kNoSurface}, BeginDraw{1, false, true},
                       DrawPrimitives{list}, EndFrame{2, kColor}};
    const auto keep_going = [&] { return frames.shaded_pixels < 2000; };
    const ResultCollector results =
        play(frames, false, {{.threads = threads, .keep_going = keep_going}});
    for (const FrameResult& frame : results.frames) EXPECT_FALSE(frame.image);
    EXPECT_LT(frames.shaded_pixels, kSide * kSide / 2);
  }
}

}  // namespace
}  // namespace ropsim::test
