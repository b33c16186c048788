#include "ropsim/raster/quad_walker.h"

#include <algorithm>
#include <bit>
#include <cstring>

#include "ropsim/raster/coverage.h"

// clang-format off
#include "ropsim/raster/wide_targets.h"
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "ropsim/raster/quad_walker.cpp"
#include <hwy/foreach_target.h>
#include "ropsim/raster/simd-inl.h"
// clang-format on

HWY_BEFORE_NAMESPACE();
namespace ropsim::raster::HWY_NAMESPACE {
namespace {

constexpr int32_t kSide = kBlockSide;
constexpr int32_t kTileSide = 8;
constexpr size_t kTileQuads = QuadWalker::kTileQuads;
constexpr uint64_t kWholeTile = ~uint64_t{0};

// A tile's mask has a bit for each pixel in Z order, which makes it a nibble for each quad.
constexpr auto kPixels = [] {
  std::array<std::array<int32_t, 64>, 2> by_axis{};
  for (int32_t bit = 0; bit < 64; ++bit) {
    for (int32_t axis = 0, at = bit; axis < 2; ++axis, at >>= 1) {
      by_axis[axis][bit] = (at & 1) | (at >> 1 & 2) | (at >> 2 & 4);
    }
  }
  return by_axis;
}();

/// By axis, the pixels of a tile's first n columns or rows.
constexpr auto kPrefixes = [] {
  std::array<std::array<uint64_t, kTileSide + 1>, 2> prefixes{};
  for (size_t axis = 0; axis < 2; ++axis) {
    for (size_t bit = 0; bit < 64; ++bit) {
      for (int32_t n = kPixels[axis][bit] + 1; n <= kTileSide; ++n) {
        prefixes[axis][n] |= uint64_t{1} << bit;
      }
    }
  }
  return prefixes;
}();

/// So many tiles of a band are judged together: those of four blocks.
constexpr int32_t kGroupTiles = 16;
constexpr std::array<std::array<int32_t, kGroupTiles>, 2> kTileOffsets = {
    {{0, 8, 0, 8, 16, 24, 16, 24, 32, 40, 32, 40, 48, 56, 48, 56},
     {0, 0, 8, 8, 0, 0, 8, 8, 0, 0, 8, 8, 0, 0, 8, 8}}};

/// Headers are built by adding such words, since no field can carry into the next.
constexpr uint64_t header_bits(uint32_t x, uint32_t y, uint8_t mask, uint8_t back_face = 0) {
  return std::bit_cast<uint64_t>(
      QuadHeader{static_cast<uint16_t>(x), static_cast<uint16_t>(y), mask, back_face});
}

constexpr auto kQuadOffsets = [] {
  std::array<uint64_t, kTileQuads> offsets{};
  for (size_t quad = 0; quad < kTileQuads; ++quad) {
    offsets[quad] = header_bits(kPixels[0][4 * quad], kPixels[1][4 * quad], 0);
  }
  return offsets;
}();

HWY_INLINE uint64_t mask_of(const Rect& area, int32_t x, int32_t y) {
  const auto before = [](size_t axis, int32_t n) {
    return kPrefixes[axis][std::clamp(n, 0, kTileSide)];
  };
  return before(0, area.right - x) & ~before(0, area.left - x) & before(1, area.bottom - y) &
         ~before(1, area.top - y);
}

class Walk {
 public:
  explicit Walk(WalkState& state)
      : state_(state),
        edges_(state.coverage->edges),
        places_(state.coverage->per_sample ? state.samples : 1) {
    for (size_t e = 0; e < 3; ++e) {
      const int64_t a = edges_[e].a, b = edges_[e].b;
      reach_[e] = std::abs(a) + std::abs(b);
      fits_lanes_ &= reach_[e] < kFar / (8 * kSide);
      steps_[e] = splat(edges_[e].a) * load(kPixels[0].data()) +
                  splat(edges_[e].b) * load(kPixels[1].data());
    }
  }

