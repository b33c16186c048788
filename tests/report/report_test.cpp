#include <fmt/format.h>
#include <gmock/gmock.h>
#include <png.h>

#include <random>

#include "ropsim/config/config_file.h"
#include "ropsim/core/color.h"
#include "ropsim/report/analysis.h"
#include "ropsim/report/csv.h"
#include "ropsim/report/folder_lock.h"
#include "ropsim/report/html.h"
#include "ropsim/report/idle_settings.h"
#include "ropsim/report/junit.h"
#include "ropsim/report/number_text.h"
#include "ropsim/report/output_kinds.h"
#include "ropsim/report/picture.h"
#include "ropsim/report/progress_line.h"
#include "ropsim/report/result_folder.h"
#include "ropsim/report/run_report.h"
#include "ropsim/report/shell_words.h"
#include "ropsim/report/sweep_results.h"
#include "ropsim/report/utf8_text.h"
#include "tests/support/test_files.h"

namespace ropsim {
namespace {

using namespace testing_files;
using enum Counter;
using ::testing::Contains;
using ::testing::ElementsAre;
using ::testing::HasSubstr;
using ::testing::Not;
using ::testing::UnorderedElementsAre;

Counters counters(std::initializer_list<std::pair<Counter, uint64_t>> values) {
  Counters all;
  for (const auto& [counter, value] : values) all[counter] = value;
  return all;
}

std::vector<std::string> names_in(const Scratch& scratch) {
  std::vector<std::string> names;
  for (const auto& entry : std::filesystem::directory_iterator(scratch.folder()))
    names.push_back(entry.path().filename());
  return names;
}

/// The channels of a one-pixel image, after a trip through PNG.
std::vector<uint8_t> through_png(Format format, const Color& color) {
  Image image({format, 1, 1});
  store_pixel(format, color, image.bytes.data());
  const std::string bytes = encode_png(to_picture(image));
  png_image png{};
  png.version = PNG_IMAGE_VERSION;
  EXPECT_NE(png_image_begin_read_from_memory(&png, bytes.data(), bytes.size()), 0);
  std::vector<uint8_t> channels(PNG_IMAGE_SIZE(png));
  EXPECT_NE(png_image_finish_read(&png, nullptr, channels.data(), 0, nullptr), 0);
  return channels;
}

TEST(Picture, HasAlphaOnlyWhereTheFormatHas) {
  const Color color = color_from_argb(0x40112233);
  EXPECT_THAT(through_png(Format::kA8R8G8B8, color), ElementsAre(0x11, 0x22, 0x33, 0x40));
  EXPECT_THAT(through_png(Format::kX8B8G8R8, color), ElementsAre(0x11, 0x22, 0x33));
  EXPECT_THAT(through_png(Format::kR5G6B5, {1, 0, 1, 0}), ElementsAre(255, 0, 255));
  EXPECT_THAT(through_png(Format::kA16B16G16R16F, {7, -1, 0.25, 1}), ElementsAre(255, 0, 64, 255));
}

TEST(OutputFile, AppearsWholeOrNotAtAll) {
  const Scratch scratch;
  const std::string path = scratch.write("result", "old");
  OutputFile(path).write("abandoned");
  EXPECT_THAT(names_in(scratch), ElementsAre("result"));
  OutputFile file(path);
  file.write("new");
  EXPECT_EQ(read_file(path), "old");
  file.commit();
  EXPECT_EQ(read_file(path), "new");
}

TEST(ResultFolder, RemovesOnlyItsOwnKindOfFileAndOnlyOnceItHasResults) {
  const Scratch scratch;
  for (const char* name : {"frame-0007.png", "call-0000000001.png", "frame-best.png", "notes.txt"})
    scratch.write(name, encode_png(to_picture(Image({Format::kA8, 2, 2}))));
  ResultFolder folder({scratch.folder(), false, {}}, {"input", "golden", false, {}});
  EXPECT_TRUE(folder.holds_earlier_results());
  FrameResult frame;
  frame.image.emplace(SurfaceDesc{Format::kA8, 1, 1});
  folder.frame(frame);
  folder.finish({});
  EXPECT_THAT(names_in(scratch), UnorderedElementsAre("frame-0000.png", "stats.json", "report.html",
                                                      "frame-best.png", "notes.txt"));
}

TEST(ResultFolder, LeavesTheFolderToTheNextRunOnceItHasFinished) {
  const Scratch scratch;
  const ResultFolderOptions options{scratch.folder(), false, {}};
  const RunInfo run{"input", "golden", false, {}};
  ResultFolder first(options, run);
  EXPECT_THROW(ResultFolder(options, run), OutputError);
  first.finish({});
  ResultFolder(options, run).finish({});
  EXPECT_THAT(names_in(scratch), UnorderedElementsAre("stats.json", "report.html"));
}

TEST(FolderLock, IsSharedOnlyAmongShards) {
  const Scratch scratch;
  {
    const FolderLock shard(scratch.folder(), FolderLock::Mode::kShared);
    { const FolderLock other(scratch.folder(), FolderLock::Mode::kShared); }
    EXPECT_THROW(FolderLock{scratch.folder()}, OutputError);
  }
  EXPECT_THAT(names_in(scratch), ElementsAre());
  const FolderLock alone(scratch.folder());
  EXPECT_THROW(FolderLock(scratch.folder(), FolderLock::Mode::kShared), OutputError);
}

TEST(Picture, IsToldFromThoseOfOtherPrograms) {
  std::minstd_rand random(1);
  for (const auto& [width, height] :
       {std::pair(1U, 1U), {1U, 9U}, {9U, 1U}, {64U, 64U}, {8192U, 5U}}) {
    for (const uint32_t noise : {1, 256}) {
      Picture picture{width, height, 4, std::vector<uint8_t>(size_t{4} * width * height)};
      for (uint8_t& byte : picture.bytes) byte = (random() >> 8) % noise;
      EXPECT_TRUE(starts_as_encoded_png(encode_png(picture))) << width << 'x' << height;

      png_image png{};
      png.version = PNG_IMAGE_VERSION;
      png.width = width;
      png.height = height;
      png.format = PNG_FORMAT_RGBA;
      png_alloc_size_t size = PNG_IMAGE_PNG_SIZE_MAX(png);
      std::string other(size, '\0');
      ASSERT_TRUE(png_image_write_to_memory(&png, other.data(), &size, 0, picture.bytes.data(), 0,
                                            nullptr));
      EXPECT_FALSE(starts_as_encoded_png(other));
    }
  }
}

TEST(OutputKinds, KnowTheStatisticsOfEachRelease) {
  EXPECT_TRUE(kStatsOutput.recognizes(source_path("tests/released/9993ff8/stats.json")));
  EXPECT_TRUE(kStatsOutput.recognizes(source_path("tests/released/dd7caa6/own-replay/stats.json")));
  EXPECT_FALSE(kStatsOutput.recognizes(source_path("tests/released/dd7caa6/own-sweep/sweep.json")));
}

TEST(OutputKinds, TellThePagesOfEarlierReleasesApart) {
  const Scratch scratch;
  const auto kind = [&](const char* title, const char* subtitle) {
    return page_kind(scratch.write("a.html", html::page(title, html::heading(title, subtitle))));
  };
  EXPECT_EQ(kind("Comparison", "1 frame and 2 draws on the tlm engine"), "replay");
  EXPECT_EQ(kind("Sweep of pipes", "4 points over 1 input on the tlm engine"), "sweep");
  EXPECT_EQ(kind("Comparison", "A: a (x on tlm) · B: b (x on tlm)"), "comparison");
  EXPECT_EQ(kind("Mine", "made with the library"), "");
}

TEST(IdleSettings, AreThoseThatWereSetAndHadNothingToActOn) {
  const auto sentence = [](const std::vector<std::string>& settings, Counters run) {
    run[kCycles] = run[kColorCacheHits] = 1;
    return idle_sentence(idle_settings(load_config("", settings), run));
  };
  EXPECT_EQ(sentence({}, {}), "");
  EXPECT_EQ(sentence({"compression.color=equal-samples", "samples_per_cycle=2"}, {}),
            "These settings could not act: samples_per_cycle, compression.color (nothing is "
            "multisampled).");
  EXPECT_EQ(sentence({"compression.color=equal-samples", "samples_per_cycle=2"},
                     counters({{kSamples, 4}, {kFragments, 1}, {kColorLinesCompressed, 1}})),
            "");
  EXPECT_THAT(sentence({"hiz.tile_pixels=4"}, {}), HasSubstr("hiz.enabled is false"));
  EXPECT_THAT(sentence({"hiz.enabled=true", "compression.depth=plane"}, {}),
              HasSubstr("compression.depth, hiz.enabled (nothing uses a depth"));
  EXPECT_THAT(
      sentence({"hiz.enabled=true"}, counters({{kDepthCacheHits, 1}, {kHizDrawsSuspended, 1}})),
      HasSubstr("in every draw"));
  EXPECT_THAT(sentence({"double_rate_depth=true"}, counters({{kDepthCacheHits, 1}})),
              HasSubstr("double_rate_depth"));
  EXPECT_EQ(sentence({"memory.fast_clear=true"}, {}), "");
}

TEST(Analysis, BandwidthInUseHasTheOtherLoads) {
  const Config config =
      load_config("gddr3", {"clock_mhz=500", "memory.clock_mhz=500", "memory.bus_bits=256",
                            "memory.texture_percent=10", "memory.texture_mb_per_s=1600",
                            "memory.scanout_mb_per_s=320"});
  const Counters run = counters({{kCycles, 100}, {kMemoryReadBytes, 3200}, {kFragments, 400}});
  EXPECT_EQ(bandwidth_use(run, config).text(), "66% (50% the unit, 15% textures, 1.0% scan-out)");
  EXPECT_DOUBLE_EQ(limits(run, config).memory, 0.84 * 64 / 8);
}

TEST(RunSummary, StaysSmallAndLosesNoCycles) {
  RunSummary summary;
  for (uint64_t index = 0; index < 1001; ++index) {
    const Counters cost = counters({{kCycles, index == 500 ? 9999 : index}});
    summary.add({index, 0, cost, {{WorkKind::kDraw, index, {}, cost}}, {}, Image(), {}});
  }
  EXPECT_LE(summary.spans().size(), RunSummary::kMaxSpans);
  uint64_t frames = 0;
  Counters sum;
  for (const RunSummary::Span& span : summary.spans()) {
    EXPECT_EQ(span.first_frame, std::exchange(frames, frames + span.frames));
    sum += span.counters;
  }
  EXPECT_TRUE(sum == summary.totals());
  EXPECT_EQ(summary.costliest_frame().value().index, 500);
  ASSERT_EQ(summary.costliest_work().size(), RunSummary::kMaxCostliest);
  EXPECT_EQ(summary.costliest_work()[0].frame, 500);
  EXPECT_EQ(summary.costliest_work()[1].frame, 1000);
}

TEST(RunSummary, RanksADrawThatTookNoCyclesLast) {
  FrameResult frame;
  frame.work = {{WorkKind::kDraw, 1, {}, counters({{kFragments, 9000}})},
                {WorkKind::kDraw, 2, {}, counters({{kFragments, 10}, {kCycles, 5}})}};
  RunSummary summary;
  summary.add(frame);
  EXPECT_EQ(summary.costliest_work().at(0).stats.call, 2);
}

TEST(Analysis, LimitsFollowFromTheCounters) {
  Config config;
  config.pipes = 2;
  const Limits limit = limits(counters({{kFragments, 200},
                                        {kPixelsCleared, 100},
                                        {kQuads, 100},
                                        {kPrimitives, 50},
                                        {kMemoryReadBytes, 1200},
                                        {kMemoryWriteBytes, 1200}}),
                              config);
  EXPECT_EQ(limit.peak, 8);
  EXPECT_EQ(limit.pipes, 6);         // Three pixels a quad.
  EXPECT_EQ(limit.interpolator, 3);  // Six pixels a primitive, and two cycles for each.
  EXPECT_EQ(limit.memory, 4);        // Eight bytes a pixel, and 32 a cycle.
}

TEST(Analysis, ThePipeLimitCountsEverySample) {
  EXPECT_EQ(limits(counters({{kFragments, 400}, {kQuads, 100}, {kCyclesBusy, 400}}), {}).pipes, 1);
}

TEST(Analysis, NamesTheBottleneck) {
  const auto name = [](Counter cause, Counter other = kDraws, uint64_t amount = 0) {
    Counters run = counters({{kCycles, 100}, {kCyclesBusy, 30}, {other, amount}});
    run[cause] += 70;
    return find_bottleneck(run, {}).name;
  };
  EXPECT_EQ(name(kCyclesBusy), "pipe throughput");
  EXPECT_EQ(name(kCyclesHazard), "hazards");
  EXPECT_EQ(name(kCyclesDrain), "drains");
  EXPECT_EQ(name(kCyclesCacheMiss), "memory latency");
  EXPECT_EQ(name(kCyclesMemoryBackpressure), "memory bandwidth");
  EXPECT_EQ(name(kCyclesStarved), "supply of quads");
  EXPECT_EQ(name(kCyclesDrain, kQuads, 700), "interpolator rate");
  EXPECT_EQ(name(kCyclesStarved, kPrimitives, 45), "primitive set-up");
  EXPECT_EQ(name(kCyclesStarved, kMemoryReadBytes, 3000), "memory bandwidth");
}

/// Takes the shares of the pipes' cycles in percent, and what else the run counted in 10,000
/// cycles.
Counters run_of(const Config& config, std::initializer_list<std::pair<Counter, uint64_t>> causes,
                std::initializer_list<std::pair<Counter, uint64_t>> others = {}) {
  Counters run = counters(others);
  run[kCycles] = 10000;
  for (const auto& [cause, share] : causes) run[cause] = share * 100 * config.pipes;
  return run;
}

TEST(Analysis, BlamesHierarchicalZThoughThePipesSeemToWaitForMemory) {
  const Config config = load_config("", {"hiz.enabled=true", "hiz.pixels_per_cycle=8"});
  const Counters run =
      run_of(config, {{kCyclesBusy, 40}, {kCyclesStarved, 15}, {kCyclesCacheMiss, 45}},
             {{kHizTilesTested, 1230}});
  EXPECT_EQ(find_bottleneck(run, config).sentence(),
            "Limited by hierarchical Z: testing its tiles needs 98% of the cycles.");
}

TEST(Analysis, BlamesUnevenWorkThoughThePipesAreBusyAsOften) {
  const Config config = load_config("", {"pipes=4"});
  const Counters run =
      run_of(config, {{kCyclesBusy, 40}, {kCyclesStarved, 38}, {kCyclesCacheMiss, 22}},
             {{kMemoryReadBytes, 160000}});
  EXPECT_EQ(find_bottleneck(run, config).name, "supply of quads");
}

TEST(Analysis, NamesASecondLimitOnlyIfItIsClose) {
  const auto names = [](uint64_t busy, uint64_t bytes) {
    std::vector<std::string_view> found;
    for (const Bottleneck& limit :
         find_bottlenecks(run_of({}, {{kCyclesBusy, busy}, {kCyclesCacheMiss, 100 - busy}},
                                 {{kMemoryReadBytes, bytes / 2}, {kMemoryWriteBytes, bytes / 2}}),
                          {})) {
      found.push_back(limit.name);
    }
    return found;
  };
  EXPECT_THAT(names(90, 0), ElementsAre("pipe throughput"));
  EXPECT_THAT(names(55, 0), ElementsAre("pipe throughput", "memory latency"));
  EXPECT_THAT(names(99, 290000), ElementsAre("pipe throughput", "memory bandwidth"));
}

TEST(Analysis, SuggestsNoKeyThatIsAtItsBestOrHasNothingToActOn) {
  const auto changes = [](const Config& config, Counter cause) {
    const Counters run =
        run_of(config, {{cause, 100}}, {{kPixelsCleared, 1}, {kColorCacheHits, 1}});
    return changes_worth_trying(find_bottleneck(run, config), run, config);
  };
  EXPECT_THAT(changes({}, kCyclesBusy), ElementsAre("pipes=2", "memory.fast_clear=true"));
  EXPECT_THAT(changes(load_config("", {"pipes=32", "memory.fast_clear=true"}), kCyclesBusy),
              ElementsAre());
  EXPECT_THAT(changes(load_config("", {"hazard=word"}), kCyclesHazard),
              ElementsAre("hazard=pixel"));
  EXPECT_THAT(changes({}, kCyclesHazard), ElementsAre());
  EXPECT_THAT(changes(load_config("r520"), kCyclesMemoryBackpressure),
              ElementsAre("memory.bus_bits=512", "memory.clock_mhz=1000", "color_cache.kib=32"));
  EXPECT_THAT(changes(load_config("r520"), kCyclesCacheMiss), Not(Contains(HasSubstr("ways"))));
}

TEST(NumberText, KeepsThreeDigits) {
  EXPECT_EQ(grouped(1234567), "1,234,567");
  EXPECT_EQ(significant(3.996), "4.00");
  EXPECT_EQ(significant(0.01234), "0.0123");
  EXPECT_EQ(abbreviated(999'700), "1 M");
  EXPECT_EQ(percent(0.004), "0.4%");
}

TEST(ProgressLine, GivesTheRecentRateAndTheTimeLeft) {
  ProgressLine line;
  EXPECT_EQ(line.text("a.trace", 10, 0.25, 50),
            "a.trace [##        ]  25% 0:10, 5.00 frames/s, 0:30 left");
  line.text("a.trace", 100, 0.5, 100);
  EXPECT_THAT(line.text("a.trace", 140, 0.75, 900), HasSubstr("2:20, 20.0 frames/s, 0:40 left"));
  EXPECT_EQ(line.text(std::string(200, 'x'), 141, 0.75, 900).size(), 79);
}

TEST(ShellWords, AreQuotedOnlyIfAShellWouldChangeThem) {
  EXPECT_EQ(shell_command({"a=b", "--set", "pipes=2", "", "it's *", "\n\xff"}),
            R"('a=b' --set pipes=2 '' 'it'\''s *' $'\012\377')");
  EXPECT_EQ(path_argument("-x"), "./-x");
}

TEST(Junit, HoldsNoCharacterThatXmlForbids) {
  const JunitCase failed{"case", 0, std::string("a\0\x1b<\xff\xef\xbf\xbf\xc3\xa9\xc3", 11)};
  EXPECT_THAT(to_junit("suite", {&failed, 1}),
              HasSubstr(">a\uFFFD\uFFFD&#60;\uFFFD\uFFFD\u00E9\uFFFD</failure>"));
}

TEST(RunReport, StaysUnder10MegabytesWithNoisyPicturesAndLongLabels) {
  std::minstd_rand random(1);
  const auto noise = [&](uint32_t side) {
    Image image({Format::kA8R8G8B8, side, side});
    for (uint8_t& byte : image.bytes) byte = random() >> 8;
    return image;
  };
  FrameResult frame;
  frame.counters[kCycles] = 1;
  frame.image = noise(1024);
  HeatMap& heat = frame.heat.emplace(HeatMap{512, 512, {}, {}});
  while (heat.fragments.size() < 512 * 512) heat.fragments.push_back(random() % 1000);
  heat.stall_cycles = heat.fragments;
  frame.passes.assign(200, Pass{0, std::string(60000, '<'), {}, {}, {noise(160)}});
  RunSummary summary;
  summary.add(frame);
  for (uint64_t index = 1; index < 5000; ++index)
    summary.add({index, 0, frame.counters, {}, {}, Image(), {}});
  RunOutcome outcome;
  for (const Severity severity : {Severity::kWarning, Severity::kNote})
    outcome.diagnostics.insert(outcome.diagnostics.end(), 100,
                               {severity, std::string(60000, '<'), 0, 1});
  EXPECT_LT(run_report({"input", "tlm", true, {}}, summary, outcome).size(), 10'000'000);
}

TEST(SweepText, NamesStayText) {
  const PointResult failed{RunStatus::kFailed, "<b>, \"why\"", {}, 0, {}};
  const SweepResults sweep{"tlm", {"pipes"}, {{"=1+1", {"2"}, failed}}};
  EXPECT_THAT(sweep_csv(sweep), HasSubstr("\n'=1+1,2,failed,,"));
  EXPECT_THAT(sweep_csv(sweep), HasSubstr(",\"<b>, \"\"why\"\"\","));
  EXPECT_THAT(sweep_report(sweep), HasSubstr("&#60;b&#62;, "));
  EXPECT_THAT(sweep_report(sweep), Not(HasSubstr("<b>, ")));
}

TEST(Csv, IsUtf8WhateverTheNames) {
  EXPECT_EQ(csv_line({"caf\xe9.rop", "caf\u00e9"}), "caf\uFFFD.rop,caf\u00e9\n");
  EXPECT_EQ(shortened("a\u00e9\u00e9", 4), "a\u00e9...");
}

TEST(OutputDocs, ListEveryCounter) {
  std::string table;
  for (const CounterInfo& entry : all_counters()) {
    table += fmt::format("| `{}` | {} | {} | {} |\n", entry.name, entry.unit,
                         entry.timed ? "yes" : "", entry.description);
  }
  EXPECT_TRUE(read_file(source_path("docs/reference/outputs.md")).find("---|\n" + table + "\n") !=
              std::string::npos)
      << "The table should be:\n"
      << table;
}

}  // namespace
}  // namespace ropsim
