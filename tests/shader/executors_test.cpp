// The SIMD executor against the reference.

#include <algorithm>
#include <bit>

#include "ropsim/raster/wide_targets.h"
#include "tests/golden/kernels/simd_targets.h"
#include "tests/shader/assemble.h"
#include "tests/shader/random_run.h"
#include "tests/shader/random_shader.h"

namespace ropsim::test {
namespace {

using namespace shader;

TEST(Executors, GiveTheSameBitsForRandomPrograms) {
  uint64_t ops_met = 0;
  for (uint64_t seed = 0; seed < 1500; ++seed) {
    Random random(seed);
    const std::string text = random_shader(random);
    SCOPED_TRACE(testing::Message() << "seed " << seed << ": " << text);
    Shader shader(bytes_of(assemble(text)));
    for (const Operation& operation : shader.program({})->operations) {
      ops_met |= uint64_t{1} << static_cast<int>(operation.op);
    }
    // Some runs take more than one strip, and most end inside a vector.
    const RandomRun run(shader, random, 4 * random.between(1, seed % 20 == 0 ? 128 : 12));
    const RandomRun::Results expected = run.run(run_reference);
    on_every_simd_target([&] { ASSERT_EQ(run.run(run_simd), expected); });
    if (HasFailure()) return;
  }
  EXPECT_EQ(ops_met, (uint64_t{2} << static_cast<int>(Op::kEndLoop)) - 1);
}

TEST(Executors, StopTheSameLanesOfARunawayLoop) {
  Shader shader(
      bytes_of(assemble("ps_3_0; defi i0, 255, 0, 0, 0; def c0, 1, 0, 0, 0; rep i0; break_lt v0.x, "
                        "c0.y; rep i0; rep i0;"
                        "add r0, r0, c0.x; endrep; endrep; endrep; mov oC0, r0")));
  Random random(1);
  const RandomRun run(shader, random, 8);
  const RandomRun::Results expected = run.run(run_reference);
  EXPECT_EQ(run.run(run_simd), expected);
  const auto stopped = std::ranges::count(expected[kOutputOverrun], std::bit_cast<uint32_t>(1.0F));
  EXPECT_GT(stopped, 0);
  EXPECT_LT(stopped, 8);
}

}  // namespace
}  // namespace ropsim::test
