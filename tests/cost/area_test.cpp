#include "ropsim/cost/area.h"

#include <gmock/gmock.h>

#include <algorithm>

#include "ropsim/base/error.h"
#include "ropsim/config/config_file.h"
#include "ropsim/config/config_keys.h"
#include "tests/cost/made_tables.h"
#include "tests/support/test_files.h"

namespace ropsim::cost {
namespace {

using Words = std::vector<std::string>;

/// Takes a preset and KEY=VALUE words.
Config config_of(std::string_view words) {
  const std::vector<std::string_view> all = split(words, " ");
  return load_config(std::string(all.front()), {all.begin() + 1, all.end()});
}

double um2_of(std::string_view part, std::string_view config, const Values& values) {
  return part_of(area(config_of(config), table_of_only(values)), part).value * 1e6;
}

#define EXPECT_UM2(actual, expected) EXPECT_NEAR(actual, expected, 1e-6)

TEST(Area, CountsTheBitsOfACache) {
  const Values widths = {{"width.color_beat_bits", 200}};
  const auto with = [&](Values values) {
    values.insert(widths.begin(), widths.end());
    return um2_of("color_cache", "default", values);
  };
  // 16 KiB with a dirty bit a byte; 128 beats with 3 bits of context and 10 of word; and a ticket
  // of 8 bits for each of 64 lines.
  EXPECT_UM2(with({{"sram.two_port_bit_um2", 1}}), 147'456 + 128 * 213 + 64 * 8);
  // 8 beats in the inbox; 16 sets of four 20-bit tags and 16 bits of order; 8 misses of 118 bits.
  constexpr double kFlipFlops = 8 * 227 + 16 * 96 + 8 * 118;
  EXPECT_UM2(with({{"cache.array_bit_um2", 1}}), kFlipFlops);
  // The three macros have 288, 213 and 8 columns.
  EXPECT_UM2(with({{"cache.array_bit_um2", 1}, {"sram.periphery_words", 16}}),
             kFlipFlops + 16 * 509);
}

TEST(Area, OfWhatTheRtlLacks) {
  EXPECT_UM2(um2_of("interpolator", "default pipes=2 interpolator.setup_cycles=4",
                    {{"interpolator.lane_um2", 100},
                     {"interpolator.setup_um2", 1000},
                     {"interpolator.quad_bits", 68},
                     {"sram.two_port_bit_um2", 1}}),
             800 + 250 + 2 * 256 * (68 + 32));
  EXPECT_UM2(um2_of("hierarchical_z", "r300",
                    {{"hiz.base_um2", 7},
                     {"hiz.tester_um2", 100},
                     {"hiz.case_um2", 10},
                     {"hiz.bound_bits", 8},
                     {"sram.one_port_bit_um2", 2}}),
             7 + 200 + 10 + 20'480 * 16);
  const Values paths = {{"depth_test.base_um2", 10},
                        {"unorm8.base_um2", 100},
                        {"float16.base_um2", 1000},
                        {"beyond_rtl.float32_ratio", 3},
                        {"beyond_rtl.sample_lane_ratio", 0.5},
                        {"beyond_rtl.double_rate_ratio", 2}};
  EXPECT_UM2(um2_of("further_lanes", "g70 samples_per_cycle=4", paths), 4 * (3 * 555 + 20));
  EXPECT_UM2(um2_of("blender", "default caps.float32_blend=true", paths), 4100);
  EXPECT_UM2(
      um2_of("codecs", "r300", {{"codec.plane_um2", 80}, {"codec.equal_samples_ratio", 0.25}}),
      2 * (80 + 20));
  // 4,096 lines of each kind. Each has a bit for fast clear, and 3 for its 8 sizes.
  EXPECT_UM2(um2_of("line_tags", "r300", {{"tags.covered_mib", 1}, {"sram.one_port_bit_um2", 1}}),
             2 * 4096 * 4);
}

TEST(Area, OfEitherKindOfMemory) {
  const Values values = {{"controller.channel_um2", 1000}, {"controller.bank_um2", 10},
                         {"controller.reorder_um2", 3},    {"controller.bus_bit_um2", 2},
                         {"controller.request_bits", 5},   {"cache.array_bit_um2", 1},
                         {"pads.bus_bit_um2", 100},        {"pads.channel_um2", 7},
                         {"pads.gigabit_per_s_um2", 10}};
  EXPECT_UM2(um2_of("memory_controllers", "r520", values), 8 * (1000 + 80 + 48 + 80) + 512);
  EXPECT_UM2(um2_of("memory_pads", "r520", values), 25'600 + 56 + 2560);
  // 32 bytes a cycle are 128 pins at two transfers a clock, and 102.4 Gb/s.
  EXPECT_UM2(um2_of("memory_controllers", "default", values), 2 * (1000 + 80 + 80) + 256);
  EXPECT_UM2(um2_of("memory_pads", "default", values), 12'800 + 14 + 1024);
}

TEST(Area, ShrinksWithTheNodeButForThePads) {
  const Area large = area(config_of("r520"));
  // 0.34 ^ (ln(150/180) / ln(130/180)), and likewise from 0.34 at 130 nm to 0.15 at 90.
  for (const auto& [node, factor] :
       {std::pair(150, 0.5464), {130, 0.34}, {110, 0.2344}, {7, 0.0032}}) {
    const Area small = area(config_of(fmt::format("r520 cost.node_nm={}", node)));
    const double pads = part_of(large, "memory_pads").value;
    EXPECT_EQ(part_of(small, "memory_pads").value, pads);
    EXPECT_NEAR((small.mm2() - pads) / (large.mm2() - pads), factor, 1e-4);
    EXPECT_NEAR(small.logic_mm2 / large.logic_mm2, factor, 1e-4);
  }
  Config config;
  config.cost.node_nm = 100;
  EXPECT_THAT(testing_files::message_of<InputError>([&] { area(config); }),
              testing::HasSubstr("no node of 100 nm; cost.node_nm takes 180, 150, "));
}

TEST(Area, SaysWhichPartsRestOnEstimates) {
  const auto synthesized = [](std::string_view config) {
    Words names;
    for (const Part& part : area(config_of(config)).parts) {
      EXPECT_LE(part.estimated, part.value * (1 + 1e-12));
      if (part.value != 0 && !part.is_estimate()) names.emplace_back(part.name);
    }
    return names;
  };
  EXPECT_EQ(synthesized("r520"), (Words{"pipe_control", "depth_test", "blender", "resolve"}));
  EXPECT_EQ(
      synthesized("default compression.depth=plane caps.float32_blend=true state_contexts=32"),
      (Words{"depth_test", "resolve", "codecs"}));
  EXPECT_EQ(synthesized("r520 cost.node_nm=90"), Words{});
  const Area whole = area(config_of("r520 compression.depth=none"));
  EXPECT_NEAR(whole.mm2() - sum_of(whole.parts).estimated, whole.logic_mm2, 1e-9);
}

/// Keys that can buy speed, with their values from the cheapest up.
std::map<std::string, Words> priced_keys() {
  const auto doubling = [](uint32_t from, uint32_t to) {
    Words values;
    for (uint32_t value = from; value <= to; value *= 2) values.push_back(std::to_string(value));
    return values;
  };
  const auto halving = [&](uint32_t from, uint32_t to) {
    const Words values = doubling(to, from);
    return Words(values.rbegin(), values.rend());
  };
  std::map<std::string, Words> keys = {
      {"pipes", {"1", "2", "3", "4", "32"}},
      {"state_contexts", doubling(2, 64)},
      {"stage_queue_quads", doubling(2, 64)},
      {"port_bytes", doubling(16, 64)},
      {"hazard", {"word", "pixel"}},
      {"samples_per_cycle", doubling(1, 8)},
      {"interpolator.quads_per_cycle", {"1", "2", "3", "8", "64"}},
      {"interpolator.setup_cycles", {"1024", "3", "2", "1", "0"}},
      {"interpolator.queue_quads", {"1", "2", "15", "16", "17", "256", "4096"}},
      {"alpha_test.latency_cycles", doubling(2, 32)},
      {"depth.latency_cycles", doubling(2, 32)},
      {"blend.latency_cycles", {"10", "11", "64"}},
      {"memory.bytes_per_cycle", {"0.25", "16", "32", "32.5", "4096"}},
      {"memory.channels", doubling(1, 16)},
      {"memory.banks", doubling(1, 64)},
      {"memory.clock_mhz", {"200", "500", "501", "20000"}},
      {"memory.bus_bits", doubling(64, 4096)},
      {"memory.scheduler", {"in-order", "open-row-first"}},
      {"memory.queue_requests", {"1", "8", "16", "17", "256"}},
      {"compression.depth", {"none", "offset", "plane"}},
      {"compression.color", {"none", "equal-samples", "fragments"}},
      {"compression.depth_max_ratio", doubling(2, 8)},
      {"compression.color_max_ratio", doubling(2, 8)},
      {"compression.granule_bytes", halving(128, 8)},
      {"hiz.tile_pixels", halving(64, 2)},
      {"hiz.pixels_per_cycle", {"4", "5", "256", "65536"}},
      {"hiz.capacity_tiles", {"1", "16", "17", "65536", "16777216"}},
      {"caps.stencil", {"none", "all"}},
      {"caps.max_samples", doubling(1, 8)},
      {"caps.render_targets", {"1", "2", "3", "4"}},
      {"cost.node_nm", {"7", "16", "32", "45", "65", "90", "110", "130", "150", "180"}},
  };
  for (const std::string cache : {"depth_cache.", "color_cache."}) {
    keys[cache + "kib"] = doubling(1, 4096);
    keys[cache + "ways"] = doubling(1, 16);
    keys[cache + "line_bytes"] = halving(1024, 32);
    keys[cache + "outstanding_misses"] = doubling(2, 64);
    keys[cache + "queue_quads"] = doubling(2, 1024);
    keys[cache + "replacement"] = {"fifo", "lru"};
  }
  for (const char* flag :
       {"double_rate_depth", "memory.fast_clear", "hiz.enabled", "hiz.with_equal",
        "hiz.with_stencil_writes", "hiz.with_queries", "caps.separate_alpha_blend",
        "caps.post_blend_srgb_convert", "caps.srgb_write", "caps.float16_blend",
        "caps.float32_blend", "caps.dual_source_blend", "caps.alpha_to_coverage",
        "caps.depth_bounds"}) {
    keys[flag] = {"false", "true"};
  }
  return keys;
}

/// Whether the key's mechanism is there for it to act on.
bool applies(const std::string& key, const Config& base) {
  if (key.starts_with("hiz.")) return base.hiz.enabled || key == "hiz.enabled";
  if (key.ends_with("_ratio") || key.ends_with("granule_bytes"))
    return base.compression.depth != kNoCodec;
  if (key == "caps.alpha_to_coverage") return base.caps.max_samples > 1;
  // Either cap brings the sRGB converters.
  if (key.find("srgb") != std::string::npos) return (base.caps.format & kFormatSrgbWrite) == 0;
  return true;
}

TEST(Area, RisesWithEveryKeyThatBuysSpeed) {
  for (const auto& [key, values] : priced_keys()) {
    size_t steps = 0;
    for (const char* preset : {"default", "rtl-small", "rtl-large", "rtl-lean", "r300", "r520"}) {
      Config config = load_config(preset);
      if (!applies(key, config)) continue;
      double before = 0;
      for (const std::string& value : values) {
        set_config_value(config, key, value);
        if (!find_conflicts(config).empty()) continue;
        const double mm2 = area(config).mm2();
        EXPECT_GT(mm2, before) << preset << " " << key << "=" << value;
        steps += before != 0 ? 1 : 0;
        before = mm2;
      }
    }
    EXPECT_GE(steps, values.size() - 1) << key;
  }
}

TEST(Area, TheManualListsEveryKeyThatIsFree) {
  const std::string docs =
      testing_files::read_file(testing_files::source_path("docs/design/cost.md"));
  const size_t start = docs.find("### Keys that cost no area");
  const std::string section = docs.substr(start, docs.find("\n#", start) - start);
  const std::map<std::string, Words> priced = priced_keys();
  for (const ConfigKey& key : config_keys()) {
    if (priced.contains(key.name)) continue;
    EXPECT_THAT(section, testing::AnyOf(testing::HasSubstr("`" + key.name + "`"),
                                        testing::HasSubstr(fmt::format(
                                            "`{}.*`", key.name.substr(0, key.name.find('.'))))));
  }
}

TEST(Area, MatchesThePublishedComparisonWithSynthesis) {
  const std::string docs =
      testing_files::read_file(testing_files::source_path("docs/design/cost.md"));
  const std::string marker = "<!-- cost_check.py -->";
  const size_t start = docs.find(marker);
  const std::string table = docs.substr(start, docs.rfind(marker) - start);
  int rows = 0;
  for (const std::string_view line : split(table, "\n")) {
    if (!line.starts_with("| `")) continue;
    const std::vector<std::string_view> cells = split(line, "|`");
    const Config config = config_of(cells[0]);
    const double model = area(config).logic_mm2 / config.pipes;
    EXPECT_EQ(fmt::format("{:.2f}", model), cells[2]) << "Run cost_check.py --update-docs";
    EXPECT_NEAR(model / std::stod(std::string(cells[1])), 1, 0.1) << cells[0];
    ++rows;
  }
  EXPECT_GE(rows, 4);
}

}  // namespace
}  // namespace ropsim::cost
