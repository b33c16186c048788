// Finds and fetches the texels around each pixel. Compiled once for each instruction set.
#if defined(ROPSIM_RASTER_FOOTPRINTS_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef ROPSIM_RASTER_FOOTPRINTS_INL_H
#undef ROPSIM_RASTER_FOOTPRINTS_INL_H
#else
#define ROPSIM_RASTER_FOOTPRINTS_INL_H
#endif

#include <bit>
#include <cstring>

#include "ropsim/raster/filter_pass.h"
#include "ropsim/raster/texel_address-inl.h"

HWY_BEFORE_NAMESPACE();
namespace ropsim::raster::HWY_NAMESPACE {

using IntRow = SpanRow<int32_t>;

/// Corners run top left, top right, bottom left, bottom right.
struct Footprints {
  IntRow x, y;                    ///< Only their fractions are used.
  std::array<IntRow, 4> indices;  ///< Negative for the border.
  /// One-word texels. A left and a right one lie side by side, and the pairs of even pixels apart
  /// from those of odd ones, so that two loads and a blend sort them into lanes.
  std::array<std::array<IntRow, 2>, 2> pairs;  ///< By row, top or bottom, and by parity.
  /// By corner: point samples, and texels of two words.
  std::array<std::array<int32_t, 2 * sizeof(IntRow) / sizeof(int32_t)>, 4> words;
  /// The pixels whose right texels do not follow their left ones, as a bit for each lane.
  struct Strays {
    uint16_t first_pixel, lanes;
  };
  std::array<Strays, kSpanQuads + 1> strays;
  size_t stray_count;

  HWY_INLINE int32_t* pair(size_t row, size_t pixel) { return &pairs[row][pixel % 2][pixel]; }
  template <typename Visit>
  HWY_INLINE void for_each_stray(Visit visit) const {
    for (size_t i = 0, count = stray_count; i < count; ++i) {
      const size_t first = strays[i].first_pixel;
      for (uint32_t lanes = strays[i].lanes; lanes != 0; lanes &= lanes - 1)
        visit(first + std::countr_zero(lanes));
    }
  }
  HWY_INLINE Ints texels(size_t corner, size_t first_pixel) const {
    const auto& row = pairs[corner / 2];
    return hn::OddEven(load(&row[1][first_pixel + corner % 2]),
                       load(&row[0][first_pixel + corner % 2]));
  }
};

/// The size and place of each pixel's level.
class LevelTable {
 public:
  explicit LevelTable(const FilterPass& pass)
      : levels_(pass.levels), level_(pass.texture->levels()[levels_ != nullptr ? 0 : pass.level]) {
    if (levels_ == nullptr) return;
    const std::vector<Texture::Level>& all = pass.texture->levels();
    for (size_t i = 0; i < all.size(); ++i) offsets_[i] = static_cast<int32_t>(all[i].offset);
  }

  HWY_INLINE Ints width(size_t i) const { return side(level_.extent.width, i); }
  HWY_INLINE Ints height(size_t i) const { return side(level_.extent.height, i); }
  HWY_INLINE Ints depth(size_t i) const { return side(level_.extent.depth, i); }
  HWY_INLINE Ints offset(size_t i) const {
    if (levels_ == nullptr) return splat(static_cast<int32_t>(level_.offset));
    if constexpr (kLanes == 16) {
      return hn::TableLookupLanes(load(offsets_.data()), hn::SetTableIndices(kInt, levels_ + i));
    }
    if constexpr (kLanes == 8) {
      const Ints levels = load(levels_ + i);
      const auto lanes = hn::IndicesFromVec(kInt, levels & splat(7));
      return hn::IfThenElse(levels < splat(8), hn::TableLookupLanes(load(offsets_.data()), lanes),
                            hn::TableLookupLanes(load(offsets_.data() + 8), lanes));
    }
    return hn::GatherIndex(kInt, offsets_.data(), load(levels_ + i));
  }

 private:
  HWY_INLINE Ints side(uint32_t largest, size_t i) const {
    const Ints size = splat(static_cast<int32_t>(largest));
    return levels_ != nullptr ? hn::Max(size >> load(levels_ + i), splat(1)) : size;
  }

