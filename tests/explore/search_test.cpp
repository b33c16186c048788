#include <gtest/gtest.h>

#include <cmath>
#include <map>
#include <set>

#include "tests/explore/stored_sweep.h"
#include "tests/support/test_files.h"

namespace ropsim {
namespace {

/// Rows of `ropsim size --exhaustive --frames 0` at small resolutions. A search must be right about
/// whatever it is shown, so these need not follow later changes of the timing or the costs.
class StoredSearch : public testing::TestWithParam<std::pair<const char*, const char*>> {
 protected:
  const StoredSweep sweep_{
      testing_files::source_path("tests/explore/sweeps") / (GetParam().first + std::string(".csv")),
      GetParam().second};
  const size_t quarter_ = sweep_.space().size() * sweep_.inputs() / 4;
};

TEST_P(StoredSearch, FindsTheExhaustiveAnswerInAQuarterOfTheRuns) {
  ASSERT_GE(sweep_.space().size(), 100U);
  for (const CostKind kind : {CostKind::kArea, CostKind::kEnergy}) {
    for (const double share : {0.0, 0.05, 0.2, 0.5, 0.9}) {
      SCOPED_TRACE(testing::Message() << name_of(kind) << ", met by " << share);
      const SizeGoal goal{sweep_.goal_met_by(share), kind};
      const StoredSweep::Searched searched = sweep_.search(goal);
      ASSERT_TRUE(searched.winner);
      EXPECT_LE(sweep_.worst_ms(*searched.winner), goal.ms);
      EXPECT_LE(sweep_.cost(*searched.winner, kind),
                1.02 * sweep_.cost(sweep_.cheapest(goal).value(), kind));
      EXPECT_LE(searched.runs, quarter_);
    }
  }
}

TEST_P(StoredSearch, FindsTheNearestDesignIfTheGoalIsOutOfReach) {
  const double fastest = sweep_.goal_met_by(0);
  for (const double share_of_fastest : {0.98, 0.5, 0.001}) {
    const StoredSweep::Searched searched = sweep_.search({share_of_fastest * fastest});
    EXPECT_FALSE(searched.winner);
    EXPECT_LE(searched.nearest_ms, 1.02 * fastest);
    EXPECT_LE(searched.runs, quarter_);
    const SearchAccount& account = searched.account;
    EXPECT_EQ(account.by_runs + account.by_bounds + account.by_model, sweep_.space().size());
  }
}

INSTANTIATE_TEST_SUITE_P(Sweeps, StoredSearch,
                         testing::Values(std::pair("water", "r520"),
                                         std::pair("foliage-crowd", "default"),
                                         std::pair("particles", "r420")));

/// A grid of pipes and banks, in which a design's area is the sum of its steps.
class MadeUpSearch : public testing::Test {
 protected:
  /// Takes the pipes, the banks and the input. None stands for a run that fails.
  using Cycles = std::function<std::optional<uint64_t>(uint32_t, uint32_t, size_t)>;
  using Choice = std::pair<uint32_t, uint32_t>;

  /// The goal is 400,000 cycles.
  std::optional<Choice> search(uint32_t side, size_t inputs, const Cycles& cycles) {
    std::vector<Axis> axes = {{{"pipes"}, {}}, {{"memory.banks"}, {}}};
    std::vector<Design> designs;
    for (uint32_t pipes = 1; pipes <= side; ++pipes) {
      for (Axis& axis : axes) axis.steps.push_back({std::to_string(pipes)});
      for (uint32_t banks = 1; banks <= side; ++banks) {
        Design& design =
            designs.emplace_back(Design{{pipes - 1, banks - 1}, {}, pipes + 0.9 * banks});
        design.config.pipes = pipes;
        design.config.memory.banks = banks;
      }
    }
    const DesignSpace space(axes, designs);
    const auto choice = [&](size_t design) {
      return Choice(space[design].config.pipes, space[design].config.memory.banks);
    };
    DesignSearch search(space, inputs, {1});
    for (auto trials = search.next(); !trials.empty(); trials = search.next()) {
      for (const Trial& trial : trials) {
        const auto [pipes, banks] = choice(trial.design);
        EXPECT_TRUE(runs_[trial.input].insert({pipes, banks}).second) << "a run is repeated";
        const std::optional<uint64_t> taken = cycles(pipes, banks, trial.input);
        Measurement measured;
        measured.worst_frame[Counter::kCycles] = taken.value_or(0);
        measured.worst_frame[Counter::kCyclesBusy] = 1'000'000;
        search.tell(trial, taken ? std::optional(measured) : std::nullopt);
      }
    }
    const std::optional<size_t> winner = search.winner();
    return winner ? std::optional(choice(*winner)) : std::nullopt;
  }

