#include "ropsim/blocks/tile_bounds.h"

#include <algorithm>
#include <array>
#include <bit>

namespace ropsim {

TileBounds::TileBounds(const DepthStencilState& surface, uint32_t tile_pixels)
    : format_(surface.format),
      layout_(surface.layout),
      tile_pixels_(tile_pixels),
      tile_bits_(std::countr_zero(tile_pixels)),
      tiles_across_((layout_.pitch_blocks * kBlockSide + tile_pixels - 1) / tile_pixels),
      end_(uint64_t{layout_.base} + 1) {}

bool TileBounds::is_of(const DepthStencilState& surface) const {
  return surface.format == format_ && surface.layout.base == layout_.base &&
         surface.layout.pitch_blocks == layout_.pitch_blocks &&
         surface.layout.samples == layout_.samples;
}

uint32_t TileBounds::tiles_in(uint32_t bytes) const {
  const uint64_t row_of_blocks = uint64_t{layout_.pitch_blocks} * kBlockSide * kBlockSide *
                                 layout_.pixel_bytes * layout_.samples;
  if (row_of_blocks == 0) return 0;
  return bytes / row_of_blocks * kBlockSide / tile_pixels_ * tiles_across_;
}

void TileBounds::grow(uint32_t tiles, uint32_t depth) {
  if (tiles <= bounds_.size()) return;
  bounds_.resize(tiles);
  depths_.resize(size_t{tiles} * samples_in_tile(), depth);
}

bool TileBounds::agrees_with(Compare func) {
  constexpr uint32_t kReversed = 0xFFFFFF;
  const uint32_t flip = func == Compare::kGreater || func == Compare::kGreaterEqual ? kReversed : 0;
  if (!flip_) flip_ = flip;
  return func == Compare::kEqual || flip_ == flip;
}

TileBounds::Rank TileBounds::bound(uint32_t tile) {
  if (tile >= bounds_.size()) return kUnknown;
  if (const std::optional<Rank> known = bounds_[tile]) return *known;
  // Four at a time, which a compiler makes one instruction.
  std::array<Rank, 4> farthest{};
  const uint32_t flip = rank(0);
  const uint32_t* const depths = &depths_[size_t{tile} * samples_in_tile()];
  for (size_t at = 0; at < samples_in_tile(); at += farthest.size()) {
    for (size_t lane = 0; lane < farthest.size(); ++lane)
      farthest[lane] = std::max(farthest[lane], depths[at + lane] ^ flip);
  }
  return bounds_[tile].emplace(std::ranges::max(farthest));
}

}  // namespace ropsim
