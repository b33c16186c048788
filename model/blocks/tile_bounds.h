#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "ropsim/core/pipe_state.h"

namespace ropsim {

/// What hierarchical Z knows of one depth surface: for each tile, a depth that no sample lies
/// behind. A card takes the bound from its depth cache. Here it comes from a copy of the depths
/// that are certain to be written, so it never depends on the timing of the pipes.
class TileBounds {
 public:
  /// Depths are compared as ranks, which are lower for nearer samples in either direction.
  using Rank = uint32_t;
  static constexpr Rank kUnknown = ~0U;

  TileBounds(const DepthStencilState& surface, uint32_t tile_pixels);

  bool is_of(const DepthStencilState& surface) const;
  bool overlaps(uint64_t address, uint64_t bytes) const {
    return address < end_ && layout_.base < address + bytes;
  }

  /// Tiles count by rows. Only those below tiles() have a bound.
  uint32_t tile_of(const QuadHeader& quad) const {
    return (quad.y >> tile_bits_) * tiles_across_ + (quad.x >> tile_bits_);
  }
  uint32_t tiles() const { return bounds_.size(); }
  uint32_t tiles_in(uint32_t bytes) const;
  /// The further tiles hold `depth` in every sample.
  void grow(uint32_t tiles, uint32_t depth = kUnknown);
  /// The surface reaches at least this far.
  void extend_to(uint64_t address) { end_ = std::max(end_, address); }

  /// The first comparison chooses which way is near. Returns false for one that goes against it.
  bool agrees_with(Compare func);
  Rank rank(uint32_t depth) const { return depth ^ flip_.value_or(0); }

  Rank bound(uint32_t tile);
  /// The depths of a quad whose tile has a bound: four for each sample. The caller may change them.
  uint32_t* depths_of(const QuadHeader& quad) {
    const size_t tile = tile_of(quad);
    bounds_[tile].reset();
    const uint32_t within = tile_pixels_ - 1;
    const size_t pixels_before = (quad.y & within) * tile_pixels_ + (quad.x & within) * 2;
    return &depths_[tile * samples_in_tile() + pixels_before * layout_.samples];
  }

 private:
  uint32_t samples_in_tile() const { return tile_pixels_ * tile_pixels_ * layout_.samples; }

  Format format_;
  SurfaceLayout layout_;
  uint32_t tile_pixels_;
  uint32_t tile_bits_;
  uint32_t tiles_across_;
  uint64_t end_;
  std::optional<uint32_t> flip_;
  std::vector<uint32_t> depths_;
  std::vector<std::optional<Rank>> bounds_;  // Worked out when they are asked for.
};

}  // namespace ropsim
