#include <gmock/gmock.h>

#include "ropsim/base/error.h"
#include "ropsim/config/beyond_rtl.h"
#include "tb/examples/extend/extensions.h"
#include "tests/check/runs.h"

namespace ropsim {
namespace {

/// The stage and the block of the guide's example.
class Extensions : public testing::Test {
 protected:
  static void SetUpTestSuite() { add_extensions(); }

  static constexpr uint64_t kQuads = 128 * 128 / 4;
  static constexpr const char* kBlends =
      "target A8R8G8B8 128 128 D24S8\nset ZENABLE=TRUE ZFUNC=ALWAYS ALPHABLENDENABLE=TRUE "
      "DESTBLEND=ONE\n"
      "rect 0 0 128 128 40404040 z 0.5\n";
};

TEST_F(Extensions, AreOffUntilTheirKeysAreSet) {
  EXPECT_EQ(
      run_text(EngineKind::kTlm, load_config("", {"ring.bytes_per_cycle=0"}), kBlends).totals(),
      run_text(EngineKind::kRtl, {}, kBlends).totals());
  EXPECT_THROW(load_config("", {"link.pixels_per_cycle=5"}), InputError);
  EXPECT_THROW(add_config_key({"ring.bytes_per_cycle", 1, "", ""}), InputError);
  EXPECT_THROW(add_config_key({"ring", 1, "", ""}), InputError);
}

TEST_F(Extensions, ABlockLimitsBothTimedEnginesAlike) {
  for (const char* memory : {"pipes=1", "compression.depth=plane"}) {
    const Config config = load_config("", {"pipes=2", "ring.bytes_per_cycle=4", memory});
    const Counters totals =
        run_text(std::make_unique<LockstepUnit>(config, all_contenders(config, {}),
                                                LockstepOptions{.exact_timing = true}),
                 config, kBlends)
            .totals();
    // Colour is read and written, and depth is written.
    EXPECT_NEAR(totals[Counter::kCycles], 3.0 * kQuads * kWordBytes / 4, 400) << memory;
  }
}

TEST_F(Extensions, AStageSetsTheRateOfItsPipeAndIsNotHeldToTheRtl) {
  const Config config = load_config("", {"memory.bytes_per_cycle=256", "link.pixels_per_cycle=1"});
  std::vector<Contender> contenders;
  contenders.push_back({"tlm", make_unit(EngineKind::kTlm, config)});
  // The target stays in the cache, so that no miss takes the blame for the link's bubbles.
  const Counters draw =
      run_text(std::make_unique<LockstepUnit>(config, std::move(contenders)), config,
               "target A8R8G8B8 32 32\nrect 0 0 32 32 FF000000\ndraw\nrepeat 16\nrect 0 0 32 32 "
               "FFFFFFFF\nend\nend\n")
          .last_draw();
  EXPECT_NEAR(draw[Counter::kCycles], 4.0 * kQuads, 200);
  EXPECT_NEAR(draw[Counter::kCyclesBusy], 4.0 * kQuads, 200);
  EXPECT_THAT(keys_beyond_rtl(config), testing::ElementsAre("link.pixels_per_cycle"));
}

}  // namespace
}  // namespace ropsim
