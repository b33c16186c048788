// The generator's cases use all that the unit can do, so they test the trace formats as well.
#include <gtest/gtest.h>

#include "ropsim/trace/ropq.h"
#include "tb/check/random/generator.h"
#include "tests/check/runs.h"

namespace ropsim::random {
namespace {

/// Notes all that the unit gets, and what each surface holds at the end.
class Witness final : public CommandSink {
 public:
  explicit Witness(const Config& config)
      : driver_(std::make_unique<GoldenUnit>(config.caps), config, results_, diagnostics_) {}

  void execute(std::span<const Command> commands) override {
    for (const Command& command : commands) {
      if (const auto* create = std::get_if<CreateSurface>(&command))
        surfaces_.push_back(create->id);
      if (const auto* draw = std::get_if<BeginDraw>(&command)) {
        outline += draw->label + std::to_string(draw->shader_depth + 2 * draw->shader_kills +
                                                4 * draw->second_source);
      }
      if (const auto* clear = std::get_if<Clear>(&command)) outline += clear->label;
    }
    driver_.execute(commands);
  }
  Counters drain() override { return driver_.drain(); }
  void finish() override {
    totals = drain();
    for (const SurfaceId id : surfaces_) images.push_back(driver_.read(id));
  }

  std::string outline;
  Counters totals;
  std::vector<Image> images;

 private:
  ResultCollector results_;
  Diagnostics diagnostics_;
  Driver driver_;
  std::vector<SurfaceId> surfaces_;
};

TEST(RandomCases, SurviveBothTraceFormats) {
  Counters all;
  for (uint64_t index = 0; index < 40; ++index) {
    TestCase test = generate({}, 11, index);
    for (Command& command : test.commands) {
      if (auto* draw = std::get_if<BeginDraw>(&command); draw != nullptr && draw->call % 3 == 0)
        draw->label = "scene / \"sky\"";
      if (auto* clear = std::get_if<Clear>(&command)) clear->label = "start";
    }
    Witness direct(test.config());
    direct.execute(test.commands);
    direct.finish();
    all += direct.totals;
    for (const auto make_writer : {make_rop_writer, make_ropq_writer}) {
      std::stringstream file;
      Diagnostics diagnostics;
      const std::unique_ptr<TraceWriter> writer = make_writer(file, {});
      Recorder recorder(*writer, nullptr, diagnostics);
      recorder.execute(test.commands);
      recorder.finish();
      Witness replayed(test.config());
      if (make_writer == make_rop_writer) {
        play_rop(file, "case.rop", replayed, diagnostics);
      } else {
        play_ropq(file, "case.ropq", replayed, diagnostics);
      }
      replayed.finish();
      EXPECT_EQ(replayed.outline, direct.outline) << index;
      EXPECT_TRUE(replayed.totals == direct.totals) << index;
      EXPECT_TRUE(replayed.images == direct.images) << index;
    }
  }
  EXPECT_GT(all[Counter::kResolves], 0);
  EXPECT_GT(all[Counter::kSamples], all[Counter::kFragments]);
}

}  // namespace
}  // namespace ropsim::random
