#include <gtest/gtest.h>

#include "tests/tlm/checked_run.h"

namespace ropsim {
namespace {

TEST(WorkedBeat, TakesTheCyclesThatTheManualWorksOut) {
  const Counters draw = run_checked({},
                                    "target A8R8G8B8 16 16\n"
                                    "set ALPHABLENDENABLE=TRUE SRCBLEND=ONE DESTBLEND=ONE\n"
                                    "rect 0 0 2 2 FF102030\n")
                            .last_draw();
  EXPECT_EQ(draw[Counter::kCycles], 110);
  EXPECT_EQ(draw[Counter::kCyclesCacheMiss], 75);
  EXPECT_EQ(draw[Counter::kCyclesStarved], 34);
}

}  // namespace
}  // namespace ropsim
