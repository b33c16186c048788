#include "ropsim/base/text_file.h"
#include "tests/trace/rop/golden_run.h"

namespace ropsim {
namespace {

using namespace testing_files;
using ::testing::AllOf;
using ::testing::HasSubstr;
using ::testing::StartsWith;

const std::string kStart = "target A8R8G8B8 4 4 D24S8\nclear 80402010 z 0.5 stencil 9\n";

template <typename Error>
std::string error_of(const std::string& text) {
  return message_of<Error>([&] { GoldenRun().play(text); });
}

TEST(Rop, PlaysTheSampleOfVersion1) {
  GoldenRun run;
  run.play(sample("version-1.rop"));
  ASSERT_EQ(run.results.frames.size(), 2);
  EXPECT_EQ(run.results.frames[0].queries.at(0).fragments_passed, 3);
  EXPECT_EQ(run.results.snapshots.at(0).second.desc.format, Format::kA16B16G16R16F);
  EXPECT_EQ(run.results.totals[Counter::kDrawsSkipped], 1);
  EXPECT_THAT(run.outline(), HasSubstr("\n1000a \"quoted\" # message2\n"));
}

TEST(Rop, ReadsTheHeader) {
  std::istringstream text(
      "# why\nrop 1\nconfig pipes = 4 caps.z_cmp=less, always # not=this\nstalls 0x10\nnonsense");
  const TraceHeader header = read_rop_header(text, "a.rop");
  ASSERT_EQ(header.settings.size(), 2);
  EXPECT_EQ(header.settings[0].assignment, "pipes=4");
  EXPECT_EQ(header.settings[1].assignment, "caps.z_cmp=less,always");
  EXPECT_EQ(header.settings[1].place, "a.rop:3");
  EXPECT_EQ(header.stall_seed, 16);
}

TEST(Rop, BundledTracesMeetTheirExpectations) {
  size_t played = 0;
  for (const auto& entry : std::filesystem::recursive_directory_iterator(source_path("traces"))) {
    if (entry.path().extension() != ".rop") continue;
    const std::string text = read_file(entry.path());
    EXPECT_THAT(text, HasSubstr("\nexpect "));
    EXPECT_NO_THROW(GoldenRun().play(text)) << entry.path();
    ++played;
  }
  EXPECT_GE(played, 8);
}

TEST(Rop, TheExamplesInTheDocsHold) {
  const std::string docs = read_file(source_path("docs/reference/trace-formats.md"));
  for (const size_t start : {docs.find("rop 1\n"), docs.rfind("rop 1\n")}) {
    const std::string example = docs.substr(start, docs.find("```", start) - start);
    EXPECT_GT(GoldenRun().play(example).results.totals[Counter::kDraws], 0);
  }
}

TEST(Rop, ReadsFilesAsPeopleSaveThem) {
  const std::string text = sample("version-1.rop");
  std::vector<std::string> variants = as_people_save_it(text);
  variants.push_back(lower_case(text));
  variants.push_back(replaced(text, '=', " = "));
  GoldenRun clean;
  clean.play(text);
  for (const std::string& bytes : variants) {
    GoldenRun run;
    run.play(bytes);
    EXPECT_TRUE(run.results.totals == clean.results.totals);
    EXPECT_TRUE(run.results.frames.at(1).image == clean.results.frames[1].image);
  }
}

TEST(Rop, EveryKindOfExpectationCanFail) {
  const std::pair<const char*, const char*> cases[] = {
      {"color 1 2 80402011", "color at (1, 2) is 80402010, not 80402011"},
      {"color 0 0 80402013 within 2", "not 80402013"},
      {"color 0 0 rgba(1, 0, 0, 1)", "not FFFF0000"},
      {"raw 0 0 402010", "raw at (0, 0) is 80402010, not 00402010"},
      {"raw of depth 0 0 80000008", "is 80000009"},
      {"z 0 0 0.25", "is 8388608 (0x800000), not 4194304 (0x400000)"},
      {"depth 0 0 1", "not 1 "},
      {"stencil 0 0 8", "stencil at (0, 0) is 9"},
      {"pixels_cleared 15", "pixels_cleared is 16, not 15"},
      {"pixels_cleared min 17", "not at least 17"},
      {"pixels_cleared min 1 max 15", "not at most 15"},
  };
  for (const auto& [expectation, message] : cases) {
    EXPECT_THAT(error_of<SimulationError>(kStart + "expect " + expectation),
                AllOf(StartsWith("test.rop:3: expect failed: "), HasSubstr(message)));
  }
  EXPECT_THAT(error_of<SimulationError>(
                  kStart + "rect 3 3 1 1 FFFFFFFF\nexpect color 0 0 80402010 size 4 4"),
              HasSubstr("at (3, 3)"));
  EXPECT_NO_THROW(GoldenRun().play(kStart + "expect color 0 0 80402013 within 3"));
  EXPECT_THAT(error_of<SimulationError>("target A8 1 1\nexpect cycles min 1"),
              HasSubstr("cycles is 0"));
}

TEST(Rop, MistakesNameTheLineAndTheCause) {
  const std::pair<const char*, const char*> cases[] = {
      {"rectangle 0 0 1 1", "nearest is triangle"},
      {"set SRCBLND=ONE", "nearest is SRCBLEND"},
      {"set SRCBLEND=SRCALFA", "nearest is SRCALPHA"},
      {"set ALPHAREF", "expected a value for ALPHAREF"},
      {"D3DRS_ZENABLE 1", "set D3DRS_ZENABLE VALUE"},
      {"rect 0 0 1 1 FF0000", "AARRGGBB"},
      {"rect 0 0 1 1 FF000000 z 0,5", "not '5'"},
      {"quad 0 0 FF000000 z 0,5", "decimal point"},
      {"rect 2147483647 0 5 5 FF000000", "beyond 32 bits"},
      {"quad 1 0 FF000000", "even"},
      {"quad 4 0 FF000000", "outside"},
      {"quad -2 0 FF000000", "outside"},
      {"quad 0 0 FF000000 FF000000 FF000000", "1, 2 or 4 colours"},
      {"quad 0 0 bits(100, 0, 0, 0)", "8 bits"},
      {"triangle nan 0 FF000000 1 1 2 0", "NaN"},
      {"surface color A8 1 1", "taken"},
      {"surface s R5G6B6 1 1", "nearest is R5G6B5"},
      {"surface s A8 9000 1", "from 1 to 8192"},
      {"bind depth", "cannot be the render target"},
      {"fill colour 0", "nearest is color"},
      {"fill color 100000000", "up to 8 hexadecimal digits"},
      {"fill color 0 rect 2 2 3 1", "4x4 surface"},
      {"pixels color 3 3 0 0", "past the end"},
      {"clear rect 0 0 1 1", "needs a color"},
      {"expect color 4 0 FF000000", "4x4 surface"},
      {"expect z 0 0 7", "from 0 to 1"},
      {"expect fragment 1", "nearest is fragments"},
      {"config pipes=2", "belongs in the header"},
      {"draw", "has no end"},
      {"repeat 2", "has no end"},
      {"repeat 99999999999\nend", "rounds"},
      {"end", "no draw or repeat"},
      {"note warning \"open", "closing quote"},
      {"\x01", "not UTF-8 or UTF-16 text"},
  };
  for (const auto& [line, cause] : cases) {
    EXPECT_THAT(error_of<InputError>(kStart + line),
                AllOf(StartsWith("test.rop:3: "), HasSubstr(cause)));
  }
  EXPECT_THAT(error_of<InputError>("rop 2"), StartsWith("test.rop:1: this ropsim reads version 1"));
  EXPECT_THAT(error_of<InputError>("rect 0 0 1 1 FF000000"), HasSubstr("nothing is bound"));
  EXPECT_THAT(error_of<InputError>("clear color FF000000"), HasSubstr("nothing to clear"));
  EXPECT_THAT(error_of<InputError>(kStart + "draw\nset ZENABLE=1"),
              HasSubstr(":4: 'set' cannot stand"));
  EXPECT_THAT(error_of<InputError>(replaced(std::string(5000, '.'), '.', "repeat 1\n")),
              HasSubstr(":9: repeats nest"));
}

TEST(Rop, TheNumberOfSurfacesHasALimit) {
  std::string text;
  for (size_t i = 0; i <= kMaxSurfaces; ++i)
    text += "surface s" + std::to_string(i) + " NULL 1 1\n";
  EXPECT_THAT(error_of<InputError>(text),
              AllOf(StartsWith("test.rop:8193: "), HasSubstr("limit of 8192")));
}

TEST(Rop, ANoteKeepsItsWorstSeverity) {
  EXPECT_TRUE(
      GoldenRun().play("note warning \"x\"\nnote incomplete \"x\"").diagnostics.is_incomplete());
}

TEST(Rop, InvalidStateValuesReachTheUnit) {
  GoldenRun run;
  run.play(kStart + "set SRCBLEND=99\nrect 0 0 1 1 FFFFFFFF");
  EXPECT_THAT(run.outline(), HasSubstr("4SRCBLEND has the invalid value 99"));
}

TEST(Rop, SnapshotsFollowTheLineOfADraw) {
  GoldenRun run;
  run.play(kStart + "rect 0 0 1 1 FF0000AA\nrect 0 0 1 1 FF0000BB", {{3, 4}, {}});
  ASSERT_EQ(run.results.snapshots.size(), 2);
  EXPECT_EQ(run.results.snapshots[0].second.bytes[0], 0xAA);
  EXPECT_EQ(run.results.snapshots[1].second.bytes[0], 0xBB);
}

TEST(Rop, ALongRepeatCanBeStopped) {
  int polls = 0;
  GoldenRun run;
  run.play(kStart + "repeat 16000000\npresent\nend",
           {{}, [&](double /*share*/) { return ++polls < 10; }});
  EXPECT_LT(run.results.frames.size(), 10);
}

}  // namespace
}  // namespace ropsim
