#include "ropsim/golden/resolve.h"

#include <gmpxx.h>
#include <gtest/gtest.h>

#include <bit>
#include <cmath>

#include "ropsim/base/random.h"
#include "ropsim/golden/reference.h"

namespace ropsim {
namespace {

using StoredQuad = std::array<uint8_t, 4 * kWordBytes>;

/// Random bits, or the first sample with a few of them changed.
std::vector<StoredQuad> random_samples(Random& random, uint32_t count) {
  constexpr std::array<uint8_t, 8> kEdges = {0, 0, 1, 0x7C, 0x7F, 0x80, 0xFC, 0xFF};
  std::vector<StoredQuad> samples(count);
  const uint32_t kept_percent = random.pick({0U, 70U, 97U});
  const uint32_t edge_percent = random.pick({0U, 90U});
  for (StoredQuad& sample : samples) {
    for (size_t i = 0; i < sample.size(); ++i) {
      const uint8_t fresh = random.percent(edge_percent) ? random.pick_from(kEdges) : random.bits();
      sample[i] = &sample != samples.data() && random.percent(kept_percent) ? samples[0][i] : fresh;
    }
  }
  return samples;
}

std::vector<const uint8_t*> places_of(const std::vector<StoredQuad>& samples, size_t offset) {
  std::vector<const uint8_t*> places;
  places.reserve(samples.size());
  for (const StoredQuad& sample : samples) places.push_back(&sample[offset]);
  return places;
}

TEST(Resolve, TheFastFormEqualsTheReference) {
  Random random(1);
  for (const FormatInfo& format : all_formats()) {
    for (int round = 0; round < 400 && !format.is_depth(); ++round) {
      PipeState state;
      state.resolve = ResolveMode::kMean;
      state.color.format = format.format;
      state.samples = random.pick({2, 4, 8});
      const std::vector<StoredQuad> samples = random_samples(random, state.samples);
      const uint8_t mask = random.percent(50) ? 15 : random.below(16);
      StoredQuad expected = random_samples(random, 1)[0];
      StoredQuad actual = expected;
      for (size_t pixel = 0; pixel < 4; ++pixel) {
        if ((mask >> pixel & 1) == 0) continue;
        const size_t offset = pixel * format.bytes;
        reference::resolve_pixel(format.format, places_of(samples, offset), &expected[offset]);
      }
      resolve_quad(state, places_of(samples, 0).data(), mask, actual.data());
      ASSERT_EQ(actual, expected) << format.name << ", round " << round;
    }
  }
}

/// Calls check(exact mean, largest sample, resulting bits) for finite samples of one channel.
template <typename Check>
void with_exact_means(Format format, const Check& check) {
  Random random(2);
  for (int round = 0; round < 4000; ++round) {
    const std::vector<StoredQuad> samples = random_samples(random, random.pick({2, 4, 8}));
    mpq_class sum = 0;
    double largest = 0;
    for (const StoredQuad& sample : samples) {
      const double value = load_pixel(format, sample.data()).r;
      largest = std::isfinite(value) ? std::max(largest, std::abs(value)) : INFINITY;
      if (std::isfinite(value)) sum += value;
    }
    if (std::isinf(largest)) continue;
    std::array<uint8_t, 4> pixel{};
    reference::resolve_pixel(format, places_of(samples, 0), pixel.data());
    check(mpq_class(sum / samples.size()), largest, std::bit_cast<uint32_t>(pixel));
  }
}

TEST(Resolve, GivesTheHalfNearestToTheExactMean) {
  with_exact_means(Format::kR16F, [](const mpq_class& mean, double /*largest*/, uint32_t half) {
    const mpq_class error = abs(mean - float_from_half(half));
    for (const uint32_t neighbour : {half - 1, half + 1}) {
      if (!std::isfinite(float_from_half(neighbour))) continue;
      const mpq_class other = abs(mean - float_from_half(neighbour));
      ASSERT_TRUE(error < other || (error == other && half % 2 == 0)) << mean.get_d();
    }
  });
}

TEST(Resolve, KeepsAFloatWithinTheLastPlaceOfItsLargestSample) {
  with_exact_means(Format::kR32F, [](const mpq_class& mean, double largest, uint32_t bits) {
    const double last_place = std::ldexp(1.0, std::ilogb(std::max(largest, 0x1p-126)) - 23);
    ASSERT_LE(abs(mean - std::bit_cast<float>(bits)), 0.51 * last_place) << mean.get_d();
  });
}

}  // namespace
}  // namespace ropsim