  size_t run(QuadHeader* headers, size_t room, SampleCoverage* coverage) {
    size_t count = 0;
    while (count + kTileQuads <= room && !state_.done()) {
      if (state_.tile >= state_.end_tile) {
        start_band();
        continue;
      }
      const int32_t first = state_.tile & ~3;
      const int32_t end = std::min(first + kGroupTiles, state_.end_tile);
      uint32_t tiles =
          find_reached(first) & ((1U << (end - first)) - (1U << (state_.tile - first)));
      for (; tiles != 0 && count + kTileQuads <= room; tiles &= tiles - 1) {
        const int tile = std::countr_zero(tiles);
        const int32_t x = first / 4 * kSide + kTileOffsets[0][tile];
        const int32_t y = state_.band_top + kTileOffsets[1][tile];
        std::array<uint64_t, kMaxSamples> masks;
        const uint64_t any = cover_tile(x, y, masks);
        if (any == 0) continue;
        if (state_.samples > 1) list_coverage(any, masks, coverage + count);
        count += list_quads(any, x, y, headers + count);
      }
      state_.tile = tiles != 0 ? first + std::countr_zero(tiles) : end;
    }
    return count;
  }

 private:
  /// Beyond this an edge's value keeps its sign across a group of tiles.
  static constexpr int64_t kFar = 1 << 30;

  /// Finds the blocks of the next band that the primitive may reach.
  void start_band() {
    const int32_t top = state_.band_top += kSide;
    double left = state_.bounds.left, right = state_.bounds.right;
    for (size_t e = 0; e < 3 && right - left > 2 * kSide; ++e) {
      const HalfPlane& edge = edges_[e];
      if (edge.a == 0) continue;
      const int64_t widest_row = edge.b > 0 ? top + kSide : top - 1;
      const double crossing = -static_cast<double>(edge.b * widest_row + edge.c) / edge.a;
      if (edge.a > 0) left = std::max(left, std::min(crossing - 2, right));
      if (edge.a < 0) right = std::min(right, std::max(crossing + 3, left));
    }
    state_.tile = 4 * (static_cast<int32_t>(left) / kSide);
    state_.end_tile = 4 * blocks_across(static_cast<uint32_t>(right));
  }

  /// A bit for each tile of the group that meets the bounds and lies wholly outside no edge.
  HWY_INLINE uint32_t find_reached(int32_t first_tile) const {
    const int32_t left = first_tile / 4 * kSide, top = state_.band_top;
    const Rect& bounds = state_.bounds;
    uint32_t reached = 0;
    HWY_UNROLL(4)
    for (size_t tile = 0; tile < kGroupTiles; tile += kLanes) {
      const Ints x = load(&kTileOffsets[0][tile]), y = load(&kTileOffsets[1][tile]);
      Ints signs =
          (splat(bounds.right - 1 - left) - x) | (x + splat(left + kTileSide - 1 - bounds.left)) |
          (splat(bounds.bottom - 1 - top) - y) | (y + splat(top + kTileSide - 1 - bounds.top));
      HWY_UNROLL(3)
      for (size_t e = 0; e < 3; ++e) {
        // No sample lies more than four pixels from the tile's middle.
        const int64_t a = edges_[e].a, b = edges_[e].b;
        const int64_t rise = ((kTileSide - 1) * (a + b) + kTileSide * reach_[e]) / 2 + 1;
        const int64_t most = a * left + b * top + edges_[e].c + rise;
        signs |= HWY_LIKELY(fits_lanes_)
                     ? splat(static_cast<int32_t>(std::clamp(most, -kFar, kFar))) +
                           splat(edges_[e].a) * x + splat(edges_[e].b) * y
                     : splat(most + 4 * kSide * reach_[e] < 0 ? -1 : 0);
      }
      reached |= uint32_t{lane_bits(signs > splat(-1))} << tile;
    }
    return reached;
  }

