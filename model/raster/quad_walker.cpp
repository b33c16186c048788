#include "ropsim/raster/quad_walker.h"

#include <algorithm>
#include <bit>
#include <cstring>
#include <tuple>
#include <utility>

namespace ropsim::raster {
namespace {

constexpr int32_t kSide = kBlockSide;
constexpr uint64_t kWholeTile = ~uint64_t{0};

// A tile's mask has a bit for each pixel in Z order, which makes it a nibble for each quad.
constexpr uint32_t spread_bits(uint32_t at) { return (at & 1) | (at & 2) << 1 | (at & 4) << 2; }

/// The first n pixels of a tile's top row.
constexpr auto kRowPrefixes = [] {
  std::array<uint64_t, 9> prefixes{};
  for (uint32_t x = 0; x < 8; ++x) prefixes[x + 1] = prefixes[x] | uint64_t{1} << spread_bits(x);
  return prefixes;
}();

/// Headers are built by adding such words, since no field can carry into the next.
constexpr uint64_t header_bits(uint32_t x, uint32_t y, uint8_t mask, uint8_t back_face = 0) {
  return std::bit_cast<uint64_t>(
      QuadHeader{static_cast<uint16_t>(x), static_cast<uint16_t>(y), mask, back_face});
}

constexpr auto kQuadOffsets = [] {
  std::array<uint64_t, QuadWalker::kTileQuads> offsets{};
  for (uint32_t y = 0; y < 4; ++y) {
    for (uint32_t x = 0; x < 4; ++x) {
      offsets[spread_bits(y) << 1 | spread_bits(x)] = header_bits(2 * x, 2 * y, 0);
    }
  }
  return offsets;
}();

void put_header(QuadHeader* header, uint64_t bits) {
  std::memcpy(static_cast<void*>(header), &bits, sizeof bits);
}

/// The quotient rounded down, and the remainder. The divisor is positive.
std::pair<int64_t, int64_t> divide(int64_t numerator, int64_t divisor) {
  const int64_t borrow = numerator % divisor < 0 ? 1 : 0;
  return {numerator / divisor - borrow, numerator % divisor + borrow * divisor};
}

}  // namespace

void QuadWalker::start(const Coverage& coverage, const Rect& limit, bool back_face) {
  bounds_ = coverage.bounds.intersect(limit);
  back_face_ = back_face;
  tile_ = end_tile_ = 0;
  edge_count_ = 0;
  for (const HalfPlane& edge : coverage.edges) {
    if (edge.a != 0 || edge.b == 0) continue;
    // A horizontal edge only limits the rows.
    const int64_t row = std::clamp<int64_t>(divide(edge.c, std::abs(edge.b)).first, -2 * kGuardBand,
                                            2 * kGuardBand);
    if (edge.b > 0) bounds_.top = std::max<int32_t>(bounds_.top, -row);
    if (edge.b < 0) bounds_.bottom = std::min<int32_t>(bounds_.bottom, row + 1);
  }
  if (bounds_.empty()) bounds_ = {};
  next_row_ = bounds_.top;
  if (done()) return;
  for (const HalfPlane& edge : coverage.edges) {
    if (edge.a != 0) add_edge(edge);
  }
}

void QuadWalker::add_edge(const HalfPlane& edge) {
  EdgeStepper& stepper = edges_[edge_count_++];
  stepper.is_left = edge.a > 0;
  stepper.divisor = std::abs(edge.a);
  std::tie(stepper.quotient, stepper.remainder) =
      divide(int64_t{edge.b} * next_row_ + edge.c, stepper.divisor);
  std::tie(stepper.quotient_step, stepper.remainder_step) = divide(edge.b, stepper.divisor);
}

void QuadWalker::scan_strip(Strip& strip, int32_t top) {
  const int32_t first = std::clamp(bounds_.top - top, 0, kTileSide);
  const int32_t end = std::clamp(bounds_.bottom - top, first, kTileSide);
  strip.first_row = first;
  strip.end_row = end;
  strip.left.fill(bounds_.left);
  strip.right.fill(bounds_.right);
  for (size_t i = 0; i < edge_count_; ++i) {
    EdgeStepper edge = edges_[i];
    for (int32_t row = first; row < end; ++row) {
      if (edge.is_left) {
        strip.left[row] = std::clamp<int64_t>(-edge.quotient, strip.left[row], kMaxSurfaceSide);
      } else {
        strip.right[row] = std::clamp<int64_t>(edge.quotient + 1, 0, strip.right[row]);
      }
      edge.remainder += edge.remainder_step;
      const int64_t carry = edge.remainder >= edge.divisor ? 1 : 0;
      edge.quotient += edge.quotient_step + carry;
      edge.remainder -= edge.divisor & -carry;
    }
    edges_[i] = edge;
  }

  Rect outer{kMaxSurfaceSide, 0, 0, 0};
  Rect inner{0, 0, end - first == kTileSide ? bounds_.right : 0, 0};
  for (int32_t row = first; row < end; ++row) {
    inner.left = std::max(inner.left, strip.left[row]);
    inner.right = std::min(inner.right, strip.right[row]);
    if (strip.left[row] >= strip.right[row]) continue;
    outer.left = std::min(outer.left, strip.left[row]);
    outer.right = std::max(outer.right, strip.right[row]);
  }
  strip.outer_left = outer.left;
  strip.outer_right = outer.right;
  strip.inner_left = inner.left;
  strip.inner_right = inner.right;
}

void QuadWalker::scan_band() {
  band_top_ = next_row_ / kSide * kSide;
  next_row_ = band_top_ + kSide;
  scan_strip(strips_[0], band_top_);
  scan_strip(strips_[1], band_top_ + kTileSide);
  tile_ = 4 * (std::min(strips_[0].outer_left, strips_[1].outer_left) / kSide);
  end_tile_ = 4 * blocks_across(std::max(strips_[0].outer_right, strips_[1].outer_right));
}

uint64_t QuadWalker::tile_mask(const Strip& strip, int32_t x) {
  if (x >= strip.outer_right || x + kTileSide <= strip.outer_left) return 0;
  if (x >= strip.inner_left && x + kTileSide <= strip.inner_right) return kWholeTile;
  const auto before = [x](int32_t column) {
    return kRowPrefixes[std::min(std::max(column - x, 0), kTileSide)];
  };
  uint64_t mask = 0;
  for (int32_t row = strip.first_row; row < strip.end_row; ++row) {
    mask |= (before(strip.right[row]) & ~before(strip.left[row])) << 2 * spread_bits(row);
  }
  return mask;
}

size_t QuadWalker::emit_tile(uint64_t mask, int32_t x, int32_t y, QuadHeader* headers) const {
  const uint64_t corner = header_bits(x, y, 0, back_face_ ? 1 : 0);
  if (mask == kWholeTile) {
    for (size_t quad = 0; quad < kTileQuads; ++quad) {
      put_header(headers + quad, corner + header_bits(0, 0, 15) + kQuadOffsets[quad]);
    }
    return kTileQuads;
  }
  size_t count = 0;
  for (size_t quad = 0; quad < kTileQuads; ++quad, mask >>= 4) {
    put_header(headers + count, corner + (mask & 15) * header_bits(0, 0, 1) + kQuadOffsets[quad]);
    count += (mask & 15) != 0 ? 1 : 0;
  }
  return count;
}

size_t QuadWalker::walk(QuadHeader* headers, size_t room) {
  size_t count = 0;
  while (count + kTileQuads <= room && !done()) {
    if (tile_ >= end_tile_) {
      scan_band();
      continue;
    }
    const int32_t x = (tile_ >> 2) * kSide + (tile_ & 1) * kTileSide;
    const int32_t strip = tile_ >> 1 & 1;
    ++tile_;
    const uint64_t mask = tile_mask(strips_[strip], x);
    if (mask != 0) count += emit_tile(mask, x, band_top_ + strip * kTileSide, headers + count);
  }
  return count;
}

}  // namespace ropsim::raster
