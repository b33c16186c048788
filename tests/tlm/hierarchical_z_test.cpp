#include <fmt/format.h>
#include <gmock/gmock.h>

#include "tests/tlm/checked_run.h"

namespace ropsim {
namespace {

using enum Counter;

constexpr uint64_t kPixels = 64 * 64;
const std::string kWall =
    "target A8R8G8B8 64 64 D24S8\nclear z 1 stencil 0\nset ZENABLE=TRUE\n"
    "rect 0 0 64 64 FF00FF00 z 0.5\n";
const std::string kBehind = "rect 0 0 64 64 FFFF0000 z 0.75\n";

Counters last_draw(const std::string& rop, std::vector<std::string> settings = {}) {
  settings.emplace_back("hiz.enabled=true");
  return run_checked(load_config("", settings), rop).last_draw();
}

uint64_t rejected(const std::string& rop, const std::vector<std::string>& settings = {}) {
  return last_draw(rop, settings)[kHizFragmentsRejected];
}

TEST(HierarchicalZ, IsOffByDefault) {
  EXPECT_EQ(run_checked({}, kWall + kBehind).totals()[kHizTilesTested], 0);
}

TEST(HierarchicalZ, KeepsHiddenPixelsFromThePipesAndStillCountsThem) {
  for (const std::string fast_clear : {"false", "true"}) {
    const Counters draw = last_draw(kWall + kBehind, {"memory.fast_clear=" + fast_clear});
    EXPECT_EQ(draw[kHizFragmentsRejected], kPixels);
    EXPECT_EQ(draw[kFragments], kPixels);
    EXPECT_EQ(draw[kFragmentsDepthKilled], kPixels);
    EXPECT_EQ(draw[kHizTilesTested], kPixels / 64);
    EXPECT_EQ(draw[kDepthCacheHits] + draw[kDepthCacheMisses], 0);
  }
}

TEST(HierarchicalZ, SaysWhyItCouldNotHelp) {
  const auto remarks = [](const std::string& rop, const std::string& setting = "pipes=1") {
    const TextRun run = run_checked(load_config("", {"hiz.enabled=true", setting}), rop);
    std::string text;
    for (const Diagnostic& one : run.results.frames.at(0).remarks)
      text += fmt::format("{} x{}: {}\n", one.first_call, one.count, one.message);
    return text;
  };
  using testing::HasSubstr;
  EXPECT_EQ(remarks(kWall + kBehind), "");
  EXPECT_THAT(
      remarks(kWall + "set ZFUNC=NOTEQUAL\n" + kBehind + "set ZFUNC=LESS\n" + kBehind + kBehind),
      testing::MatchesRegex("7 x1: .*NOTEQUAL\n9 x2: .*could not follow wrote depth\n"));
  EXPECT_THAT(remarks(kWall + "set ZFUNC=GREATER\n" + kBehind), HasSubstr("goes against"));
  EXPECT_THAT(remarks(kWall + "set ZFUNC=EQUAL\n" + kBehind, "hiz.with_equal=false"),
              HasSubstr("hiz.with_equal"));
  EXPECT_THAT(remarks(kWall + "set STENCILENABLE=TRUE STENCILZFAIL=INCR\n" + kBehind),
              HasSubstr("not KEEP"));
  EXPECT_THAT(remarks("target A8R8G8B8 64 64 D16\nset ZENABLE=TRUE\n" + kBehind),
              HasSubstr("not cleared"));
  EXPECT_THAT(remarks(kWall, "hiz.capacity_tiles=63"), HasSubstr("only a part"));
  EXPECT_THAT(
      remarks(kWall + "surface other D16 64 64\nbind color other\nclear z 1\nbind color depth\n" +
                  kBehind,
              "hiz.capacity_tiles=64"),
      HasSubstr("took their place"));
  EXPECT_THAT(remarks(kWall + "clear z 1\n", "memory.fast_clear=true"),
              HasSubstr("without the stencil"));
  EXPECT_THAT(remarks(kWall + "clear color FF000000 rect 0 0 8 8\n", "memory.fast_clear=true"),
              HasSubstr("covers the whole"));
}

TEST(HierarchicalZ, DropsPixelsAtItsOwnRate) {
  const std::string rop = kWall + "flush\ndraw\nrepeat 50\n" + kBehind + "end\nend\n";
  for (const uint64_t rate : {16, 96, 256}) {
    const Counters draw = last_draw(rop, {fmt::format("hiz.pixels_per_cycle={}", rate)});
    EXPECT_NEAR(draw[kCycles], 50.0 * kPixels / rate, 5) << rate;
  }
}

TEST(HierarchicalZ, OnePixelInViewSavesItsTile) {
  const std::string holed =
      "target A8R8G8B8 64 64 D16\nclear z 1\nset ZENABLE=TRUE\nrect 1 0 63 64 FF00FF00 z 0.5\n"
      "rect 0 1 1 63 FF00FF00 z 0.5\n";
  EXPECT_EQ(rejected(holed + kBehind), kPixels - 8 * 8);
  EXPECT_EQ(rejected(holed + kBehind, {"hiz.tile_pixels=32"}), kPixels - 32 * 32);
}

TEST(HierarchicalZ, DropsAnEqualDepthOnlyUnderAStrictComparison) {
  const std::string same = "rect 0 0 64 64 FFFF0000 z 0.5\n";
  EXPECT_EQ(rejected(kWall + same), 0);
  EXPECT_EQ(rejected(kWall + "set ZFUNC=LESS\n" + same), kPixels);
}

TEST(HierarchicalZ, TakesItsDirectionFromTheFirstComparison) {
  EXPECT_EQ(rejected("target A8R8G8B8 64 64 D24X8\nclear z 0\nset ZENABLE=TRUE ZFUNC=GREATER\n" +
                     kBehind + "rect 0 0 64 64 FFFFFFFF z 0.5\n"),
            kPixels);
}

TEST(HierarchicalZ, HasNoBoundBeyondItsCapacity) {
  EXPECT_EQ(rejected(kWall + kBehind, {"hiz.capacity_tiles=10"}), 10 * 64);
  const std::string other_surface =
      "surface shadow D16 64 64\nbind color shadow\nclear z 1\nbind color depth\n";
  EXPECT_EQ(rejected(kWall + other_surface + kBehind, {"hiz.capacity_tiles=128"}), kPixels);
  EXPECT_EQ(rejected(kWall + other_surface + kBehind, {"hiz.capacity_tiles=127"}), 0);
}

TEST(HierarchicalZ, IsSuspendedByTheStatesThatItCannotFollow) {
  struct Case {
    std::string states, setting;
  };
  for (const auto& [states, setting] :
       {Case{"set ZFUNC=GREATER", ""}, Case{"set ZFUNC=NOTEQUAL", ""},
        Case{"set STENCILENABLE=TRUE STENCILZFAIL=INCR", ""},
        Case{"set STENCILENABLE=TRUE STENCILFUNC=NEVER STENCILFAIL=INVERT", ""},
        Case{"set ZFUNC=EQUAL", "hiz.with_equal=false"},
        Case{"set STENCILENABLE=TRUE STENCILPASS=INCR", "hiz.with_stencil_writes=false"},
        Case{"query begin", "hiz.with_queries=false"}}) {
    const std::string rop = fmt::format("{}{}\n{}", kWall, states, kBehind);
    const Counters draw = last_draw(rop, {setting.empty() ? "pipes=1" : setting});
    EXPECT_EQ(draw[kHizFragmentsRejected], 0) << states;
    EXPECT_EQ(draw[kHizDrawsSuspended], 1) << states;
    EXPECT_EQ(rejected(rop), setting.empty() ? 0 : kPixels) << states;
  }
}

TEST(HierarchicalZ, AWriteThatItCannotFollowVoidsItUntilAClear) {
  const auto reversed = [](const std::string& writes) {
    return kWall + "set ZFUNC=GREATER ZWRITEENABLE=" + writes +
           "\nrect 0 0 2 2 FFFFFFFF z 0.9\nset ZFUNC=LESS\n";
  };
  EXPECT_EQ(rejected(reversed("FALSE") + kBehind), kPixels);
  EXPECT_EQ(rejected(reversed("TRUE") + kBehind), 0);
  EXPECT_EQ(rejected(reversed("TRUE") + "clear z 0.25\n" + kBehind), kPixels);
  EXPECT_EQ(rejected(kWall + "fill depth FFFFFF00\n" + kBehind), 0);
}

TEST(HierarchicalZ, FollowsWritesThatMoveTheBoundBack) {
  EXPECT_EQ(
      rejected(kWall + "set ZFUNC=ALWAYS\nrect 0 0 2 2 FFFFFFFF z 0.9\nset ZFUNC=LESS\n" + kBehind),
      kPixels - 64);
}

TEST(HierarchicalZ, DoesNotCountOnWritesThatATestMayStop) {
  for (const std::string test :
       {"ALPHATESTENABLE=TRUE ALPHAFUNC=LESS", "STENCILENABLE=TRUE STENCILFUNC=NOTEQUAL"}) {
    const std::string rop = fmt::format("{}set {}\nrect 0 0 64 64 FFFFFFFF z 0.1\n", kWall, test);
    EXPECT_EQ(rejected(rop + "rect 0 0 64 64 FFFFFFFF z 0.3\n"), 0) << test;
    EXPECT_EQ(rejected(rop + kBehind), kPixels) << test;
  }
}

}  // namespace
}  // namespace ropsim
