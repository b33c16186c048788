#include <gtest/gtest.h>

#include "ropsim/base/error.h"
#include "tests/memory/lines.h"

namespace ropsim {
namespace {

/// Returns the size of the code in bits.
size_t round_trip(const LineCodec& codec, const Bytes& line, LineShape shape) {
  BitWriter code;
  codec.encode(line, shape, code);
  BitReader reader(code);
  Bytes decoded(line.size(), 0xA5);
  codec.decode(reader, shape, decoded);
  EXPECT_EQ(decoded, line);
  EXPECT_EQ(reader.position(), code.size());
  return code.size();
}

void round_trip_all(const CodecRegistry& codecs, PolicyKind kind,
                    const std::vector<uint32_t>& pixel_sizes, uint32_t least_samples,
                    Bytes (*make_line)(Random&, size_t, LineShape)) {
  Random random(7);
  for (const std::string_view name : policy_names(kind)) {
    const std::unique_ptr<LineCodec> codec = codecs.make(std::string(name));
    ASSERT_EQ(codec == nullptr, name == "none");
    if (name.starts_with("test-")) continue;
    for (int i = 0; codec != nullptr && i < 1500; ++i) {
      const LineShape shape{random.pick_from(pixel_sizes),
                            std::max(least_samples, 1U << random.below(4))};
      const size_t bytes = std::max(32U << random.below(6), shape.run_bytes() * shape.samples);
      round_trip(*codec, make_line(random, bytes, shape), shape);
      ASSERT_FALSE(testing::Test::HasFailure()) << name << ", case " << i;
    }
  }
}

TEST(Codecs, DepthSurvivesARoundTrip) {
  round_trip_all(depth_codecs(), PolicyKind::kDepthCodec, {2, 4}, 1, random_depth_line);
}

TEST(Codecs, ColorSurvivesARoundTrip) {
  round_trip_all(color_codecs(), PolicyKind::kColorCodec, {1, 2, 4, 8, 16}, 2, random_color_line);
}

TEST(Codecs, DepthSizesFollowTheData) {
  const auto plane = depth_codecs().make("plane");
  const auto offset = depth_codecs().make("offset");
  const Bytes flat = depth_line(256, {}, [](uint32_t, uint32_t, uint32_t) { return 0x54321000; });
  const Bytes slope = depth_line(
      256, {}, [](uint32_t x, uint32_t y, uint32_t) { return (0x543210 + 100 * x - 9 * y) << 8; });
  EXPECT_EQ(round_trip(*plane, flat, {}), 16 * 7 + 24);
  EXPECT_EQ(round_trip(*plane, slope, {}), 16 * 7 + 24 + 3 * 8);
  EXPECT_EQ(round_trip(*offset, flat, {}), 24 + 5 + 16);
  EXPECT_EQ(round_trip(*offset, slope, {}), 24 + 5 + 16 + 64 * 10) << "763 needs ten bits";
  Random random(1);
  const Bytes noise =
      depth_line(256, {}, [&](uint32_t, uint32_t, uint32_t) { return random.bits(); });
  EXPECT_GT(round_trip(*plane, noise, {}), 8 * 256);
}

TEST(Codecs, ColorSizesFollowTheEdges) {
  const LineShape shape{4, 4};
  const auto equal = color_codecs().make("equal-samples");
  const auto fragments = color_codecs().make("fragments");
  Bytes line(256, 0x40);
  EXPECT_EQ(round_trip(*equal, line, shape), 1 + 16 * 32);
  EXPECT_EQ(round_trip(*fragments, line, shape), 1 + 16 * 32);
  line.back() = 0x41;
  EXPECT_EQ(round_trip(*equal, line, shape), 1 + 64 * 32);
  EXPECT_EQ(round_trip(*fragments, line, shape), 1 + 16 * (32 + 3) + 32);
}

TEST(Policies, NamesAreChecked) {
  EXPECT_THROW(depth_codecs().add("plane", [] { return nullptr; }), InputError);
  EXPECT_THROW(depth_codecs().add("My Codec", [] { return nullptr; }), InputError);
  EXPECT_THROW(depth_codecs().make("fragments"), InputError);
}

}  // namespace
}  // namespace ropsim
