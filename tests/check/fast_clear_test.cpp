// All three engines share the fast clear's pixel, so it is held against a clear through the
// Verilog, which shares no code with it.
#include <fmt/format.h>
#include <gtest/gtest.h>

#include "tests/check/runs.h"

namespace ropsim {
namespace {

void expect_fast_equals_slow(const std::string& rop) {
  const TextRun slow = run_text(EngineKind::kRtl, Config{}, rop);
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

TEST(FastClear, ReachesEverySampleOfEveryTarget) {
  for (const char* shown : {"color", "depth", "wide", "small"}) {
    expect_fast_equals_slow(
        fmt::format("target X8R8G8B8 3 3 D24S8 samples 4\nsurface wide G16R16F 3 3 samples "
                    "4\nsurface small A4R4G4B4 20 1\n"
                    "bind color depth wide none small\nset SRGBWRITEENABLE=1 MULTISAMPLEMASK=2 "
                    "COLORWRITEENABLE1=0\n"
                    "clear color 80FF407F z 0.3 stencil 9\npresent {}\n",
                    shown));
  }
}

TEST(FastClear, StoresTheValuesOfTheSpecification) {
  EXPECT_NO_THROW(
      run_text(EngineKind::kGolden, load_config("", {"memory.fast_clear=true"}),
               "target X8R8G8B8 2 2 D24S8\nsurface a R5G6B5 2 2\nsurface b G16R16F 2 2\n"
               "bind color depth a b\nset SRGBWRITEENABLE=1\n"
               "clear color rgba(0.5, 2, 0, 0) z 0.5 stencil 9\n"
               "expect raw 0 0 FFBCFF00\nexpect raw of a 0 0 87E0\nexpect raw of b 0 0 40003800\n"
               "expect raw of depth 0 0 80000009\nexpect pixels_cleared 0\n"));
}

}  // namespace
}  // namespace ropsim
