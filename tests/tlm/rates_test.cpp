// What beats cost, held against pencil and paper, and the features that the RTL lacks.
#include <fmt/format.h>
#include <gtest/gtest.h>

#include "ropsim/base/random.h"
#include "tb/check/random/generator.h"
#include "tests/tlm/checked_run.h"

namespace ropsim {
namespace {

using enum Counter;

/// What one more fully covered quad costs when every line is in the caches.
double cycles_per_quad(const std::string& setup, const std::vector<std::string>& settings = {},
                       const std::string& options = "") {
  const auto cycles = [&](int layers) {
    const std::string rop = fmt::format(
        "{}\ndraw {}\nrepeat {}\nrect 0 0 16 16 80FFFFFF\nend\nend\n", setup, options, layers);
    return run_checked(load_config("", settings), rop).last_draw()[kCycles];
  };
  return static_cast<double>(cycles(40) - cycles(20)) / (20 * 64);
}

std::string target(int samples) {
  return fmt::format("target A8R8G8B8 16 16 D24S8 samples {}\n", samples);
}

std::string three_targets(int samples) {
  return target(samples) + fmt::format(
                               "surface b A8 16 16 samples {0}\nsurface c R5G6B5 16 16 samples "
                               "{0}\nbind color depth b c\n",
                               samples);
}

const std::string kDepthOnly = "set ZENABLE=TRUE COLORWRITEENABLE=0\n";

TEST(Beats, TakeAClockForEachSampleAndTarget) {
  EXPECT_EQ(cycles_per_quad(target(8)), 8);
  EXPECT_EQ(cycles_per_quad(three_targets(1)), 3);
  EXPECT_EQ(cycles_per_quad(three_targets(4)), 12);
  EXPECT_EQ(cycles_per_quad(three_targets(4) + "set MULTISAMPLEMASK=5 COLORWRITEENABLE=0"), 4);
}

TEST(Beats, OfASecondSourceTakeOneMoreClock) {
  EXPECT_EQ(cycles_per_quad(target(4) + "set ALPHABLENDENABLE=TRUE DESTBLEND=SRCCOLOR2", {},
                            "second_source"),
            5);
}

TEST(Beats, OfAnFp32BlendTakeOnePixelEach) {
  const std::vector<std::string> on = {"caps.float32_blend=true"};
  const std::string add = "set ALPHABLENDENABLE=TRUE DESTBLEND=ONE\n";
  EXPECT_EQ(cycles_per_quad("target R32F 16 16\n" + add), 1);
  for (const std::string format : {"R32F", "G32R32F", "A32B32G32R32F"}) {
    const std::string wide = fmt::format("target {} 16 16\n{}", format, add);
    EXPECT_EQ(cycles_per_quad(wide, on), 4) << format;
    EXPECT_EQ(cycles_per_quad(wide + "surface b A8R8G8B8 16 16\nbind color none b", on), 4 + 1);
  }
}

TEST(SamplesPerCycle, DividesTheClocksOfAQuadsOwnSamples) {
  const std::vector<std::string> two = {"samples_per_cycle=2"};
  EXPECT_EQ(cycles_per_quad(target(1), two), 1);
  EXPECT_EQ(cycles_per_quad(target(4) + "set ZENABLE=TRUE", two), 2);
  EXPECT_EQ(cycles_per_quad(target(4) + "set MULTISAMPLEMASK=7", two), 2);
  EXPECT_EQ(cycles_per_quad(three_targets(4), two), 6);
  EXPECT_EQ(cycles_per_quad("target R32F 16 16 samples 4", two), 2);
  EXPECT_EQ(cycles_per_quad("target G32R32F 16 16 samples 4", two), 4);
  EXPECT_EQ(cycles_per_quad(target(8), {"samples_per_cycle=8"}), 1);
  EXPECT_EQ(cycles_per_quad(target(4) + "set ALPHABLENDENABLE=TRUE",
                            {"samples_per_cycle=2", "blend.unorm8_cycles=3"}),
            6);
}

TEST(DoubleRateDepth, NeedsADrawWithNoUseForColour) {
  const std::vector<std::string> on = {"double_rate_depth=true"};
  EXPECT_EQ(cycles_per_quad(target(1) + kDepthOnly), 1);
  EXPECT_EQ(cycles_per_quad(target(1) + kDepthOnly, on), 0.5);
  EXPECT_EQ(cycles_per_quad(target(4) + kDepthOnly, on), 2);
  EXPECT_EQ(cycles_per_quad("target A32B32G32R32F 16 16 D24S8\n" + kDepthOnly, on), 0.5);
  EXPECT_EQ(cycles_per_quad(target(1) + "set ZENABLE=TRUE", on), 1);
  EXPECT_EQ(
      cycles_per_quad(target(1) + kDepthOnly + "set ALPHATESTENABLE=TRUE ALPHAFUNC=GREATER", on),
      1);
  EXPECT_EQ(cycles_per_quad(target(1) + kDepthOnly, on, "shader_depth"), 1);
  EXPECT_EQ(cycles_per_quad(target(1) + kDepthOnly, on, "shader_kills"), 1);
}

TEST(DoubleRateDepth, CountsItsQuadsAndGivesEachCycleOneCause) {
  const Counters all = run_checked(load_config("", {"double_rate_depth=true", "pipes=2"}),
                                   "target A8R8G8B8 128 128 D16\nrect 0 0 9 9 FFFFFFFF\n" +
                                       kDepthOnly + "rect 0 0 128 128 FFFFFFFF\n")
                           .totals();
  EXPECT_EQ(all[kDoubleRateQuads], 64 * 64);
  uint64_t sum = 0;
  for (const Counter cause : kCycleCauses) sum += all[cause];
  EXPECT_EQ(sum, 2 * all[kCycles]);
}

TEST(FeaturesBeyondTheRtl, ChangeNoPixelOfRandomCases) {
  Random dice(5);
  for (uint64_t index = 0; index < 120; ++index) {
    random::Constraints constraints{.bases = {Config{}, load_config("rtl-small")},
                                    .exceed_caps = false};
    constraints.fixed_settings = {
        fmt::format("samples_per_cycle={}", dice.pick({1, 2, 2, 4, 8})),
        fmt::format("double_rate_depth={}", dice.percent(70)),
        fmt::format("interpolator.quads_per_cycle={}", dice.pick({2, 3, 8})),
        fmt::format("depth_cache.replacement={}", dice.pick({"lru", "fifo"})),
        fmt::format("color_cache.replacement={}", dice.pick({"lru", "fifo"}))};
    EXPECT_NO_THROW((random::Bench{tlm_alone, false}.run(random::generate(constraints, 14, index))))
        << index;
  }
}

}  // namespace
}  // namespace ropsim
