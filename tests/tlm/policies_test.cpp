#include <gmock/gmock.h>

#include <map>

#include "ropsim/blocks/tile_map.h"
#include "ropsim/config/beyond_rtl.h"
#include "ropsim/tlm/replacement.h"
#include "tests/tlm/checked_run.h"

namespace ropsim {
namespace {

using testing::AllOf;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::ThrowsMessage;

/// By "part: name".
std::map<std::string, double> statistics_of(const Config& config, const std::string& rop,
                                            Counters* totals = nullptr) {
  std::unique_ptr<Unit> owned = make_unit(EngineKind::kTlm, config);
  Unit& unit = *owned;
  TextRun run;
  Driver driver(std::move(owned), config, run.results, run.diagnostics);
  std::istringstream text("rop 1\n" + rop);
  play_rop(text, "test.rop", driver, run.diagnostics);
  driver.finish();
  if (totals != nullptr) *totals = run.totals();
  std::map<std::string, double> values;
  for (const Statistic& entry : unit.statistics())
    values[entry.part + ": " + entry.name] = entry.value;
  return values;
}

/// Lines A B A C A of one set, in a cache of two sets of two ways.
uint64_t misses_with(const std::string& policy) {
  const Config config = load_config(
      "", {"color_cache.kib=1", "color_cache.ways=2", "color_cache.replacement=" + policy});
  std::string rop = "target A8R8G8B8 32 16\n";
  for (const char* place : {"0 0", "8 8", "0 0", "24 0", "0 0"})
    rop += std::string("rect ") + place + " 2 2 FFFFFFFF\n";
  return run_checked(config, rop).totals()[Counter::kColorCacheMisses];
}

template <uint32_t kWay>
struct AlwaysWay final : ReplacementPolicy {
  void used(uint32_t /*set*/, uint32_t /*way*/, bool /*missed*/) override {}
  uint32_t victim(uint32_t /*set*/) override { return kWay; }
};

struct ByRow final : TileMap {
  uint32_t owner(uint32_t /*column*/, uint32_t row) const override { return row; }
};

TEST(Replacement, LruSparesTheLineInUseAndFifoDoesNot) {
  EXPECT_EQ(misses_with("lru"), 3);
  EXPECT_EQ(misses_with("fifo"), 4);
}

TEST(Replacement, TakesAUsersPolicyAndChecksItsChoice) {
  replacement_policies().add<AlwaysWay<0>>("way-0");
  replacement_policies().add<AlwaysWay<1>>("way-1");
  replacement_policies().add<AlwaysWay<2>>("way-2");
  EXPECT_EQ(misses_with("way-0"), 4);
  EXPECT_EQ(misses_with("way-1"), 3);
  EXPECT_THAT([] { misses_with("way-2"); }, ThrowsMessage<InputError>(HasSubstr("way 2 of 2")));
}

TEST(TileMap, ColumnsLeaveATallPrimitiveToOnePipe) {
  const std::string tall = "target A8R8G8B8 64 64\nrect 16 0 16 64 FFFFFFFF\n";
  EXPECT_EQ(statistics_of(load_config("", {"pipes=4"}), tall)["pipe 1: quads"], 64);
  EXPECT_EQ(statistics_of(load_config("", {"pipes=4", "tile_map=columns"}), tall)["pipe 1: quads"],
            256);
}

TEST(TileMap, TakesAUsersMapAndChecksItsChoice) {
  tile_maps().add<ByRow>("by-row");
  const Config config = load_config("", {"pipes=2", "tile_map=by-row"});
  EXPECT_EQ(statistics_of(config, "target A8 64 64\nrect 0 16 64 16 FFFFFFFF\n")["pipe 1: quads"],
            256);
  EXPECT_THAT([&] { run_checked(config, "target A8 64 64\nrect 0 32 2 2 FFFFFFFF\n"); },
              ThrowsMessage<InputError>(HasSubstr("by-row gives tile (0, 2) to pipe 2")));
}

TEST(Statistics, OfThePartsAddUpToTheCounters) {
  Counters totals;
  auto values = statistics_of(load_config("", {"pipes=2"}),
                              "target A8R8G8B8 256 128 D16\nclear z 1\nset ZENABLE=TRUE "
                              "ALPHABLENDENABLE=TRUE DESTBLEND=ONE\n"
                              "repeat 2\ntriangle 0 0 80FF0000 z 0.5  250 7  9 120\nend\n",
                              &totals);
  const auto both = [&](const std::string& rest) {
    return values.at("pipe 0" + rest) + values.at("pipe 1" + rest);
  };
  EXPECT_EQ(both(": quads"), totals[Counter::kQuads]);
  for (const Counter cause : kCycleCauses)
    EXPECT_EQ(both(": " + std::string(info(cause).name)), totals[cause]);
  EXPECT_EQ(both(" depth_cache: hits"), totals[Counter::kDepthCacheHits]);
  EXPECT_EQ(both(" color_cache: misses"), totals[Counter::kColorCacheMisses]);
  EXPECT_EQ(256 * both(" color_cache: fills"), totals[Counter::kColorReadBytes]);
  EXPECT_EQ(256 * both(" depth_cache: write_backs"), totals[Counter::kDepthWriteBytes]);
}

TEST(Statistics, ShowWhichQueuesASlowBlenderFills) {
  auto values = statistics_of(load_config("", {"blend.unorm8_cycles=4"}),
                              "target A8R8G8B8 32 32\nset ALPHABLENDENABLE=TRUE\ndraw\nrepeat "
                              "200\nrect 0 0 32 32 FFFFFFFF\nend\nend\n");
  EXPECT_NEAR(values.at("pipe 0 color_cache_queue: mean_occupancy"), 128, 2);
  EXPECT_NEAR(values.at("pipe 0 color_cache_queue: mean_wait"), 4 * 128, 4);
  EXPECT_NEAR(values.at("pipe 0 input_queue: mean_occupancy"), 256, 4);
  EXPECT_LT(values.at("pipe 0 color_miss_queue: mean_occupancy"), 0.1);
}

TEST(Settings, ThatContradictEachOtherAreRefusedWithBothKeys) {
  for (const auto& [first, second] :
       {std::pair<std::string, std::string>("samples_per_cycle=4", "caps.max_samples=2"),
        {"double_rate_depth=true", "interpolator.quads_per_cycle=1"}}) {
    const std::vector settings = {first, second};
    const auto names = [](const std::string& setting) {
      return HasSubstr(setting.substr(0, setting.find('=')));
    };
    EXPECT_THAT([&] { load_config("", settings); },
                ThrowsMessage<InputError>(AllOf(names(first), names(second))));
  }
}

TEST(Settings, ThatOnlyTheTlmModelHasAreListed) {
  EXPECT_THAT(keys_beyond_rtl(load_config("", {"hiz.enabled=true", "tile_map=columns"})),
              ElementsAre());
  EXPECT_THAT(
      keys_beyond_rtl(load_config("", {"double_rate_depth=true", "depth_cache.replacement=fifo"})),
      ElementsAre("double_rate_depth", "depth_cache.replacement"));
}

}  // namespace
}  // namespace ropsim