  const int32_t* levels_;
  Texture::Level level_;
  std::array<int32_t, 16> offsets_{};
};

/// Where the pixels of a vector lie along one side of their levels.
struct Place {
  Ints position;       ///< Of the first texel, with 8 fraction bits that weigh the second.
  Ints first, second;  ///< Negative for the border.
};

/// `linear` is -1 for the pixels that are filtered.
HWY_INLINE Place place_along(uint32_t address, Floats coordinate, Ints size, Ints linear) {
  const Floats scale = to_float(hn::ShiftLeft<8>(size));
  const Floats margin = splat(address == kAddressBorder ? 256.0F : 0.0F);
  const Floats scaled = clamp(fold(address, coordinate) * scale, hn::Neg(margin), scale + margin);
  const Ints position = nearest_int(scaled) - (linear & splat(128));
  const Ints last = size - splat(1);
  const auto inside = [&](Ints texel) ROPSIM_INLINE_LAMBDA {
    const auto is_before = texel < splat(0);
    if (wraps(address)) {
      return hn::IfThenElse(is_before, last, hn::IfThenElse(texel > last, texel - size, texel));
    }
    if (address != kAddressBorder) return hn::Clamp(texel, splat(0), last);
    return hn::IfThenElse(hn::Or(is_before, texel > last), splat(-1), texel);
  };
  const Ints first = inside(whole(position));
  // A point sample at the far edge has wrapped already, and its neighbour follows it.
  const Ints next = (wraps(address) ? first : whole(position)) + splat(1);
  return {position & linear, first, inside(next)};
}

/// The same for wrapping, where `size` is a power of two.
HWY_INLINE Place place_in_tiling(Floats coordinate, Ints size, Ints linear) {
  const Floats scale = to_float(hn::ShiftLeft<8>(size));
  const Floats scaled = clamp(fold(kAddressWrap, coordinate) * scale, splat(0.0F), scale);
  const Ints position = nearest_int(scaled) - (linear & splat(128));
  const Ints last = size - splat(1);
  return {position & linear, whole(position) & last, (whole(position) + splat(1)) & last};
}

HWY_INLINE Ints linear_pixels(const FilterPass& pass, size_t i) {
  if (pass.point_pixels != nullptr) return hn::Not(load(pass.point_pixels + i));
  return splat(pass.linear ? -1 : 0);
}

/// The usual ways to address a 2D texture have loops of their own.
enum class Addressing : uint8_t { kTiling, kClamped, kAny };

template <size_t kCorners, Addressing kAddressing>
HWY_NOINLINE void locate_by(const FilterPass& given, const int32_t* any_slices,
                            Footprints& footprints) {
  const FilterPass pass = given;
  const int32_t* const slices = kAddressing == Addressing::kAny ? any_slices : nullptr;
  const bool clamps = kAddressing != Addressing::kAny || pass.texture->kind() == TextureKind::kCube;
  const uint32_t address_u = clamps ? kAddressClamp : pass.sampler->address[0];
  const uint32_t address_v = clamps ? kAddressClamp : pass.sampler->address[1];
  const bool has_border =
      address_u == kAddressBorder || address_v == kAddressBorder || slices != nullptr;
  const LevelTable table(pass);
  size_t strays = 0;
  for (const size_t i : *pass.vectors) {
    const Ints width = table.width(i), height = table.height(i), linear = linear_pixels(pass, i);
    const auto place = [&](uint32_t address, size_t axis, Ints size) ROPSIM_INLINE_LAMBDA {
      const Floats coordinate = load(pass.coordinates[axis] + i);
      return kAddressing == Addressing::kTiling ? place_in_tiling(coordinate, size, linear)
                                                : place_along(address, coordinate, size, linear);
    };
    const Place u = place(address_u, 0, width), v = place(address_v, 1, height);
    const Ints slice = slices != nullptr ? load(slices + i) : splat(0);
    const Ints start =
        slices != nullptr ? table.offset(i) + slice * height * width : table.offset(i);
    std::array<Ints, kCorners> indices;
    HWY_UNROLL(4)
    for (size_t corner = 0; corner < kCorners; ++corner) {
      const Ints column = corner % 2 == 0 ? u.first : u.second;
      const Ints row = corner < 2 ? v.first : v.second;
      indices[corner] = start + row * width + column;
      if (has_border) indices[corner] |= hn::BroadcastSignBit(column | row | slice);
      store(indices[corner], &footprints.indices[corner][i]);
    }
    if constexpr (kCorners == 4) {
      store(u.position, &footprints.x[i]);
      store(v.position, &footprints.y[i]);
      auto is_stray = u.second != u.first + splat(1);
      if (has_border) is_stray = hn::Or(is_stray, (indices[0] | indices[2]) < splat(0));
      const uint16_t lanes = lane_bits(is_stray);
      footprints.strays[strays] = {static_cast<uint16_t>(i), lanes};
      strays += lanes != 0 ? 1 : 0;
    }
  }
  footprints.stray_count = strays;
}

/// `slices` is null, or each pixel's slice or face, negative for the border.
template <size_t kCorners>
void locate(const FilterPass& pass, const int32_t* slices, Footprints& footprints) {
  const Extent& extent = pass.texture->levels()[0].extent;
  const auto& address = pass.sampler->address;
  const uint32_t both = slices == nullptr && address[0] == address[1] ? address[0] : 0;
  if (both == kAddressWrap && std::has_single_bit(extent.width) &&
      std::has_single_bit(extent.height)) {
    locate_by<kCorners, Addressing::kTiling>(pass, slices, footprints);
  } else if (both == kAddressClamp) {
    locate_by<kCorners, Addressing::kClamped>(pass, slices, footprints);
  } else {
    locate_by<kCorners, Addressing::kAny>(pass, slices, footprints);
  }
}

/// A pair is one load, which is much faster than a gather. The strays are mended afterwards.
inline void fetch_pairs(const FilterPass& pass, Footprints& footprints) {
  const uint32_t* const texels = pass.texture->texels().data();
  const auto& address = pass.sampler->address;
  const auto copy = [&](auto to_index) ROPSIM_INLINE_LAMBDA {
    for (const size_t first : *pass.vectors) {
      HWY_UNROLL(16)
      for (size_t lane = 0; lane < kLanes; ++lane) {
        for (size_t row = 0; row < 2; ++row) {
          std::memcpy(footprints.pair(row, lane) + first,
                      texels + to_index(footprints.indices[2 * row][first + lane]), 8);
        }
      }
    }
  };
  if (std::ranges::find(address, kAddressBorder) == address.end()) {
    copy([](int32_t index) { return static_cast<uint32_t>(index); });
    footprints.for_each_stray([&](size_t pixel) ROPSIM_INLINE_LAMBDA {
      footprints.pair(0, pixel)[1] = texels[footprints.indices[1][pixel]];
      footprints.pair(1, pixel)[1] = texels[footprints.indices[3][pixel]];
    });
    return;
  }
  copy([](int32_t index) { return std::max(index, 0); });
  footprints.for_each_stray([&](size_t pixel) ROPSIM_INLINE_LAMBDA {
    for (size_t corner = 0; corner < 4; ++corner) {
      const int32_t index = footprints.indices[corner][pixel];
      footprints.pair(corner / 2, pixel)[corner % 2] =
          index < 0 ? pass.sampler->border_color : texels[index];
    }
  });
}

/// Texels of one or two words. Plain loads overlap their cache misses, which the
/// gathers of some processors do not.
template <size_t kWords>
void fetch_words(const FilterPass& pass, size_t corner, Footprints& footprints) {
  const uint32_t* const texels = pass.texture->texels().data();
  const int32_t* const indices = footprints.indices[corner].data();
  const size_t last_word = pass.texture->texels().size() - 1;
  auto& words = footprints.words[corner];
  for (const size_t first : *pass.vectors) {
    // These are mostly render targets, read in step with the walk, which goes to the right.
    constexpr size_t kTexelsAhead = 48;
    // Each eight pixels begin two more rows.
    constexpr size_t kRows = kLanes == 16 ? 4 : 2;
    HWY_UNROLL(4)
    for (size_t row = 0; row < kRows; ++row) {
      const int32_t index = indices[first + row / 2 * 8 + row % 2 * 2];
      __builtin_prefetch(texels + std::min(kWords * (index + kTexelsAhead), last_word));
    }
    HWY_UNROLL(16)
    for (size_t lane = 0; lane < kLanes; ++lane) {
      const size_t index = static_cast<uint32_t>(std::max(indices[first + lane], 0));
      std::memcpy(&words[kWords * (first + lane)], texels + kWords * index, 4 * kWords);
    }
  }
}

}  // namespace ropsim::raster::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