  /// Fills a mask for each place, and returns their union.
  HWY_INLINE uint64_t cover_tile(int32_t x, int32_t y,
                                 std::array<uint64_t, kMaxSamples>& masks) const {
    std::array<int64_t, 3> corner;
    bool is_whole = true;
    HWY_UNROLL(3)
    for (size_t e = 0; e < 3; ++e) {
      const int64_t a = edges_[e].a, b = edges_[e].b;
      corner[e] = a * x + b * y + edges_[e].c;
      // Twice the value in the middle. No sample lies more than four pixels from there.
      const int64_t middle = 2 * corner[e] + (kTileSide - 1) * (a + b);
      is_whole &= middle >= kTileSide * reach_[e];
    }
    const uint64_t inside = mask_of(state_.bounds, x, y);
    const Rect& box = state_.coverage->box;
    if (places_ == 1 && box.empty())
      return masks[0] = is_whole ? inside : inside & test_pixels(corner);
    uint64_t any = 0;
    const std::span<const FixedPoint> offsets = sample_offsets(places_);
    for (size_t place = 0; place < places_; ++place) {
      const auto [dx, dy] = offsets[place];
      masks[place] = inside;
      if (!box.empty()) {
        const Coverage moved =
            cover_box({box.left - dx, box.top - dy}, {box.right - dx, box.bottom - dy});
        masks[place] &= mask_of(moved.bounds, x, y);
      } else if (!is_whole) {
        std::array<int64_t, 3> moved = corner;
        for (size_t e = 0; e < 3; ++e) {
          moved[e] += (edges_[e].c_fraction + edges_[e].a * dx + edges_[e].b * dy) >> kSubpixelBits;
        }
        masks[place] &= test_pixels(moved);
      }
      any |= masks[place];
    }
    return any;
  }

  /// Given each edge's value at the tile's first pixel.
  HWY_INLINE uint64_t test_pixels(const std::array<int64_t, 3>& corner) const {
    if (HWY_UNLIKELY(!fits_lanes_)) return test_pixels_one_by_one(corner);
    std::array<Ints, 3> values;
    HWY_UNROLL(3)
    for (size_t e = 0; e < 3; ++e) {
      values[e] = steps_[e] + splat(static_cast<int32_t>(std::clamp(corner[e], -kFar, kFar)));
    }
    uint64_t mask = 0;
    HWY_UNROLL(16)
    for (size_t first = 0; first < 64; first += kLanes) {
      const auto at = [&](size_t e) ROPSIM_INLINE_LAMBDA {
        return values[e] + splat(edges_[e].a * kPixels[0][first] + edges_[e].b * kPixels[1][first]);
      };
      mask |= uint64_t{lane_bits((at(0) | at(1) | at(2)) > splat(-1))} << first;
    }
    return mask;
  }

  HWY_NOINLINE uint64_t test_pixels_one_by_one(const std::array<int64_t, 3>& corner) const {
    uint64_t mask = kWholeTile;
    for (size_t bit = 0; bit < 64; ++bit) {
      for (size_t e = 0; e < 3; ++e) {
        const int64_t x = kPixels[0][bit], y = kPixels[1][bit];
        if (corner[e] + edges_[e].a * x + edges_[e].b * y < 0) mask &= ~(uint64_t{1} << bit);
      }
    }
    return mask;
  }

