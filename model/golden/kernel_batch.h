#pragma once

#include <array>
#include <cstdint>

#include "ropsim/core/quad.h"
#include "ropsim/core/tiling.h"

// The bookkeeping around QuadOps, for a whole batch at a time.
namespace ropsim::kernel {

using BatchMasks = std::array<uint8_t, QuadBatch::kCapacity>;
using BatchPlaces = std::array<uint8_t*, QuadBatch::kCapacity>;

struct MaskCount {
  uint32_t quads = 0;  ///< Those with any pixel.
  uint32_t pixels = 0;
};

/// Copies each quad's coverage. Masks past the batch's size may be overwritten.
MaskCount copy_masks(const QuadBatch& batch, BatchMasks& masks);
MaskCount count_masks(const BatchMasks& masks, size_t size);

/// Sets `masks` to the pixels of `among` that cover the sample. The batch must bring coverage.
void select_sample(const QuadBatch& batch, uint32_t sample, const BatchMasks& among,
                   BatchMasks& masks);
/// Adds the pixels of `masks` to `all`.
void unite_masks(const BatchMasks& masks, size_t size, BatchMasks& all);

/// memory + SurfaceLayout::quad_address for each quad.
void locate_quads(const QuadBatch& batch, const SurfaceLayout& layout, uint8_t* memory,
                  BatchPlaces& places);

/// Asks for the memory of the live quads all at once, so that the cache misses overlap.
inline void prefetch_quads(const BatchPlaces& places, const uint8_t* live, size_t size) {
  for (size_t i = 0; i < size; i += 2) __builtin_prefetch(live[i] != 0 ? places[i] : live);
}

}  // namespace ropsim::kernel
