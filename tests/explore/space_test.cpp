#include <gmock/gmock.h>

#include "ropsim/config/config_file.h"
#include "ropsim/config/config_keys.h"
#include "ropsim/explore/design_changes.h"
#include "ropsim/explore/design_space.h"
#include "ropsim/report/pareto_chart.h"

namespace ropsim {
namespace {

TEST(StandardSpace, HoldsEachPresetItselfAndEveryStepFromIt) {
  for (const Preset& preset : presets()) {
    SCOPED_TRACE(preset.name);
    const Config base = load_config(std::string(preset.name));
    for (const Axis& axis : standard_axes(base, {})) {
      size_t own_steps = 0;
      for (const std::vector<std::string>& step : axis.steps) {
        Config config = base;
        for (size_t i = 0; i < step.size(); ++i) set_config_value(config, axis.keys[i], step[i]);
        own_steps += config == base ? 1 : 0;
        EXPECT_TRUE(find_conflicts(config).empty() || axis.keys[0].starts_with("compression."))
            << axis.keys[0] << '=' << step[0];
      }
      EXPECT_EQ(own_steps, 1U) << axis.keys[0];
    }
  }
}

TEST(StandardSpace, KeepsABandwidthThatHasManyDigits) {
  Config base;
  base.memory.bytes_per_cycle = 33.3333333;
  EXPECT_THAT(standard_axes(base, {})[1].steps, testing::Contains(testing::Contains("33.3333333")));
}

TEST(DesignChanges, AreValidAndNewForEveryPreset) {
  Counters totals;
  for (const CounterInfo& entry : all_counters()) totals[entry.counter] = 1;
  for (const Preset& preset : presets()) {
    const Config base = load_config(std::string(preset.name));
    std::vector<Config> seen = {base};
    for (const DesignChange& change : single_changes(base, totals)) {
      Config config = base;
      for (const auto& [key, value] : change.values) set_config_value(config, key, value);
      EXPECT_NO_THROW(validate(config)) << preset.name << ' ' << words_of(change.values);
      EXPECT_EQ(std::ranges::count(seen, config), 0) << words_of(change.values);
      seen.push_back(config);
    }
    EXPECT_GT(seen.size(), 30U);
  }
}

TEST(ParetoFront, HasTheDesignsThatNoCheaperOneIsAsFastAs) {
  EXPECT_THAT(html::pareto_front({{3, 5, ""}, {1, 9, ""}, {2, 9, ""}, {3, 4, ""}, {9, 1, ""}}),
              testing::ElementsAre(false, true, false, true, true));
}

TEST(ParetoChart, TakesAnyRangeOfValues) {
  for (const std::vector<html::ParetoDot>& dots : std::vector<std::vector<html::ParetoDot>>{
           {}, {{0, 0, ""}}, {{7, 7, ""}, {7, 7, ""}}, {{1e-9, 0, ""}, {1e12, 1e-7, ""}}}) {
    for (const double goal : {1e-300, 1.0, 1e308}) {
      const std::string svg = html::pareto_chart({"Cost", dots, goal});
      EXPECT_THAT(svg, testing::Not(testing::ContainsRegex("nan|inf")));
      EXPECT_LT(svg.size(), 10'000U);
    }
  }
}

}  // namespace
}  // namespace ropsim