  /// Highway 1.0's Compress copies a table at each call, so it is not used.
  HWY_INLINE size_t list_quads(uint64_t mask, int32_t x, int32_t y, QuadHeader* headers) const {
    constexpr int kMaskShift = std::countr_zero(header_bits(0, 0, 1));
    const uint64_t corner = header_bits(x, y, 0, state_.back_face ? 1 : 0);
    if (mask == kWholeTile) {
      const hn::CappedTag<uint64_t, kLanes / 2> words;
      const hn::Repartition<uint8_t, decltype(words)> bytes;
      HWY_UNROLL(8)
      for (size_t quad = 0; quad < kTileQuads; quad += hn::MaxLanes(words)) {
        const auto some =
            hn::Set(words, corner + header_bits(0, 0, 15)) + hn::LoadU(words, &kQuadOffsets[quad]);
        hn::StoreU(hn::BitCast(bytes, some), bytes, reinterpret_cast<uint8_t*>(headers + quad));
      }
      return kTileQuads;
    }
    size_t count = 0;
#if HWY_TARGET == HWY_AVX3
    const hn::FixedTag<uint64_t, 8> words;
    HWY_UNROLL(2)
    for (size_t quad = 0; quad < kTileQuads; quad += 8) {
      const auto nibbles =
          (hn::Set(words, mask) >> hn::ShiftLeft<2>(hn::Iota(words, quad))) & hn::Set(words, 15);
      const auto some = hn::Set(words, corner) + hn::LoadU(words, &kQuadOffsets[quad]) +
                        hn::ShiftLeft<kMaskShift>(nibbles);
      const auto is_covered = nibbles != hn::Zero(words);
      _mm512_storeu_si512(headers + count, _mm512_maskz_compress_epi64(is_covered.raw, some.raw));
      count += hn::CountTrue(words, is_covered);
    }
#else
    HWY_UNROLL(16)
    for (size_t quad = 0; quad < kTileQuads; ++quad, mask >>= 4) {
      const uint64_t bits = corner + kQuadOffsets[quad] + ((mask & 15) << kMaskShift);
      std::memcpy(static_cast<void*>(headers + count), &bits, sizeof bits);
      count += (mask & 15) != 0 ? 1 : 0;
    }
#endif
    return count;
  }

  HWY_INLINE void list_coverage(uint64_t any, const std::array<uint64_t, kMaxSamples>& masks,
                                SampleCoverage* coverage) const {
    const auto nibbles_of = [](uint64_t mask, size_t quad) ROPSIM_INLINE_LAMBDA {
      const Ints index = hn::Iota(kInt, quad);
      const Ints half = hn::IfThenElse(index < splat(8), splat(static_cast<int32_t>(mask)),
                                       splat(static_cast<int32_t>(mask >> 32)));
      return (half >> hn::ShiftLeft<2>(index & splat(7))) & splat(15);
    };
    for (size_t quad = 0; quad < kTileQuads; quad += kLanes) {
      Ints words = splat(0);
      for (uint32_t sample = 0; sample < state_.samples; ++sample) {
        words |= hn::ShiftLeftSame(nibbles_of(masks[places_ > 1 ? sample : 0], quad), 4 * sample);
      }
      store(words, reinterpret_cast<int32_t*>(coverage + quad));
    }
    if (any == kWholeTile) return;
    size_t count = 0;
    HWY_UNROLL(16)
    for (size_t quad = 0; quad < kTileQuads; ++quad, any >>= 4) {
      coverage[count] = coverage[quad];
      count += (any & 15) != 0 ? 1 : 0;
    }
  }

  WalkState& state_;
  const std::array<HalfPlane, 3> edges_;
  const uint32_t places_;  // That are tested in each pixel.
  std::array<int64_t, 3> reach_;
  std::array<Ints, 3> steps_;  // Of each edge, from a vector's first pixel.
  bool fits_lanes_ = true;
};

size_t walk_tiles(WalkState& state, QuadHeader* headers, size_t room, SampleCoverage* coverage) {
  WalkState local = state;
  const size_t count = Walk(local).run(headers, room, coverage);
  state = local;
  return count;
}

}  // namespace
}  // namespace ropsim::raster::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace ropsim::raster {

HWY_EXPORT(walk_tiles);

void QuadWalker::start(const Coverage& coverage, const Rect& limit, bool back_face,
                       uint32_t samples) {
  constexpr int32_t kSide = kBlockSide;
  const Rect bounds = coverage.bounds.intersect(limit);
  state_ = {};
  if (bounds.empty()) return;
  coverage_ = coverage;
  state_ = {nullptr, bounds, back_face, samples, bounds.top / kSide * kSide - kSide};
}

size_t QuadWalker::walk(QuadHeader* headers, size_t room, SampleCoverage* coverage) {
  if (done()) return 0;
  state_.coverage = &coverage_;
  return HWY_DYNAMIC_DISPATCH(walk_tiles)(state_, headers, room, coverage);
}

}  // namespace ropsim::raster
#endif
