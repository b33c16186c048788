#include <fmt/format.h>
#include <gmock/gmock.h>

#include <algorithm>
#include <cstdlib>
#include <map>

#include "ropsim/base/error.h"
#include "ropsim/base/text_file.h"
#include "ropsim/config/config_file.h"
#include "ropsim/config/config_keys.h"
#include "tests/support/test_files.h"

namespace ropsim {
namespace {

using namespace testing_files;
using ::testing::AllOf;
using ::testing::ElementsAre;
using ::testing::HasSubstr;
using ::testing::Pair;
using ::testing::SizeIs;

const std::string kSample = source_path("tests/config/samples/version-1.toml");

std::string refusal_of(const std::vector<std::string>& assignments) {
  return message_of<InputError>([&] { load_config("", assignments); });
}

std::string refusal_of_file(const std::string& bytes) {
  const Scratch scratch;
  return message_of<InputError>([&] { load_config(scratch.write("mine.toml", bytes)); });
}

std::string another_value(const ConfigKey& key) {
  const std::string value = get_config_value({}, key.name);
  if (key.kind == ValueKind::kNumber) {
    if (value == "0") return "64";
    if (key.name == "cost.node_nm") return "90";
    const int number = std::stoi(value);
    return std::to_string(key.range.ends_with(" to " + value) ? number / 2 : 2 * number);
  }
  if (key.kind == ValueKind::kBoolean) return value == "true" ? "false" : "true";
  return key.kind == ValueKind::kList ? "none" : key.range.substr(key.range.rfind(' ') + 1);
}

const std::vector<std::string> kDram = {"memory.clock_mhz=500", "memory.bus_bits=256"};

std::vector<std::string> with_dram(std::vector<std::string> assignments) {
  assignments.insert(assignments.begin(), kDram.begin(), kDram.end());
  return assignments;
}

TEST(ConfigKeys, EachKeyHasAMemberOfItsOwnAndSurvivesToml) {
  std::vector<std::string> of_dram = keys_without_effect({});
  of_dram.insert(of_dram.end(), {"memory.clock_mhz", "memory.bus_bits"});
  for (const ConfigKey& key : config_keys()) {
    const std::string assignment = key.name + "=" + another_value(key);
    std::vector<std::string> assignments;
    if (std::ranges::count(of_dram, key.name) != 0) assignments = kDram;
    const Config base = load_config("", assignments);
    assignments.push_back(assignment);
    const Config config = load_config("", assignments);
    EXPECT_THAT(config_differences(config, base), ElementsAre(assignment));
    ConfigBuilder reader;
    reader.load_toml(to_toml(config), "printed");
    EXPECT_TRUE(reader.build() == config) << key.name;
  }
}

TEST(ConfigKeys, ListsSetTheBitsOfD3d9Caps) {
  const Caps caps =
      load_config("", {"caps.alpha_cmp=greaterequal,always", "caps.z_cmp=D3DPCMPCAPS_NEVER",
                       "caps.src_blend=one+blendfactor", "caps.stencil=keep|TwoSided"})
          .caps;
  EXPECT_EQ(caps.alpha_cmp, 0xC0);
  EXPECT_EQ(caps.z_cmp, 0x1);
  EXPECT_EQ(caps.src_blend, 0x2002);
  EXPECT_EQ(caps.stencil, 0x101);
}

TEST(ConfigKeys, RefusalsNameThePlaceAndTheNearestChoice) {
  const std::pair<const char*, const char*> cases[] = {
      {"colour_cache.kib=8", "nearest is color_cache.kib"},
      {"fast_clear=true", "nearest is memory.fast_clear"},
      {"color_cache.kib=20", "choice is 16"},
      {"color_cache.kib=28", "choice is 32"},
      {"pipes=0", "choice is 1"},
      {"pipes=99999999999999999999", "choice is 32"},
      {"pipes=2.4", "choice is 2"},
      {"pipes=four", "from 1 to 32, not 'four'"},
      {"pipes", "KEY=VALUE"},
      {"memory.bytes_per_cycle=nan", "not 'nan'"},
      {"memory.bytes_per_cycle=0", "choice is 0.25"},
      {"cost.node_nm=28", "45, 32, 16 or 7, not '28'; the nearest valid choice is 32"},
      {"cost.node_nm=inf", "choice is 180"},
      {"cost.node_nm=0", "choice is 7"},
      {"hazard=pixle", "choice is pixel"},
      {"caps.blend_op=flase", "choice is false"},
      {"caps.alpha_cmp=always,greaterequals", "choice is greaterequal"},
      {"caps.alpha_cmp=", "all, none, or a list"},
      {"color_cache.kib=1", "choice is color_cache.kib = 2"},
  };
  for (const auto& [assignment, advice] : cases) {
    EXPECT_THAT(refusal_of({assignment}),
                AllOf(HasSubstr(fmt::format("--set {}:", assignment)), HasSubstr(advice)));
  }
}

TEST(ConfigKeys, OnlyTheFinalCombinationMustBePossible) {
  EXPECT_EQ(load_config("", {"color_cache.kib=1", "color_cache.ways=1"}).color_cache.sets(), 4);
  EXPECT_THAT(refusal_of({"port_bytes=64", "depth_cache.line_bytes=32"}),
              HasSubstr("--set depth_cache.line_bytes=32, --set port_bytes=64: "));
}

TEST(ConfigKeys, ContradictionsAreRefusedWithTheirKeys) {
  const std::pair<std::vector<std::string>, std::vector<std::string>> cases[] = {
      {{"memory.clock_mhz=500"}, {"memory.bus_bits"}},
      {{"memory.bus_bits=128"}, {"memory.clock_mhz"}},
      {with_dram({"memory.bytes_per_cycle=32"}), {"memory.bytes_per_cycle", "memory.clock_mhz"}},
      {with_dram({"memory.row_miss_cycles=3"}), {"memory.row_miss_cycles", "memory.clock_mhz"}},
      {{"memory.scheduler=open-row-first"}, {"memory.scheduler", "memory.clock_mhz"}},
      {{"dram.refresh_ns=0"}, {"dram.refresh_ns", "memory.bus_bits"}},
      {with_dram({"memory.channels=3"}), {"memory.bus_bits", "memory.channels"}},
      {with_dram({"dram.burst_length=32"}), {"dram.burst_length", "memory.interleave_bytes"}},
      {with_dram({"dram.refresh_ns=4000"}), {"dram.refresh_ns", "dram.refresh_interval_ns"}},
      {with_dram({"memory.scanout_mb_per_s=30000"}), {"memory.scanout_mb_per_s", "94%"}},
      {{"compression.depth=plane", "depth_cache.line_bytes=32"},
       {"compression.granule_bytes", "depth_cache.line_bytes"}},
  };
  for (const auto& [assignments, keys] : cases) {
    const std::string message = refusal_of(assignments);
    for (const std::string& key : keys)
      EXPECT_THAT(message.substr(message.find(": ")), HasSubstr(key));
  }
}

TEST(ConfigKeys, DramReplacesThePresetsSimpleMemory) {
  const Config config = load_config("geforce-7800-gtx", with_dram({"clock_mhz=400"}));
  EXPECT_DOUBLE_EQ(config.peak_bytes_per_cycle(), 80);
  EXPECT_TRUE(load_config("", config_differences(config)) == config);
}

TEST(ConfigKeys, ValidateChecksAConfigMadeInCode) {
  Config config;
  validate(config);
  config.color_cache.ways = 0;
  EXPECT_THAT(message_of<InputError>([&] { validate(config); }), HasSubstr("color_cache.ways"));
}

TEST(ConfigFile, ReadsTheSampleOfVersion1) {
  const Config config = load_config(kSample, {"pipes=2"});
  EXPECT_THAT(config_differences(config, load_config("rtl-small")),
              ElementsAre("pipes=2", "hazard=pixel", "color_cache.kib=32",
                          "memory.bytes_per_cycle=61.5", "memory.fast_clear=true",
                          "caps.alpha_cmp=greaterequal,always", "caps.z_cmp=less,always",
                          "caps.stencil=none", "caps.separate_alpha_blend=false"));
}

TEST(ConfigFile, ReadsFilesAsPeopleSaveThem) {
  std::string text = read_file(kSample);
  std::vector<std::string> variants = as_people_save_it(text);
  std::transform(text.begin(), text.end(), text.begin(), ::toupper);
  variants.push_back(text);
  const Scratch scratch;
  for (const std::string& bytes : variants) {
    EXPECT_TRUE(load_config(scratch.write("saved.toml", bytes)) == load_config(kSample)) << bytes;
  }
}

TEST(ConfigFile, RefusalsNameTheLine) {
  EXPECT_THAT(refusal_of_file(""), HasSubstr("mine.toml: the file is empty"));
  EXPECT_THAT(refusal_of_file("pipes = 2\n[memory]\nlatency = 3\n"),
              AllOf(HasSubstr("mine.toml:3: "), HasSubstr("nearest is memory.latency_cycles")));
  EXPECT_THAT(refusal_of_file("\nhazard = word\n"), HasSubstr("mine.toml:2:10: not valid TOML"));
  EXPECT_THAT(refusal_of_file("new_key = 1\nversion = 2\n"),
              HasSubstr("mine.toml:2: this ropsim reads version 1"));
  EXPECT_THAT(refusal_of_file("base = \"rtl-smal\"\n"), HasSubstr("nearest preset is rtl-small"));
  EXPECT_THAT(refusal_of_file("pipes = 2\n\x01\x02"),
              HasSubstr("mine.toml:2: this is not UTF-8 or UTF-16 text"));
  EXPECT_THAT(refusal_of_file(replaced(std::string(100'000, 'a'), 'a', "a.") + "a = 1"),
              HasSubstr("too long"));
  EXPECT_THAT(message_of<InputError>([] { load_config("geforce-7800"); }),
              HasSubstr("nearest preset is geforce-7800-gtx"));
}

TEST(Presets, MatchTheFiguresOfTheCards) {
  struct Card {
    const char* name;
    uint32_t pixels;
    double gigabytes;
  };
  for (const Card& card :
       {Card{"radeon-9700-pro", 8, 19.84}, Card{"geforce-6800-ultra", 16, 35.2},
        Card{"geforce-7800-gtx", 16, 38.4}, Card{"radeon-x1900-xtx", 16, 49.6}}) {
    const Config config = load_config(card.name);
    EXPECT_EQ(4 * config.pipes, card.pixels);
    EXPECT_NEAR(config.memory.bytes_per_cycle * config.clock_mhz / 1000, card.gigabytes, 0.005);
  }
  EXPECT_TRUE(load_config("default") == Config{});
}

TEST(Presets, OfChipsAccountForEachValueAndShareThreeCalibratedOnes) {
  std::map<std::string, std::vector<std::string>> calibrated;
  std::vector<std::string> chips;
  for (const Preset& preset : presets()) {
    const std::string name(preset.name);
    if (!load_config(name).memory.is_dram()) continue;
    if (name != "ddr" && name != "gddr3") chips.push_back(name);
    for (const std::string_view line : split(preset.toml, "\n")) {
      const std::string key(line.substr(0, line.find(" = ")));
      if (key == line || line.starts_with('#') || key == "version" || key == "base") continue;
      EXPECT_THAT(std::string(line), testing::ContainsRegex("# (Assumed|Calibrated|.*\\[[1-9]\\])"))
          << name;
      if (line.ends_with("# Calibrated")) calibrated[name].push_back("memory." + key);
    }
  }
  ASSERT_THAT(calibrated, ElementsAre(Pair("ddr", SizeIs(3)), Pair("gddr3", SizeIs(3))));
  EXPECT_THAT(chips, ElementsAre("g70", "nv40", "nv43", "r300", "r420", "r520", "rv350", "rv410"));
  for (const std::string& chip : chips) {
    const Config config = load_config(chip);
    const std::string type = config.dram == load_config("ddr").dram ? "ddr" : "gddr3";
    for (const std::string& key : calibrated[type])
      EXPECT_EQ(get_config_value(config, key), get_config_value(load_config(type), key)) << chip;
    EXPECT_TRUE(config.caps == Caps{}) << "a missing cap would change pixels";
  }
}

std::string table_of_keys() {
  std::string table = "| Key | Default | Unit | Values | Meaning |\n|---|---|---|---|---|\n";
  for (const ConfigKey& key : config_keys()) {
    table +=
        fmt::format("| `{}` | {} | {} | {} | {} |\n", key.name, get_config_value({}, key.name),
                    key.unit, key.kind == ValueKind::kList ? "a list" : key.range, key.description);
  }
  return table;
}

/// With ROPSIM_UPDATE_DOCS set, it writes the table of keys before it checks it.
TEST(ConfigDocs, ListEveryKeyAndPreset) {
  const std::filesystem::path page = source_path("docs/reference/configuration.md");
  std::string docs = read_file(page);
  const size_t start = docs.find('\n', docs.find("<!-- Generated from"));
  const size_t end = docs.find("<!-- End of the generated part");
  ASSERT_TRUE(start < end && end != std::string::npos);
  docs.replace(start, end - start, "\n\n" + table_of_keys() + "\n");
  if (std::getenv("ROPSIM_UPDATE_DOCS") != nullptr) std::ofstream(page, std::ios::binary) << docs;
  EXPECT_TRUE(read_file(page) == docs)
      << "The table of keys is stale: run this test with ROPSIM_UPDATE_DOCS=1";
  for (const Preset& preset : presets())
    EXPECT_THAT(docs, HasSubstr(fmt::format("`{}`", preset.name)));
}

}  // namespace
}  // namespace ropsim
