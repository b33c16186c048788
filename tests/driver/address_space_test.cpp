#include "ropsim/driver/address_space.h"

#include <gtest/gtest.h>

#include <algorithm>
#include <vector>

#include "ropsim/base/error.h"
#include "ropsim/base/random.h"
#include "ropsim/core/pipe_state.h"

namespace ropsim {
namespace {

TEST(AddressSpace, TakesTheLowestGapThatFits) {
  AddressSpace space;
  Random random(1);
  std::vector<uint8_t> is_used(1 << 14);
  std::vector<std::pair<size_t, size_t>> taken;
  for (int step = 0; step < 2000; ++step) {
    if (!taken.empty() && random.percent(45)) {
      std::swap(taken[random.below(taken.size())], taken.back());
      space.release(taken.back().first * kPageBytes);
      std::fill_n(&is_used[taken.back().first], taken.back().second, 0);
      taken.pop_back();
    } else {
      const size_t pages = 1 + random.below(6);
      const size_t first =
          std::search_n(is_used.begin(), is_used.end(), pages, 0) - is_used.begin();
      ASSERT_EQ(space.allocate(pages * kPageBytes - random.below(kPageBytes)), first * kPageBytes);
      std::fill_n(&is_used[first], pages, 1);
      taken.emplace_back(first, pages);
    }
  }
  EXPECT_THROW(space.allocate(UINT32_MAX - kPageBytes), InputError);
}

}  // namespace
}  // namespace ropsim
