#pragma once

#include <array>
#include <memory>

#include "ropsim/core/quad.h"
#include "tb/check/random/values.h"

namespace ropsim::random {

/// Makes the quads of draws, which tend to fall where those before them did.
class RandomQuads {
 public:
  RandomQuads(Random& random, Values& values) : random_(random), values_(values) {}

  /// The batch may be empty.
  std::shared_ptr<QuadBatch> next_draw(const QuadFormat& format);
  /// One quad anywhere, never empty.
  std::shared_ptr<QuadBatch> one_quad(const QuadFormat& format);

 private:
  /// How a draw's quads move about.
  enum class Pattern : uint8_t { kScattered, kRow, kHuddle, kRevisit, kStrided };

  struct Position {
    uint32_t x = 0, y = 0;  // In quads.
  };

  Position next_position(Pattern pattern, Position size);
  SampleCoverage coverage(uint32_t samples);
  void add_quad(QuadBatch& batch, Position at, const QuadFormat& format);
  void shade_last(QuadBatch& batch, const QuadFormat& format);

  Random& random_;
  Values& values_;
  std::array<Position, 20> recent_{};
};

}  // namespace ropsim::random