  std::map<size_t, std::set<Choice>> runs_;  // By input.
};

TEST_F(MadeUpSearch, MoreHardwareMayBeSlower) {
  const auto cycles = [](uint32_t pipes, uint32_t banks, size_t /*input*/) {
    return std::llround(1.5e6 / pipes * (1 + std::pow(std::log2(banks / 2.0), 2)));
  };
  EXPECT_EQ(search(12, 1, cycles), Choice(4, 2));
  EXPECT_LE(runs_[0].size(), 36U);
}

TEST_F(MadeUpSearch, ACheaperNeighbourOfTheWinnerIsRunWhateverTheModelSays) {
  const auto cycles = [](uint32_t pipes, uint32_t banks, size_t /*input*/) {
    return pipes == 7 && banks == 1 ? 100'000 : 3'100'000 / pipes;
  };
  EXPECT_EQ(search(12, 1, cycles), Choice(7, 1));
}

TEST_F(MadeUpSearch, InASmallSpaceNoFlukeIsMissed) {
  const auto cycles = [](uint32_t pipes, uint32_t banks, size_t /*input*/) {
    return (pipes == 1 && banks == 4) || pipes == 5 ? 399'000 : 9'000'000;
  };
  EXPECT_EQ(search(5, 1, cycles), Choice(1, 4));
}

TEST_F(MadeUpSearch, ADesignThatMissesOnOneInputIsSparedTheOther) {
  const auto cycles = [](uint32_t pipes, uint32_t /*banks*/, size_t input) {
    return (input == 1 ? 3'100'000 : 200'000) / pipes;
  };
  EXPECT_EQ(search(12, 2, cycles), Choice(8, 1));
  EXPECT_LT(2 * runs_[0].size(), runs_[1].size());
}

TEST_F(MadeUpSearch, ADesignWhoseRunFailsCannotWin) {
  const auto cycles = [](uint32_t pipes, uint32_t banks, size_t /*input*/) {
    return pipes == 8 && banks == 1 ? std::nullopt : std::optional<uint64_t>(3'100'000 / pipes);
  };
  EXPECT_EQ(search(12, 1, cycles), Choice(8, 2));
}

TEST_F(MadeUpSearch, TimesWithoutAnyPatternStillTakeOnlyAQuarter) {
  const auto cycles = [](uint32_t pipes, uint32_t banks, size_t /*input*/) {
    return 380'000 + (pipes * 7919 + banks * banks * 104'729) % 1009 * 1000;
  };
  search(12, 1, cycles);
  EXPECT_LE(runs_[0].size(), 36U);
}

TEST(GaussianProcess, IsSureNearItsSamplesAndLearnsWhichCoordinateMatters) {
  std::vector<GaussianProcess::Place> places;
  std::vector<double> values;
  for (int i = 0; i < 12; ++i) {
    places.push_back({0.5 * i, static_cast<double>(i * 5 % 7)});
    values.push_back(std::sin(0.5 * i));
  }
  GaussianProcess process(places, values, {1, 0.01, {0.3, 0.3}});
  const double before = process.at({2.25, 0}).deviation;
  process.learn_relevance();
  EXPECT_LT(process.at({2.25, 0}).deviation, 0.75 * before);
  EXPECT_NEAR(process.at({2.25, 3}).mean, std::sin(2.25), 0.05);
  EXPECT_LT(process.at(places[3]).deviation, 0.03);
  EXPECT_GT(process.at({30, 0}).deviation, 0.5);
}

}  // namespace
}  // namespace ropsim
