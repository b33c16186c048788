#include <fmt/format.h>
#include <gmock/gmock.h>

#include <filesystem>
#include <numeric>

#include "ropsim/run/input.h"
#include "tests/check/runs.h"

namespace ropsim {
namespace {

using testing::HasSubstr;

constexpr const char* kEngineNames[] = {"golden", "tlm", "rtl"};

class EachEngine : public testing::TestWithParam<EngineKind> {
 protected:
  static TextRun run(const std::string& rop, const std::vector<std::string>& settings = {}) {
    return run_text(GetParam(), load_config("", settings), rop);
  }

  static TextRun play(const std::filesystem::path& path, std::vector<std::string> settings = {}) {
    const Input input(path);
    for (const TraceHeader::Setting& setting : input.header().settings)
      settings.push_back(setting.assignment);
    const Config config = load_config("", settings);
    TextRun run;
    Driver driver(make_unit(GetParam(), config), config, run.results, run.diagnostics);
    input.play(driver, run.diagnostics, {{}, [&](double) { return run.results.frames.empty(); }});
    driver.finish();
    return run;
  }
};

INSTANTIATE_TEST_SUITE_P(Directed, EachEngine, testing::ValuesIn(kEngines),
                         [](const auto& test) { return kEngineNames[test.index]; });

TEST_P(EachEngine, MeetsTheExpectationsOfEveryCase) {
  size_t played = 0;
  for (const char* folder : {ROPSIM_SOURCE_DIR "/tests/check/cases", ROPSIM_SOURCE_DIR "/traces"}) {
    for (const auto& entry : std::filesystem::directory_iterator(folder)) {
      if (entry.path().extension() != ".rop") continue;
      EXPECT_NO_THROW(play(entry.path()));
      ++played;
    }
  }
  EXPECT_GE(played, 20);
}

TEST_P(EachEngine, KeepsOrderOnOnePixelAtEveryDistance) {
  for (int between = 0; between <= 32; ++between) {
    std::string rop =
        "target A8R8G8B8 80 2\nfill color FF000000\n"
        "set ALPHABLENDENABLE=TRUE SRCBLEND=SRCALPHA DESTBLEND=INVSRCALPHA\n"
        "draw\nquad 0 0 80FF0000\n";
    for (int i = 1; i <= between; ++i) rop += fmt::format("quad {} 0 FFFFFFFF\n", 2 * i);
    EXPECT_NO_THROW(run(rop + "quad 0 0 800000FF\nend\nexpect color 0 0 9F400080 size 2 2\n"))
        << between;
  }
}

TEST_P(EachEngine, EverySrgbCodeSurvivesDecodeAndEncode) {
  std::string rop = "target A8R8G8B8 256 1\n";
  std::string expectations;
  for (uint32_t code = 0; code < 256; ++code) {
    rop += fmt::format("pixels color {} 0 {:08X}\n", code, code * 0x01010101);
    expectations += fmt::format("expect raw {} 0 {:08X}\n", code, code * 0x01010101);
  }
  rop +=
      "set SRGBWRITEENABLE=TRUE ALPHABLENDENABLE=TRUE SRCBLEND=ZERO DESTBLEND=ONE\nrect 0 0 256 1 "
      "FFFFFFFF\n";
  EXPECT_EQ(run(rop + expectations).totals()[Counter::kFragmentsWritten], 256);
}

TEST_P(EachEngine, CountsOcclusionQueries) {
  const TextRun counted = run(
      "target A8R8G8B8 8 8 D16\nclear z 0.5\nset ZENABLE=TRUE\nrect 0 0 8 1 FFFFFFFF z 0.25\n"
      "query begin\nrect 0 0 3 3 FFFFFFFF z 0.4\npresent\nrect 4 4 1 1 FFFFFFFF z 0\nquery end\n"
      "rect 0 0 8 8 FFFFFFFF z 0\npresent\n");
  ASSERT_EQ(counted.results.frames.at(1).queries.size(), 1);
  EXPECT_EQ(counted.results.frames[1].queries[0].fragments_passed, 6 + 1);
}

TEST_P(EachEngine, ReportsAnInvalidValueOnce) {
  const TextRun drawn =
      run("target A8R8G8B8 2 2\nset ALPHABLENDENABLE=TRUE\nrepeat 3\nset BLENDOP=9\nrect 0 0 2 2 "
          "FFFFFFFF\nend\n");
  ASSERT_EQ(drawn.diagnostics.all().size(), 1);
  EXPECT_THAT(drawn.diagnostics.all()[0].message,
              HasSubstr("BLENDOP has the invalid value 9, which acts as ADD"));
  EXPECT_FALSE(drawn.diagnostics.is_incomplete());
}

TEST_P(EachEngine, HasTheCapsRegistersOfItsConfiguration) {
  const Config config = load_config(
      "",
      {"caps.alpha_cmp=greaterequal,always", "caps.z_cmp=less", "caps.src_blend=one,blendfactor",
       "caps.dest_blend=zero", "caps.stencil=keep,twosided", "caps.dual_source_blend=false",
       "caps.max_samples=4", "caps.render_targets=3", "caps.separate_alpha_blend=false"});
  const auto unit = make_unit(GetParam(), config);
  EXPECT_EQ(unit->read_register(Reg::kAlphaCmpCaps), 0xC0);
  EXPECT_EQ(unit->read_register(Reg::kZCmpCaps), 0x02);
  EXPECT_EQ(unit->read_register(Reg::kSrcBlendCaps), 0x2002);
  EXPECT_EQ(unit->read_register(Reg::kDestBlendCaps), 0x0001);
  EXPECT_EQ(unit->read_register(Reg::kStencilCaps), 0x101);
  EXPECT_EQ(unit->read_register(Reg::kPrimitiveMiscCaps), 0x200882);
  EXPECT_EQ(unit->read_register(Reg::kFeatureCaps), 0x3B);
  EXPECT_EQ(unit->read_register(Reg::kMaxSamples), 4);
  EXPECT_EQ(unit->read_register(Reg::kNumSimultaneousRts), 3);
  for (const RegisterInfo& entry : register_map()) {
    if (entry.holds_state()) {
      EXPECT_EQ(unit->read_register(entry.reg), entry.reset) << entry.name;
    }
  }

  unit->write_register(Reg::kAlphaTestEnable, 1);
  unit->write_register(Reg::kAlphaFunc, static_cast<uint32_t>(Compare::kLess));
  unit->begin(0, {});
  unit->write_register(Reg::kAlphaTestEnable, 0);
  unit->begin(0, {});
  unit->flush();
  EXPECT_EQ(unit->read_register(Reg::kViolations), violation_bit(Violation::kAlphaCmp));
}

// The driver never asks for this, so no random case does.
TEST_P(EachEngine, ResolvesOneSampleByCopyingIt) {
  for (const char* preset : {"default", "rtl-lean"}) {
    const auto unit = make_unit(GetParam(), load_config(preset));
    std::vector<uint8_t> source(kPageBytes);
    std::iota(source.begin(), source.end(), 1);
    std::vector<uint8_t> result(kPageBytes);
    unit->write_memory(0, source);
    unit->write_memory(kPageBytes, result);
    unit->write_register(Reg::kColorFormat, static_cast<uint32_t>(Format::kA8R8G8B8));
    unit->write_register(Reg::kColorPitch, 1);
    unit->write_register(Reg::kResolveBase, 1);
    unit->begin(kBeginResolve, {});
    const auto batch = std::make_unique<QuadBatch>();
    batch->push({0, 0, 15}, {}, {});
    batch->push({2, 0, 15}, {}, {});
    SingleBatch quads(*batch);
    unit->draw(quads);
    EXPECT_EQ(unit->flush().at(0)[Counter::kPixelsResolved], 8) << preset;
    unit->read_memory(kPageBytes, result);
    std::fill(source.begin() + 2 * kWordBytes, source.end(), 0);
    EXPECT_EQ(result, source) << preset;
  }
}

TEST_P(EachEngine, FoliageCostsMoreWithoutTheAlphaTest) {
  const char* foliage = ROPSIM_SOURCE_DIR "/traces/own-foliage.trace";
  const TextRun tested = play(foliage);
  const TextRun untested = play(foliage, {"caps.alpha_cmp=always"});
  EXPECT_GT(tested.totals()[Counter::kFragmentsAlphaKilled], 0);
  EXPECT_EQ(untested.totals()[Counter::kFragmentsAlphaKilled], 0);
  EXPECT_EQ(untested.totals()[Counter::kCapsViolations], 1);
  EXPECT_THAT(untested.diagnostics.all().at(0).message, HasSubstr("AlphaCmpCaps"));
  if (GetParam() != EngineKind::kGolden) {
    EXPECT_GT(untested.totals()[Counter::kCycles], tested.totals()[Counter::kCycles]);
  }
}

}  // namespace
}  // namespace ropsim
