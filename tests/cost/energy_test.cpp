#include "ropsim/cost/energy.h"

#include <gmock/gmock.h>

#include <cmath>

#include "ropsim/config/config_file.h"
#include "ropsim/cost/area.h"
#include "tests/cost/made_tables.h"

namespace ropsim::cost {
namespace {

using enum Counter;

Counters counters_of_a_run() {
  Counters counters;
  for (const auto& [counter, count] :
       std::initializer_list<std::pair<Counter, uint64_t>>{{kCycles, 5000},
                                                           {kPrimitives, 30},
                                                           {kQuads, 1300},
                                                           {kPartsJoined, 300},
                                                           {kDepthCacheHits, 1900},
                                                           {kDepthCacheMisses, 100},
                                                           {kColorCacheHits, 1150},
                                                           {kColorCacheMisses, 50},
                                                           {kFragmentsWritten, 2000},
                                                           {kFragmentsBlended, 1500},
                                                           {kPixelsCleared, 750},
                                                           {kPixelsResolved, 250},
                                                           {kDepthReadBytes, 2560},
                                                           {kDepthWriteBytes, 5120},
                                                           {kMemoryReadBytes, 1000},
                                                           {kMemoryWriteBytes, 3000},
                                                           {kHizTilesTested, 70},
                                                           {kDepthLinesCompressed, 9},
                                                           {kColorLinesCompressed, 4}}) {
    counters[counter] = count;
  }
  return counters;
}

/// One row for every 100 bytes, with those of scan-out.
std::vector<Statistic> statistics_of_a_run() {
  return {{"channel 0", "rows_opened", "", "", 70},  {"channel 0", "read_bytes", "", "", 2000},
          {"channel 1", "rows_opened", "", "", 30},  {"channel 1", "write_bytes", "", "", 6000},
          {"channel 1", "load_bytes", "", "", 2000}, {"pipe 0", "read_bytes", "", "", 999}};
}

double pj_of(std::string_view part, const Values& values, const std::string& preset = "r520") {
  const Energy result = energy(load_config(preset), counters_of_a_run(), statistics_of_a_run(), 1,
                               table_of_only(values));
  return part_of(result, part).value * 1e9;
}

#define EXPECT_PJ(actual, expected) EXPECT_NEAR(actual, expected, 1e-6)

TEST(Energy, OfBeatsByKind) {
  // A pJ for each um2 at work.
  const Values values = {{"energy.switching_pj_per_mm2", 1e6},
                         {"interpolator.lane_um2", 2},
                         {"interpolator.setup_um2", 100},
                         {"hiz.tester_um2", 3},
                         {"control.base_um2", 5},
                         {"depth_test.base_um2", 7},
                         {"blender.base_um2", 1},
                         {"unorm8.base_um2", 10},
                         {"resolve.means_um2", 4},
                         {"codec.plane_um2", 8},
                         {"codec.equal_samples_ratio", 0.25}};
  EXPECT_PJ(pj_of("interpolator", values), 2000 + 3000);
  EXPECT_PJ(pj_of("hierarchical_z", values), 210);
  EXPECT_PJ(pj_of("pipe_control", values), 5 * 2000);
  EXPECT_PJ(pj_of("depth_test", values), 7 * 2000);
  // Of 1,200 colour beats, a half blend and a twelfth resolve.
  EXPECT_PJ(pj_of("blender", values), 1200 + 10 * 600);
  EXPECT_PJ(pj_of("resolve", values), 4 * 100);
  EXPECT_PJ(pj_of("codecs", values), 16 * (9 * 4 + 4 * 1));
}

TEST(Energy, OfACachesAccesses) {
  // A bit costs the root of its array's bits. The data has 147,456, whose root is 384.
  const Values values = {{"energy.array_pj_per_bit", 256}, {"width.depth_beat_bits", 115}};
  const double data = 384.0 * 9 * (2000 * 32 + 7680);
  const double queue = 128.0 * 2 * 128 * 2000;  // 128 entries of 128 bits.
  const double inbox = std::sqrt(8 * 142) * 2 * 142 * 2000;
  const double tags = std::sqrt(16 * 80) * 80 * 2000;
  EXPECT_NEAR(pj_of("depth_cache", values, "default"), data + queue + inbox + tags, 1e-3);
}

TEST(Energy, OfDram) {
  const Values values = {{"dram.activate_pj", 1000},
                         {"dram.read_pj_per_bit", 2},
                         {"dram.write_pj_per_bit", 3},
                         {"dram.bus_pj_per_bit", 10},
                         {"dram.standby_mw", 500}};
  // 4,000 bytes open 40 rows. A channel of r520 has one chip, and one of g70 two.
  EXPECT_PJ(pj_of("dram_activations", values), 40'000);
  EXPECT_PJ(pj_of("dram_activations", values, "g70"), 80'000);
  EXPECT_PJ(pj_of("dram_transfers", values), 8000 * 12 + 24'000 * 13);
  // Eight chips for 10 us, and in the simple memory four for 12.5.
  EXPECT_PJ(pj_of("dram_standby", values), 4.0 * 10e-6 * 1e12);
  EXPECT_PJ(pj_of("dram_standby", values, "default"), 2.0 * 12.5e-6 * 1e12);
}

TEST(Energy, OfStandbyLeavesOutThePads) {
  // Four pipes of 1 mm2, for 5,000 cycles and 10 us.
  EXPECT_PJ(pj_of("chip_standby", {{"control.base_um2", 1e6},
                                   {"pads.bus_bit_um2", 1e6},
                                   {"energy.idle_pj_per_mm2", 2},
                                   {"energy.leakage_mw_per_mm2", 3}}),
            4 * (2 * 5000 + 3 * 10'000));
}

TEST(Energy, AssumesActivationsThatAMemoryDoesNotCountAndSaysSo) {
  const Config config = load_config("r520");
  const Table table =
      table_of_only({{"dram.activate_pj", 1e9}, {"dram.bytes_per_activation", 500}});
  const Energy assumed = energy(config, counters_of_a_run(), {}, 1, table);
  EXPECT_PJ(assumed.mj_per_frame(), 8);
  EXPECT_THAT(assumed.notes, testing::ElementsAre(testing::HasSubstr("every 500 bytes")));
  EXPECT_TRUE(energy(config, counters_of_a_run(), statistics_of_a_run(), 1).notes.empty());
  const Energy of_nothing = energy(config, {}, {}, 0);
  EXPECT_EQ(of_nothing.mj_per_frame(), 0);
  EXPECT_TRUE(of_nothing.notes.empty());
}

TEST(Energy, IsAnEstimateForEachFrameAndFollowsTheNodeOnlyOnTheChip) {
  const auto of = [](const std::string& node, uint64_t frames) {
    return energy(load_config("r520", {"cost.node_nm=" + node}), counters_of_a_run(),
                  statistics_of_a_run(), frames);
  };
  const Energy whole = of("180", 1);
  EXPECT_DOUBLE_EQ(of("180", 4).mj_per_frame(), whole.mj_per_frame() / 4);
  EXPECT_DOUBLE_EQ(of("180", 0).mj_per_frame(), whole.mj_per_frame());
  const Energy smaller = of("90", 1);
  for (const Part& part : whole.parts) {
    EXPECT_DOUBLE_EQ(part.estimated, part.value) << part.name;
    EXPECT_NEAR(part_of(smaller, part.name).value / part.value,
                part.name.starts_with("dram_") ? 1 : 0.098, 1e-4)
        << part.name;
  }
}

TEST(CostTable, HasNoCoefficientThatIsNeverUsed) {
  std::vector<Config> configs = {
      load_config("g70", {"caps.float32_blend=true", "alpha_test.latency_cycles=3",
                          "depth.latency_cycles=3", "blend.latency_cycles=11"}),
      load_config("", {"compression.depth=offset", "compression.color=fragments"})};
  configs.emplace_back().compression.depth = "a-users-own";
  for (const uint32_t node : {130, 90, 65, 45, 32, 16, 7})
    configs.emplace_back().cost.node_nm = node;
  const auto total = [&](const Values& values, bool of_nodes) {
    const Table table = table_of_only(values);
    double sum = 0;
    for (const Config& config : std::span(configs).first(of_nodes ? configs.size() : 3)) {
      sum += area(config, table).mm2() +
             energy(config, counters_of_a_run(), {}, 1, table).mj_per_frame();
    }
    return sum;
  };
  Values values;
  for (const std::string& name : coefficient_names()) values[name] = Table::built_in()[name].value;
  const double before[] = {total(values, false), total(values, true)};
  for (auto& [name, value] : values) {
    const bool of_nodes = name.starts_with("node_");
    value *= 2;
    EXPECT_NE(total(values, of_nodes), before[of_nodes ? 1 : 0]) << name;
    value /= 2;
  }
}

}  // namespace
}  // namespace ropsim::cost
