// All three engines share the fast clear's pixel, so it is held against a clear through the pipes.
#include <fmt/core.h>
#include <gtest/gtest.h>

#include "tests/check/runs.h"

namespace ropsim {
namespace {

void expect_fast_equals_slow(const std::string& rop) {
  const TextRun slow = run_text(EngineKind::kGolden, Config{}, rop);
  const TextRun fast =
      run_text(EngineKind::kGolden, load_config("", {"memory.fast_clear=true"}), rop);
  EXPECT_NE(slow.totals()[Counter::kPixelsCleared], 0) << rop;
  EXPECT_EQ(fast.totals()[Counter::kPixelsCleared], 0) << rop;
  EXPECT_TRUE(fast.results.frames.at(0).image == slow.results.frames.at(0).image) << rop;
}

TEST(FastClear, StoresWhatThePipesWouldInEveryColorFormat) {
  for (int format = 1; format < static_cast<int>(Format::kD16); ++format) {
    for (const char* color :
         {"80FF017F", "rgba(0.1, 0.52, 0.997, 0.49)", "rgba(-2, 70000, nan, 1)"}) {
      for (const int srgb : {0, 1}) {
        expect_fast_equals_slow(fmt::format(
            "target {} 3 3\nset SRGBWRITEENABLE={} DITHERENABLE=1\nclear color {}\npresent\n",
            info(static_cast<Format>(format)).name, srgb, color));
      }
    }
  }
}

TEST(FastClear, StoresWhatThePipesWouldInEveryDepthFormat) {
  for (const char* format : {"D16", "D24X8", "D24S8"}) {
    for (const char* z : {"0.3", "1"}) {
      expect_fast_equals_slow(
          fmt::format("target A8 3 3 {}\nclear z {} stencil 165\npresent depth\n", format, z));
    }
  }
}

}  // namespace
}  // namespace ropsim
