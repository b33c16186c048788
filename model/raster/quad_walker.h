#pragma once

#include <array>
#include <cstddef>
#include <cstdint>

#include "ropsim/core/tiling.h"
#include "ropsim/raster/primitive.h"

namespace ropsim::raster {

/// Finds the quads that a primitive covers, in the order in which a surface stores them: rows of
/// blocks, and Z order within a block.
class QuadWalker {
 public:
  /// Walking stops when there is room for fewer quads than this: those of an 8x8 tile.
  static constexpr size_t kTileQuads = 16;

  void start(const Coverage& coverage, const Rect& limit, bool back_face);
  bool done() const { return tile_ >= end_tile_ && next_row_ >= bounds_.bottom; }
  /// Returns how many headers it wrote. It may scribble on the rest of the room.
  size_t walk(QuadHeader* headers, size_t room);

 private:
  static constexpr int32_t kTileSide = 8;

  /// floor(numerator / divisor), as the numerator grows by the same amount for each row.
  struct EdgeStepper {
    int64_t quotient = 0, remainder = 0;
    int64_t quotient_step = 0, remainder_step = 0;
    int64_t divisor = 1;
    bool is_left = false;
  };

  /// Eight rows of a band. Some pixels of the outer columns are covered, and all of the inner ones.
  struct Strip {
    std::array<int32_t, kTileSide> left, right;
    int32_t first_row, end_row;
    int32_t outer_left, outer_right, inner_left, inner_right;
  };

  void add_edge(const HalfPlane& edge);
  void scan_band();
  void scan_strip(Strip& strip, int32_t top);
  static uint64_t tile_mask(const Strip& strip, int32_t x);
  size_t emit_tile(uint64_t mask, int32_t x, int32_t y, QuadHeader* headers) const;

  Rect bounds_;
  bool back_face_ = false;
  std::array<EdgeStepper, 3> edges_;
  size_t edge_count_ = 0;
  int32_t next_row_ = 0;
  int32_t band_top_ = 0;
  std::array<Strip, 2> strips_{};
  int32_t tile_ = 0;  ///< Four times the block's column, plus the tile's place in the block.
  int32_t end_tile_ = 0;
};

}  // namespace ropsim::raster
