// An unblended write costs what its bytes cost, and a masked target nothing. Every run is in
// lockstep with exact timing, so each figure holds for the TLM model and the RTL alike.
#include <fmt/format.h>
#include <gtest/gtest.h>

#include "tests/check/runs.h"

namespace ropsim {
namespace {

using enum Counter;

TextRun run_in_lockstep(const std::string& rop, const std::vector<std::string>& settings = {}) {
  const Config config = load_config("", settings);
  return run_text(std::make_unique<LockstepUnit>(config, all_contenders(config, {}),
                                                 LockstepOptions{"line", true}),
                  config, rop);
}

/// What one more fully covered quad costs when every line is in the caches.
double clocks_a_quad(const std::string& setup) {
  const auto cycles = [&](int layers) {
    const std::string draw =
        fmt::format("draw\nrepeat {}\nrect 0 0 16 8 80C06020\nend\nend\n", layers);
    return run_in_lockstep(setup + "\nrect 0 0 16 8 FFFFFFFF\n" + draw).last_draw()[kCycles];
  };
  return static_cast<double>(cycles(8) - cycles(4)) / (4 * 32);
}

/// A colour format, and whether SRGBWRITEENABLE is on.
struct PairTarget {
  Format format;
  bool is_srgb = false;

  std::string name() const { return std::string(info(format).name); }
  uint32_t words() const { return std::max(1, info(format).bytes / 4); }
  std::string bind(uint32_t samples) const {
    return fmt::format("target {} 24 16 D24S8 samples {}\nset SRGBWRITEENABLE={}\n", name(),
                       samples, is_srgb ? 1 : 0);
  }
};

std::vector<PairTarget> every_target() {
  std::vector<PairTarget> targets;
  for (const FormatInfo& format : all_formats()) {
    if (format.is_depth() || format.bytes == 0) continue;
    targets.push_back({format.format});
    if (format.supports_srgb()) targets.push_back({format.format, true});
  }
  return targets;
}

/// Ragged edges, an alpha test that kills some pixels of a quad, and a depth test that reads.
const std::string kRaggedDraws =
    "set ZENABLE=TRUE ZFUNC=GREATER ALPHATESTENABLE=TRUE ALPHAFUNC=GREATER ALPHAREF=100\n"
    "triangle 0 0 00FF0000 z 0.2  23 3 FF00FF00 z 0.7  5 15 FF0000FF z 0.4\n"
    "triangle 23 15 FFFFFF00 z 0.1  2 12 FF00FFFF z 0.9  14 1 00FF00FF z 0.4\n";

/// Of the clears, draws and resolves, without the register write that switches sRGB on.
uint64_t cycles_of_work(const PairTarget& target, uint32_t samples, const std::string& work,
                        const std::string& setup = "") {
  const std::string first = "rect 0 0 2 2 FFFFFFFF\npresent none\n";
  const TextRun run = run_in_lockstep(target.bind(samples) + setup + first + work);
  return run.results.frames.at(1).counters[kCycles];
}

class Pairs : public testing::TestWithParam<PairTarget> {};

INSTANTIATE_TEST_SUITE_P(Formats, Pairs, testing::ValuesIn(every_target()), [](const auto& test) {
  return test.param.name() + (test.param.is_srgb ? "_sRGB" : "");
});

TEST_P(Pairs, AStoreTakesAClockForEachWordAndABlendOneForEachPart) {
  const PairTarget target = GetParam();
  EXPECT_EQ(clocks_a_quad(target.bind(1)), target.words());
  EXPECT_EQ(clocks_a_quad(target.bind(2)), 2 * target.words());
  const Precision precision = source_precision(target.format, target.is_srgb);
  if (precision == Precision::kFloat32) return;
  EXPECT_EQ(clocks_a_quad(target.bind(1) + "set ALPHABLENDENABLE=TRUE DESTBLEND=ONE"),
            4 / pixels_per_word(precision));
}

TEST_P(Pairs, ClearsDrawsAndResolvesCostWhatTheyDoInAnotherFormatOfTheSize) {
  const uint32_t bytes = info(GetParam().format).bytes;
  std::vector<PairTarget> others = every_target();
  std::erase_if(others, [&](const PairTarget& other) {
    return info(other.format).bytes != bytes || other.is_srgb || other.format == GetParam().format;
  });
  ASSERT_EQ(others.empty(), bytes == kWordBytes);
  if (others.empty()) return;
  const std::string work = "clear color 80402010 z 0 rect 1 1 22 15\n" + kRaggedDraws + "present\n";
  for (const uint32_t samples : {1, 4})
    EXPECT_EQ(cycles_of_work(GetParam(), samples, work), cycles_of_work(others[0], samples, work));
}

TEST_P(Pairs, AMaskedTargetCostsWhatNoTargetDoes) {
  const std::string work =
      "set COLORWRITEENABLE=0\nclear z 0 stencil 0\n" + kRaggedDraws + "present none\n";
  for (const uint32_t samples : {1, 4}) {
    const std::string null =
        fmt::format("surface n NULL 24 16 samples {}\nbind n depth\n", samples);
    EXPECT_EQ(cycles_of_work(GetParam(), samples, work),
              cycles_of_work(GetParam(), samples, work, null));
  }
}

TEST_P(Pairs, NoTargetSlowsTheOthers) {
  const PairTarget target = GetParam();
  const std::string bound = target.bind(1) +
                            "surface b A8R8G8B8 24 16\nsurface c G32R32F 24 16\n"
                            "bind color depth b c\n";
  EXPECT_EQ(clocks_a_quad(bound), target.words() + 1 + 2);
  EXPECT_EQ(clocks_a_quad(bound + "set COLORWRITEENABLE=0"), 1 + 2);
  // The only channel that is enabled is one that G32R32F lacks.
  EXPECT_EQ(clocks_a_quad(bound + "set COLORWRITEENABLE2=4"), target.words() + 1);
}

TEST(Joining, LeavesABlendedTargetItsOwnRateBesideOthers) {
  EXPECT_EQ(clocks_a_quad("target A16B16G16R16F 16 8\nsurface b A8R8G8B8 16 8\nsurface c R32F 16 "
                          "8\nbind color none b c\nset ALPHABLENDENABLE=TRUE DESTBLEND=ONE"),
            2 + 1 + 1);
}

TEST(Joining, CountsEveryPartButSendsAQuadATurn) {
  const Counters draw = run_in_lockstep("target R32F 64 64\nrect 0 0 64 64 FFFFFFFF\n",
                                        {"pipes=4", "interpolator.quads_per_cycle=1"})
                            .last_draw();
  EXPECT_EQ(draw[kQuads], 4 * 1024);
  EXPECT_EQ(draw[kPartsJoined], 3 * 1024);
  EXPECT_NEAR(draw[kCycles], 1024, 64);
}

TEST(Joining, DoesNotDependOnWhereABatchEnds) {
  // After one lone pixel, each batch of 256 parts ends inside a quad.
  const Counters draw =
      run_in_lockstep(
          "target R32F 64 64\ndraw\nrect 0 0 1 1 FFFFFFFF\nrepeat 16 step 0 2\nrect 0 0 "
          "64 2 FFFFFFFF\nend\nend\n")
          .last_draw();
  EXPECT_EQ(draw[kPartsJoined], 3 * 16 * 32);
}

}  // namespace
}  // namespace ropsim
