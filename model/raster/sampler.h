#pragma once

#include <array>

#include "ropsim/raster/fixed_function.h"
#include "ropsim/raster/fragment_span.h"

namespace ropsim::raster {

/// Each points at the start of a Row. A 2D texture does not read the third.
using CoordinateView = std::array<const float*, 3>;

/// Samples a texture for whole quads, choosing mip levels and filters quad by quad.
void sample_texture(const Texture& texture, const SamplerState& sampler,
                    const CoordinateView& coordinates, size_t pixels, ColorRows& color);

}  // namespace ropsim::raster
