#include <fmt/format.h>

#include <random>

#include "ropsim/base/error.h"
#include "ropsim/core/seek_state.h"
#include "ropsim/inspect/pixel_history.h"
#include "ropsim/report/pass_totals.h"
#include "ropsim/run/pass_log.h"
#include "ropsim/run/settings.h"
#include "ropsim/run/simulation.h"
#include "ropsim/tlm/tlm_unit.h"
#include "tests/d3d9/scene.h"
#include "tests/support/test_files.h"

namespace ropsim::test {
namespace {

std::vector<uint64_t> frames_below_20(std::string_view text) {
  const FrameSelection selection = FrameSelection::parse(text);
  std::vector<uint64_t> frames;
  for (uint64_t frame = 0; frame < 20; ++frame) {
    if (selection.contains(frame)) frames.push_back(frame);
  }
  return frames;
}

TEST(FrameSelection, TakesListsAndSteps) {
  EXPECT_THAT(frames_below_20("7, 2-3,18-"), ElementsAre(2, 3, 7, 18, 19));
  EXPECT_THAT(frames_below_20("1-10:4,-1"), ElementsAre(0, 1, 5, 9));
  EXPECT_THAT(frames_below_20(":8"), ElementsAre(0, 8, 16));
  EXPECT_EQ(FrameSelection::parse("1-10:4").last(), 9);
  for (const char* wrong : {",", "3-1", "1-5:0", "1-5:", "5:9", "1-5:-1", "1-2-3", "x"})
    EXPECT_THROW(FrameSelection::parse(wrong), InputError) << wrong;
}

TEST(FrameSet, StaysSmallAndLosesNoFrame) {
  FrameSet set;
  for (uint64_t i = 0; i < 1000; ++i) set.add({i * 7919 % 1000 * 3, i * 7919 % 1000 * 3});
  EXPECT_EQ(set.runs().size(), FrameSet::kMaxRuns);
  for (uint64_t i = 0; i < 1000; ++i) EXPECT_TRUE(set.contains(3 * i)) << i;
  EXPECT_FALSE(set.contains(3000));
}

TEST(PassName, IsWhatTheLabelsShareAndWhereTheyPart) {
  EXPECT_EQ(common_name({}), "");
  EXPECT_EQ(common_name({"Frame / Shadows"}), "Frame / Shadows");
  EXPECT_EQ(common_name({"Frame / Walls / North", "Frame / Sky"}), "Frame / Walls, Sky");
  EXPECT_EQ(common_name({"Scene", "Scene / Sky"}), "Scene");
  EXPECT_EQ(common_name({"a", "b", "c", "d"}), "a, b, c, ...");
}

/// A program with the screen and two textures to draw into.
class Runs : public Scene {
 protected:
  struct Outcome {
    ResultCollector results;
    Diagnostics diagnostics;
    int plays = 0;
  };

  Runs() { make_surfaces(); }

  void make_surfaces() {
    surfaces_ = {back_buffer()};
    textures_ = {0};
    for (int i = 0; i < 2; ++i) {
      textures_.push_back(texture(8, 8, 1, kUsageRenderTarget, kArgb, kDefaultPool));
      surfaces_.push_back(level(textures_.back()));
    }
    kept_ = make("CreateOffscreenPlainSurface", {8, 8, kArgb, kSystemPool});
    set(Reg::kZEnable, 0);
  }

  void draw_to(size_t surface) { device("SetRenderTarget", {0, surfaces_[surface]}); }
  void paint(uint32_t color, double z = 0.5) {
    device("SetTexture", {0, 0});
    cover_with(color, z);
  }
  void show(size_t texture) {
    device("SetTexture", {0, textures_[texture]});
    cover_textured();
  }
  void add(bool on) {
    set(Reg::kAlphaBlendEnable, on ? 1 : 0);
    set(Reg::kDestBlend, static_cast<uint32_t>(BlendFactor::kOne));
  }
  /// It is warned of only if its frame is rendered.
  void draw_nowhere() { cover_with(kWhite, std::numeric_limits<double>::quiet_NaN()); }

