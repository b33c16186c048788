#pragma once

#include <array>
#include <cstdint>

#include "ropsim/raster/fixed_function.h"

namespace ropsim::raster {

/// A point or linear sample of one mip level for each of some pixels.
struct LevelProbe {
  const Texture* texture = nullptr;
  const SamplerState* sampler = nullptr;
  uint32_t level = 0;
  bool linear = false;
  size_t pixels = 0;
  /// For a cube, the place on a face and then the face's number.
  std::array<const float*, 3> coordinates{};
  const float* weights = nullptr;  ///< If not null, they scale the samples.
  bool accumulate = false;         ///< Adds to the colours. Needs weights.
  std::array<float*, 4> color{};
};

/// It may scribble on the colours of the quad after the last.
void filter_level(const LevelProbe& probe);

}  // namespace ropsim::raster
