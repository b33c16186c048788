// Cycle counts held against pencil and paper, on both engines that have time.
#include <fmt/format.h>
#include <gmock/gmock.h>

#include "tests/check/runs.h"

namespace ropsim {
namespace {

using enum Counter;

constexpr const char* kBlend =
    "set ALPHABLENDENABLE=TRUE SRCBLEND=SRCALPHA DESTBLEND=INVSRCALPHA\n";

/// One draw of `count` rectangles on a target, after one that brings its lines into the cache.
std::string resident(const std::string& format, int side, int count) {
  return fmt::format(
      "target {0} {1} {1}\n{2}rect 0 0 {1} {1} 80FF0000\ndraw\nrepeat {3}\nrect 0 0 {1} {1} "
      "8000FF00\nend\nend\n",
      format, side, kBlend, count);
}

const std::string kStreaming =
    std::string("target A8R8G8B8 512 256\n") + kBlend + "rect 0 0 512 256 80FF0000\n";

class TimedEngine : public testing::TestWithParam<EngineKind> {
 protected:
  static TextRun run(const std::string& rop, const std::vector<std::string>& settings = {},
                     const std::string& preset = "") {
    return run_text(GetParam(), load_config(preset, settings), rop);
  }
};

INSTANTIATE_TEST_SUITE_P(Timing, TimedEngine, testing::Values(EngineKind::kTlm, EngineKind::kRtl),
                         [](const auto& test) { return test.index == 0 ? "tlm" : "rtl"; });

TEST_P(TimedEngine, ResidentBlendTakesAQuadAClock) {
  const Counters draw = run(resident("A8R8G8B8", 32, 40)).last_draw();
  EXPECT_EQ(draw[kQuads], 40 * 256);
  EXPECT_EQ(draw[kCycles], draw[kQuads]);
  EXPECT_EQ(draw[kMemoryReadBytes], 0);
}

TEST_P(TimedEngine, FourPipesTakeFourQuadsAClock) {
  const Counters draw = run(resident("A8R8G8B8", 64, 40), {"pipes=4"}).last_draw();
  EXPECT_NEAR(draw[kCycles], 40 * 1024 / 4.0, 256);
}

TEST_P(TimedEngine, WideFormatsTakeAClockForEachPart) {
  // What 20 more rectangles cost, which leaves out the start of the draw.
  const auto cycles_per_quad = [](const std::string& format, const std::string& preset) {
    const auto cycles = [&](int count) {
      return run(resident(format, 16, count), {}, preset).last_draw()[kCycles];
    };
    return static_cast<double>(cycles(40) - cycles(20)) / (20 * 64);
  };
  EXPECT_EQ(cycles_per_quad("A16B16G16R16F", "default"), 2);
  EXPECT_EQ(cycles_per_quad("A32B32G32R32F", "default"), 4);
  EXPECT_EQ(cycles_per_quad("A16B16G16R16F", "rtl-small"), 2 * 2);
}

TEST_P(TimedEngine, StreamingBlendRunsAtTheBandwidth) {
  const Counters all = run(kStreaming, {"memory.bytes_per_cycle=8", "memory.row_miss_cycles=0",
                                        "memory.turnaround_cycles=0"})
                           .totals();
  constexpr double kBytes = 512 * 256 * 4;
  EXPECT_EQ(all[kMemoryReadBytes], kBytes);
  EXPECT_EQ(all[kMemoryWriteBytes], kBytes);
  EXPECT_GE(all[kCycles], 2 * kBytes / 8);
  EXPECT_LE(all[kCycles], 2 * kBytes / 8 * 1.005);
  EXPECT_GT(all[kCyclesMemoryBackpressure], 10 * all[kCyclesCacheMiss]);
}

TEST_P(TimedEngine, SlowMemoryIsBoundByTheMissesInFlight) {
  const Counters draw =
      run(kStreaming, {"memory.latency_cycles=1000", "memory.bytes_per_cycle=1024"}).last_draw();
  // Eight of the 2,048 lines are fetched in each round trip.
  EXPECT_NEAR(draw[kCycles], 2048 / 8.0 * 1000, 2048 / 8.0 * 50);
  EXPECT_GT(draw[kCyclesCacheMiss], 10 * draw[kCyclesMemoryBackpressure]);
}

TEST_P(TimedEngine, OpaqueDrawReadsNothing) {
  const Counters all = run("target A8R8G8B8 256 256\nrect 0 0 256 256 80FF0000\n").totals();
  EXPECT_EQ(all[kMemoryReadBytes], 0);
  EXPECT_EQ(all[kMemoryWriteBytes], 256 * 256 * 4);
}

TEST_P(TimedEngine, ClearOnNarrowMemoryIsBackPressure) {
  const Counters all =
      run("target A8R8G8B8 256 256 D24S8\nclear color FF0000FF z 1 stencil 0\n", {"pipes=2"})
          .totals();
  EXPECT_GT(all[kCyclesMemoryBackpressure], 10 * all[kCyclesCacheMiss]);
}

TEST_P(TimedEngine, FastClearSparesTheWriteAndTheRead) {
  const std::string rop = std::string("target A8R8G8B8 256 256\nclear color FF0000FF\n") + kBlend +
                          "rect 0 0 256 256 80FF0000\nexpect color 0 0 BF80007F size 256 256\n";
  const Counters slow = run(rop).totals();
  const Counters fast = run(rop, {"memory.fast_clear=true"}).totals();
  EXPECT_EQ(slow[kMemoryReadBytes] + slow[kMemoryWriteBytes], 3 * 256 * 256 * 4);
  EXPECT_EQ(fast[kMemoryReadBytes], 0);
  EXPECT_EQ(fast[kMemoryWriteBytes], 256 * 256 * 4);
}

TEST_P(TimedEngine, OnePixelWaitsForTheWholeBlender) {
  const Counters draw = run(resident("A8R8G8B8", 1, 100)).last_draw();
  const uint32_t loop = Config{}.blend.latency_cycles + 2;  // With the cache's read and write.
  EXPECT_EQ(draw[kCycles], 100 * loop);
  EXPECT_EQ(draw[kCyclesHazard], 100 * (loop - 1));
}

TEST_P(TimedEngine, StateChangeCostsItsRegisterWritesAndNoDrain) {
  const TextRun drawn = run(std::string("target A8R8G8B8 32 32\n") + kBlend +
                            "repeat 10\nset SRCBLEND=ONE\nrect 0 0 32 32 01010101\nset "
                            "SRCBLEND=SRCALPHA\nrect 0 0 32 32 01010101\nend\n");
  // SRCBLEND and BEGIN take two cycles each, and the decode one.
  EXPECT_EQ(drawn.last_draw()[kCycles], 256 + 5);
  EXPECT_EQ(drawn.last_draw()[kCyclesDrain], 0);
}

TEST_P(TimedEngine, SmallPrimitivesWaitForSetUp) {
  const Counters draw = run("target A8R8G8B8 64 2\ndraw\nrepeat 50\nrepeat 32 step 2 0\nrect 0 0 1 "
                            "1 FFFFFFFF\nend\nend\nend\n",
                            {"interpolator.setup_cycles=10"})
                            .last_draw();
  EXPECT_NEAR(draw[kCycles], 1600 * 10, 50);
  EXPECT_GT(draw[kCyclesStarved], 1600 * 9 - 50);
}

TEST_P(TimedEngine, CausesSumToTheCyclesOfEveryDraw) {
  const TextRun drawn = run(
      std::string("target A8R8G8B8 128 128 D24S8\nclear color FF000000 z 1\nset ZENABLE=TRUE\n") +
          kBlend + "repeat 20 step 5 3\ntriangle 0 0 80FF0000 z 0.5  40 7  9 60\nend\npresent\n",
      {"pipes=3"});
  ASSERT_EQ(drawn.results.frames.at(0).work.size(), 22);
  for (const WorkStats& work : drawn.results.frames[0].work) {
    uint64_t sum = 0;
    for (const Counter cause : kCycleCauses) sum += work.counters[cause];
    EXPECT_EQ(sum, 3 * work.counters[kCycles]);
  }
}

TEST(TlmWatchdog, TurnsASilentMemoryIntoAMessage) {
  const Config config = load_config("", {"memory.latency_cycles=5000", "watchdog_cycles=1000"});
  EXPECT_THAT([&] { run_text(EngineKind::kTlm, config, kStreaming); },
              testing::ThrowsMessage<SimulationError>(testing::HasSubstr("watchdog_cycles")));
}

TEST(RtlWatchdog, NamesItsKeyWhenNothingMoves) {
  // A beat takes longer than this to reach the end of the pipe.
  EXPECT_THAT(
      [] { run_text(EngineKind::kRtl, load_config("", {"watchdog_cycles=5"}), kStreaming); },
      testing::ThrowsMessage<SimulationError>(testing::HasSubstr("5 cycles (watchdog_cycles)")));
}

TEST(RtlWatchdog, WaitsForASlowMemory) {
  const std::string rop =
      std::string("target A8R8G8B8 32 32\n") + kBlend + "rect 0 0 32 32 80FF0000\n";
  const auto cycles = [&](std::vector<std::string> settings) {
    settings.insert(settings.end(), {"watchdog_cycles=1000", "pipes=4"});
    return run_text(EngineKind::kRtl, load_config("", settings), rop).totals()[kCycles];
  };
  EXPECT_GT(cycles({"memory.latency_cycles=5000"}), 10'000);
  EXPECT_GT(
      cycles({"memory.clock_mhz=10", "memory.interleave_bytes=1048576", "memory.bus_bits=64"}),
      10'000);
}

}  // namespace
}  // namespace ropsim
