#include <gtest/gtest.h>

#include "ropsim/run/settings.h"
#include "ropsim/run/simulation.h"
#include "ropsim/tlm/tlm_unit.h"
#include "tests/support/test_files.h"

namespace ropsim::test {
namespace {

/// Each leaves something in frame 0 that a later frame gains from.
constexpr const char* kScenesWithAPast[] = {
    // A compressed depth surface, of which later frames clear only a part of each pixel.
    R"(target A8R8G8B8 256 256 D24S8
       clear color FF000000 z 1 stencil 0
       set ZENABLE=1
       repeat 4
         clear color FF000000 z 1
         rect 0 0 256 256 FFFF0000 z 0.5
         present
       end)",
    // Bounds of hierarchical Z.
    R"(target A8R8G8B8 128 128 D24S8
       clear color FF000000 z 1 stencil 0
       set ZENABLE=1
       rect 0 0 128 128 FFFF0000 z 0.25
       repeat 4
         repeat 8
           rect 0 0 128 128 FF00FF00 z 0.5
         end
         present
       end)",
    // A fast clear that each frame uses another part of, with samples.
    R"(target A8R8G8B8 128 128 samples 4
       clear color FF102030
       set ALPHABLENDENABLE=1 DESTBLEND=ONE
       repeat 4 step 0 32
         rect 0 0 128 29 20202020
         present
       end)",
    // States that are set once.
    R"(target A8R8G8B8 8 8 D24S8
       set ZENABLE=1 ZFUNC=ALWAYS ALPHABLENDENABLE=1 DESTBLEND=ONE STENCILENABLE=1 STENCILREF=3
       repeat 4
         rect 0 0 8 8 20202020
         present
       end)"};

TEST(WarmSeek, GivesAFrameTheCyclesAndBytesOfAWholeRun) {
  testing_files::Scratch scratch;
  for (const char* scene : kScenesWithAPast) {
    const Input input(scratch.write("scene.rop", std::string("rop 1\n") + scene + "\n"));
    for (const Settings& settings :
         {Settings{"r520", {"dram.refresh_ns=0"}}, Settings{"default", {}}}) {
      const auto frames_of = [&](std::string_view frames) {
        const Simulation simulation{
            {"tlm", true,
             [](const Config& config, const TraceHeader&) { return make_tlm_unit(config); }},
            settings.load(),
            FrameSelection::parse(frames)};
        ResultCollector results;
        Diagnostics diagnostics;
        simulation.run(input, results, diagnostics);
        return results.frames;
      };
      const std::vector<FrameResult> whole = frames_of("");
      for (const char* frames : {"2", "0,3", "1,3"}) {
        for (const FrameResult& frame : frames_of(frames)) {
          SCOPED_TRACE(testing::Message()
                       << scene << "\nframe " << frame.index << " of " << frames);
          Counters seen = frame.counters, expected = whole.at(frame.index).counters;
          // Memory starts with its rows closed, which a tiny frame feels for each surface.
          EXPECT_NEAR(
              seen[Counter::kCycles], expected[Counter::kCycles],
              std::max(0.02 * expected[Counter::kCycles], 4 * settings.load().row_change_cycles()));
          for (const Counter counter : {Counter::kMemoryReadBytes, Counter::kMemoryWriteBytes,
                                        Counter::kHizFragmentsRejected})
            EXPECT_EQ(seen[counter], expected[counter]) << info(counter).name;
        }
      }
    }
  }
}

}  // namespace
}  // namespace ropsim::test
