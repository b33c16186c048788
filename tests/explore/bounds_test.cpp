#include <gtest/gtest.h>

#include "ropsim/config/config_keys.h"
#include "ropsim/explore/time_bounds.h"
#include "ropsim/report/analysis.h"
#include "ropsim/run/record.h"
#include "ropsim/run/settings.h"
#include "ropsim/run/simulation.h"
#include "ropsim/tlm/tlm_unit.h"
#include "tests/support/test_files.h"

namespace ropsim {
namespace {

/// Hidden quads, blending, small triangles, wide and narrow pixels, two targets, and a resolve.
constexpr const char* kBoundedScene = R"(
surface a A8R8G8B8 96 64 samples 4
surface z D24S8 96 64 samples 4
surface wide A16B16G16R16F 96 64
surface narrow R5G6B5 96 64
bind a z
clear color 00000000 z 1
set ZENABLE=1 ALPHABLENDENABLE=1 DESTBLEND=ONE
triangle 0 0 80FF0000 z 0.2 96 3 8000FF00 5 64 800000FF
rect 0 0 96 64 40404040 z 0.6
draw
  repeat 40 step 2 1
    triangle 0 0 FFFFFFFF z 0.1 3 0 FFFFFFFF 0 3 FFFFFFFF
  end
end
flush a resolve
set ZENABLE=0 ALPHABLENDENABLE=0
bind wide none narrow
rect 0 0 96 64 FF102030 color1 FF405060
present a
)";

struct BoundedRun {
  Config config;
  Counters totals;
};

KeyReach reach_between(const Config& a, const Config& b) {
  KeyReach all;
  for (const std::string& assignment : config_differences(a, b)) {
    const KeyReach reach = reach_of(assignment.substr(0, assignment.find('=')));
    all = {all.pipe_work || reach.pipe_work, all.traffic || reach.traffic};
  }
  return all;
}

TEST(TimeBounds, HoldBetweenAnyTwoDesignsAndCanBeTight) {
  const testing_files::Scratch scratch;
  const Input input(scratch.write("scene.rop", kBoundedScene));
  const std::vector<std::vector<std::string>> bases = {
      {"memory.bytes_per_cycle=1", "memory.row_miss_cycles=0", "memory.turnaround_cycles=0"},
      {"memory.bytes_per_cycle=2", "compression.depth=plane", "compression.color=fragments",
       "memory.fast_clear=true", "hiz.enabled=true", "pipes=2"},
      {"memory.bytes_per_cycle=1024", "memory.latency_cycles=1", "memory.fast_clear=true"}};
  std::vector<BoundedRun> runs;
  for (const std::vector<std::string>& base : bases) {
    for (const char* change :
         {"cost.node_nm=90", "pipes=4", "samples_per_cycle=4", "double_rate_depth=true",
          "hiz.enabled=true", "interpolator.setup_cycles=1000", "color_cache.kib=2",
          "memory.latency_cycles=300", "color_cache.outstanding_misses=2", "port_bytes=64",
          "depth_cache.queue_quads=2", "memory.channels=1", "hazard=word", "state_contexts=2"}) {
      Settings settings{"", base};
      settings.assignments.emplace_back(change);
      const Simulation simulation{
          {"tlm", true,
           [](const Config& config, const TraceHeader&) { return make_tlm_unit(config); }},
          settings.load()};
      TotalsSink sink;
      Diagnostics diagnostics;
      simulation.run(input, sink, diagnostics);
      runs.push_back({simulation.config, sink.totals});
    }
  }
  size_t tight = 0;
  for (const BoundedRun& ran : runs) {
    for (const BoundedRun& other : runs) {
      const KeyReach difference = reach_between(ran.config, other.config);
      const double least = least_cycles(ran.config, ran.totals, other.config, difference);
      const auto cycles = static_cast<double>(other.totals[Counter::kCycles]);
      EXPECT_LE(least, cycles) << testing::PrintToString(config_differences(other.config));
      tight += least > 0.8 * cycles ? 1 : 0;
      if (!difference.traffic) {
        EXPECT_EQ(memory_bytes(ran.totals), memory_bytes(other.totals))
            << testing::PrintToString(config_differences(other.config, ran.config));
      }
    }
  }
  EXPECT_GT(tight, runs.size());
}

TEST(TimeBounds, OtherCapsAndUnknownKeysPromiseNothing) {
  Counters frame;
  frame[Counter::kSamplesPassed] = 4000;
  Config other;
  EXPECT_EQ(least_cycles({}, frame, other, {}), 1000);
  other.caps.max_samples = 1;
  EXPECT_EQ(least_cycles({}, frame, other, {}), 0);
  EXPECT_TRUE(reach_of("coalescer.entries").traffic);
  EXPECT_TRUE(reach_of("coalescer.entries").pipe_work);
}

}  // namespace
}  // namespace ropsim
