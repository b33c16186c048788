// The presets of real chips, held against the rates that are published for them.
#include <fmt/format.h>
#include <gtest/gtest.h>

#include "tests/tlm/checked_run.h"

namespace ropsim {
namespace {

/// In pixels a clock.
struct Chip {
  const char* preset;
  double color, blend, depth_only, rejected, four_samples;
};

constexpr Chip kChips[] = {{"r300", 8, 8, 8, 128, 4},    {"rv350", 4, 4, 4, 4, 2},
                           {"rv410", 8, 8, 8, 128, 4},   {"r420", 16, 16, 16, 256, 8},
                           {"r520", 16, 16, 16, 256, 8}, {"nv40", 16, 8, 32, 64, 8},
                           {"nv43", 4, 2, 8, 16, 2},     {"g70", 16, 16, 32, 64, 8}};

/// Of further layers on a target that fits the caches. The reference checks every quad.
double peak_rate(const Chip& chip, const std::string& setup, uint32_t samples = 1) {
  const uint32_t height = 64 / samples;
  const auto cycles = [&](int layers) {
    const std::string rop = fmt::format(
        "target A8R8G8B8 64 {0} D24S8 samples {1}\nclear z 1 stencil 0\n{2}\n"
        "draw\nrepeat {3}\nrect 0 0 64 {0} 80FFFFFF z 0.5\nend\nend\n",
        height, samples, setup, layers);
    return run_checked(load_config(chip.preset), rop).last_draw()[Counter::kCycles];
  };
  return 4.0 * 64 * height / static_cast<double>(cycles(24) - cycles(20));
}

TEST(ChipPresets, ReachTheirPeakRatesWhereMemoryIsNoLimit) {
  for (const Chip& chip : kChips) {
    SCOPED_TRACE(chip.preset);
    EXPECT_EQ(peak_rate(chip, ""), chip.color);
    EXPECT_EQ(peak_rate(chip, "set ALPHABLENDENABLE=TRUE DESTBLEND=ONE"), chip.blend);
    EXPECT_EQ(peak_rate(chip, "set ZENABLE=TRUE COLORWRITEENABLE=0"), chip.depth_only);
    EXPECT_EQ(peak_rate(chip, "set ZENABLE=TRUE\nrect 0 0 64 64 FF000000 z 0.1\nflush"),
              chip.rejected);
    EXPECT_EQ(peak_rate(chip, "", 4), chip.four_samples);
  }
}

/// Published blend rates use 67% to 84% of a card's bandwidth.
TEST(ChipPresets, BlendWithTheShareOfTheirBandwidthThatCardsReach) {
  const std::string rop =
      "target X8R8G8B8 512 256\nset ALPHABLENDENABLE=TRUE DESTBLEND=ONE\n"
      "rect 0 0 512 256 80FFFFFF\n";
  for (const char* preset : {"r300", "rv410", "r420", "r520", "nv40", "g70"}) {
    const Config config = load_config(preset);
    const Counters totals = run_text(EngineKind::kTlm, config, rop).totals();
    const auto bytes =
        static_cast<double>(totals[Counter::kMemoryReadBytes] + totals[Counter::kMemoryWriteBytes]);
    const double share = bytes / config.peak_bytes_per_cycle() / totals[Counter::kCycles];
    EXPECT_GT(share, 0.67) << preset;
    EXPECT_LT(share, 0.84) << preset;
  }
}

}  // namespace
}  // namespace ropsim