  Outcome run(std::string_view frames, bool fast_seek) {
    Outcome outcome;
    const auto make_unit = [&](const Config& config, const TraceHeader& /*header*/) {
      ++outcome.plays;
      return make_tlm_unit(config);
    };
    const Simulation simulation{{"tlm", true, make_unit},
                                Settings{"", settings_}.load(),
                                FrameSelection::parse(frames),
                                snapshots_,
                                true,
                                fast_seek};
    simulation.run(Input(scratch_.write("scene.trace", capture_.file())), outcome.results,
                   outcome.diagnostics);
    return outcome;
  }

  /// Holds a fast seek to a slow one, and its pictures to those of a whole run.
  Outcome seek(std::string_view frames) {
    Outcome fast = run(frames, true);
    const ResultCollector slow = run(frames, false).results;
    const ResultCollector whole = run("", false).results;
    EXPECT_TRUE(fast.results.snapshots == whole.snapshots);
    EXPECT_EQ(fast.results.frames.size(), slow.frames.size());
    EXPECT_FALSE(slow.frames.empty());
    for (size_t i = 0; i < std::min(slow.frames.size(), fast.results.frames.size()); ++i) {
      const FrameResult& frame = fast.results.frames[i];
      EXPECT_EQ(frame.index, slow.frames[i].index);
      EXPECT_TRUE(frame.image == whole.frames.at(frame.index).image) << "frame " << frame.index;
      EXPECT_TRUE(std::ranges::equal(frame.work, slow.frames[i].work, {}, &WorkStats::counters,
                                     &WorkStats::counters))
          << "frame " << frame.index;
    }
    return fast;
  }

  static bool rendered_the_draw_to_nowhere(const Outcome& outcome) {
    return std::ranges::any_of(outcome.diagnostics.all(), [](const Diagnostic& entry) {
      return entry.message.find("NaN") != std::string::npos;
    });
  }

  void random_step(std::mt19937& random);

