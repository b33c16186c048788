#pragma once

#include "ropsim/base/random.h"
#include "ropsim/core/color.h"
#include "ropsim/core/image.h"

namespace ropsim::random {

/// Random numbers that favour the edges of their range, and each other: a few "pivot" values recur,
/// with their neighbours, so that comparisons come out equal or off by one.
class Values {
 public:
  explicit Values(Random& random);

  uint32_t unorm(uint32_t bits);
  uint8_t byte() { return unorm(8); }
  uint32_t channel(Precision precision);
  Channels color(Precision precision);
  /// For a clear. It may lie outside 0..1.
  float real();
  /// Every bit is set at random, padding too.
  void fill(Image& image);

 private:
  uint16_t half();
  uint32_t single();
  uint32_t eighth(Precision precision);
  void relate_samples(Image& image);
  uint32_t relative(uint32_t value, Precision precision);
  uint32_t nudge(uint32_t value);

  Random& random_;
  std::array<uint8_t, 3> pivots_{};
};

}  // namespace ropsim::random