  testing_files::Scratch scratch_;
  std::vector<Address> surfaces_;
  std::vector<Address> textures_;
  Address kept_ = 0;  // In the program's own memory.
  std::vector<std::string> settings_;
  std::set<uint64_t> snapshots_;
};

TEST_F(Runs, ASeekSkipsFramesThatAreDrawnOverWithoutAClear) {
  set(Reg::kZEnable, 1);
  for (uint32_t frame = 0; frame < 12; ++frame) {
    device("Clear", {0, {}, kClearDepth, 0, 1.0, 0});
    draw_to(1);
    paint(kBlack + frame);
    draw_to(0);
    show(1);
    if (frame == 9) draw_nowhere();
    present();
  }
  const Outcome outcome = seek("11");
  EXPECT_EQ(outcome.plays, 1);
  EXPECT_FALSE(rendered_the_draw_to_nowhere(outcome));
  EXPECT_TRUE(rendered_the_draw_to_nowhere(seek("10")));
}

TEST_F(Runs, ASeekGoesBackOnlyToTheFrameThatMadeATexture) {
  for (uint32_t frame = 0; frame < 12; ++frame) {
    if (frame == 2) {
      paint(kPureGreen);
      device("StretchRect", {surfaces_[0], {}, surfaces_[1], {}, 0});
    }
    clear();
    show(1);
    if (frame == 7) draw_nowhere();
    present();
  }
  const Outcome outcome = seek("11");
  EXPECT_EQ(pixels_of(outcome.results.frames.at(0).image.value_or(Image())).at(0), kPureGreen);
  EXPECT_GT(outcome.plays, 1);
  EXPECT_FALSE(rendered_the_draw_to_nowhere(outcome));
}

TEST_F(Runs, ASeekFollowsPixelsThroughTheProgramsMemory) {
  for (uint32_t frame = 0; frame < 12; ++frame) {
    draw_to(1);
    paint(kBlack + frame);
    if (frame == 3) device("GetRenderTargetData", {surfaces_[1], kept_});
    if (frame == 6) device("UpdateSurface", {kept_, {}, surfaces_[2], {}});
    draw_to(0);
    show(2);
    present();
  }
  EXPECT_EQ(pixels_of(seek("11").results.frames.at(0).image.value_or(Image())).at(0), kBlack + 3);
}

TEST_F(Runs, ASeekRendersEveryFrameThatAddsToTheNext) {
  add(true);
  for (int frame = 0; frame < 30; ++frame) {
    device("Clear", {1, members({0, 0, 8, 7}), kClearColor, kBlack, 1.0, 0});
    paint(1);
    present();
  }
  const Outcome outcome = seek("9-29:10");
  EXPECT_EQ(pixels_of(outcome.results.frames.at(2).image.value_or(Image())).back(), kBlack + 30);
  EXPECT_LE(outcome.plays, 5);
}

TEST_F(Runs, ASeekKeepsDepthAndStencilThatNoClearReplaces) {
  set(Reg::kZEnable, 1);
  for (int frame = 0; frame < 10; ++frame) {
    device("Clear", {0, {}, kClearColor | kClearStencil, kBlack, 1.0, 0});
    paint(kPureRed, frame == 1 ? 0.25 : 0.5);
    present();
  }
  EXPECT_EQ(seek("9").results.totals[Counter::kFragmentsDepthKilled], 64);
  set(Reg::kStencilEnable, 1);
  set(Reg::kStencilPass, static_cast<uint32_t>(StencilOp::kIncr));
  set(Reg::kStencilFunc, static_cast<uint32_t>(Compare::kGreater));
  set(Reg::kStencilRef, 5);
  for (int frame = 10; frame < 20; ++frame) {
    device("Clear", {0, {}, kClearColor | kClearDepth, kBlack, 1.0, 0});
    paint(kPureRed);
    present();
  }
  EXPECT_EQ(seek("19").results.totals[Counter::kFragmentsStencilKilled], 64);
}

void Runs::random_step(std::mt19937& random) {
  const auto below = [&](uint32_t count) -> uint32_t { return random() % count; };
  const auto rect = [&] {
    const uint32_t left = below(7);
    const uint32_t top = below(7);
    return members({left, top, left + 1 + below(8 - left), top + 1 + below(8 - top)});
  };
  const auto rect_or_all = [&] { return below(2) == 0 ? rect() : members({0, 0, 8, 8}); };
  const uint32_t color = random();
  const uint32_t one = below(3);
  const uint32_t other = (one + 1 + below(2)) % 3;
  switch (below(18)) {
    case 0:
    case 1:
      return draw_to(one);
    case 2:
    case 3:
      return paint(color, below(8) / 8.0);
    case 4:
    case 5:
      return show(1 + below(2));
    case 6:
      return add(below(3) == 0);
    case 7:
      set(Reg::kZEnable, below(2));
      return set(Reg::kZWriteEnable, below(2));
    case 8:
      set(Reg::kStencilEnable, below(3) == 0 ? 1 : 0);
      set(Reg::kStencilFunc, 1 + below(8));
      return set(Reg::kStencilPass, 1 + below(8));
    case 9:
      set(Reg::kColorWriteEnable, below(3) == 0 ? below(16) : 15);
      set(kRsScissorTestEnable, below(3) == 0 ? 1U : 0U);
      device("SetScissorRect", {rect()});
      return;
    case 10:
    case 11:
      device("Clear", {1, rect_or_all(), 1 + below(7), color, 1.0, below(3)});
      return;
    case 12:
      device("StretchRect", {surfaces_[one], rect_or_all(), surfaces_[other], rect_or_all(), 0});
      return;
    case 13:
      device("ColorFill", {surfaces_[one], rect_or_all(), color});
      return;
    case 14:
      if (below(10) == 0) snapshots_.insert(device("EndScene", {}));
      return;
    case 15:
      device("GetRenderTargetData", {surfaces_[one], kept_});
      return;
    case 16:
      device("UpdateSurface", {kept_, {}, surfaces_[one], {}});
      return;
    default:
      return clear(color);
  }
}

TEST_F(Runs, AFastSeekEqualsASlowOneOnRandomPrograms) {
  constexpr int kPrograms = 200;
  int at_once = 0;
  for (int seed = 0; seed < kPrograms && !HasFailure(); ++seed) {
    SCOPED_TRACE(seed);
    std::mt19937 random(seed);
    capture_ = CaptureBuilder();
    snapshots_.clear();
    constexpr uint32_t kFlip = 2;
    create_device(
        {.multisample = seed % 5 == 0 ? 4U : 0U, .swap_effect = seed % 7 == 0 ? kFlip : 1});
    make_surfaces();
    settings_ = {fmt::format("memory.fast_clear={}", seed % 2)};
    // As in a game, most of a frame repeats the one before.
    const uint32_t routine = random();
    for (int frame = 0; frame < 14; ++frame) {
      std::mt19937 again(routine);
      for (int step = 0; step < 12; ++step) random_step(again);
      for (uint32_t extra = random() % 8; extra >= 5; --extra) random_step(random);
      present();
    }
    at_once += seek(seed % 3 == 0 ? "5,8-9,13" : "12-").plays == 1 ? 1 : 0;
  }
  EXPECT_GT(at_once, kPrograms / 10);
  EXPECT_LT(at_once, kPrograms * 9 / 10);
}

TEST_F(Runs, PassesFollowTheTargetsAndAddUpToTheFrame) {
  present();
  draw_to(1);
  capture_.call("D3DPERF_BeginEvent", {0, Arg::raw('\x0F' + text("Mirror"))});
  paint(kPureRed);
  paint(kPureGreen);
  capture_.call("D3DPERF_EndEvent", {});
  draw_to(0);
  show(1);
  draw_to(1);
  paint(kPureBlue);
  present();
  const FrameResult frame = run("", true).results.frames.at(1);
  std::vector<std::string> seen;
  Counters sum;
  for (const PassTotal& pass : pass_totals(frame)) {
    const Image& thumbnail = frame.passes[seen.size()].thumbnails.at(0);
    seen.push_back(fmt::format("{}: {} draws, {:08X}", pass.name, pass.counters[Counter::kDraws],
                               pixels_of(thumbnail).at(0)));
    sum += pass.counters;
  }
  EXPECT_THAT(
      seen, ElementsAre("Mirror: 2 draws, FF00FF00", ": 1 draws, FF00FF00", ": 1 draws, FF0000FF"));
  EXPECT_TRUE(sum == frame.counters);
}

TEST_F(Runs, TheClearsOfSeveralTargetsAreInThePassThatDrawsToThem) {
  device("SetRenderTarget", {1, surfaces_[1]});
  device("SetRenderTarget", {2, surfaces_[2]});
  device("Clear", {0, {}, kClearColor, kBlack, 1.0, 0});
  device("Clear", {0, {}, kClearDepth, kBlack, 1.0, 0});
  paint(kPureRed);
  paint(kPureGreen);
  present();
  const std::vector<PassTotal> passes = pass_totals(run("", true).results.frames.at(0));
  ASSERT_EQ(passes.size(), 1);
  EXPECT_EQ(passes[0].targets, "A8R8G8B8 + A8R8G8B8 + A8R8G8B8 + D24S8 8x8");
}

TEST_F(Runs, OverdrawCountsEveryTargetOfTheScreensSize) {
  surfaces_.push_back(level(texture(4, 4, 1, kUsageRenderTarget, kArgb, kDefaultPool)));
  for (const size_t surface : {1, 1, 2, 3, 0}) {
    draw_to(surface);
    paint(kPureRed);
  }
  present();
  const HeatMap heat = run("", true).results.frames.at(0).heat.value_or(HeatMap());
  EXPECT_EQ(heat.fragments, std::vector<uint32_t>(16, 4 * 4));
}

TEST_F(Runs, APixelsHistoryHasTheFragmentsThatTheShaderDiscards) {
  // ps_1_1; texkill t0; mov r0, v0
  const std::vector<uint32_t> tokens = {0xFFFF0101, 0x41,       0xB00F0000, 0x01,
                                        0x800F0000, 0x90E40000, 0xFFFF};
  present();
  device("SetPixelShader", {make("CreatePixelShader", {blob(tokens)})});
  Fields vertices;
  for (const double u : {-1, 1, -1, -1}) {
    for (const auto& [x, y] : {std::pair(-1, 1), {3, 1}, {-1, -3}})
      vertices.insert(vertices.end(), {x, y, 0.5, kPureRed, u, 1});
  }
  constexpr uint32_t kTriangles = 4;
  draw(kXyz | kDiffuse | kTex1, kTriangles, 4, 12, vertices);
  present();
  Diagnostics diagnostics;
  Monitor monitor;
  EXPECT_THAT(explain_pixel(Input(scratch_.write("scene.trace", capture_.file())), {}, {1, 3, 5},
                            diagnostics, monitor),
              testing::ContainsRegex("4 fragments.*primitive 0\n +KILLED by the pixel shader"
                                     ".*primitive 1\n +target 0.*primitive 2\n +KILLED"
                                     ".*primitive 3\n +KILLED[^\n]*\n\nPresented.*R 255, G 0"));
}

}  // namespace
}  // namespace ropsim::test
