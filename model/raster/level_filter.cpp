#include "ropsim/raster/level_filter.h"

#include <cstring>

#include "ropsim/core/srgb.h"
#include "ropsim/raster/fragment_span.h"

// clang-format off
#include "ropsim/core/simd_targets.h"
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "ropsim/raster/level_filter.cpp"
#include <hwy/foreach_target.h>
#include "ropsim/raster/texel_address-inl.h"
// clang-format on

HWY_BEFORE_NAMESPACE();
namespace ropsim::raster::HWY_NAMESPACE {
namespace {

using IntRow = SpanRow<int32_t>;
using Rgba = std::array<Floats, 4>;

HWY_INLINE void deliver(const LevelProbe& probe, size_t i, const Rgba& sample) {
  HWY_UNROLL(4)
  for (size_t channel = 0; channel < 4; ++channel) {
    Floats value = sample[channel];
    if (probe.weights != nullptr) value = value * load(probe.weights + i);
    if (probe.accumulate) value = value + load(probe.color[channel] + i);
    store(value, probe.color[channel] + i);
  }
}

const float* srgb_table() {
  static const auto table = [] {
    std::array<float, 256> linear{};
    for (size_t code = 0; code < 256; ++code) linear[code] = srgb_decode(code) / 65535.0F;
    return linear;
  }();
  return table.data();
}

HWY_INLINE Ints border_of(const LevelProbe& probe) {
  return splat(static_cast<int32_t>(probe.sampler->border_color));
}

HWY_INLINE Ints gather_argb(const LevelProbe& probe, const uint32_t* texels, Ints index) {
  const auto* const words = reinterpret_cast<const int32_t*>(texels);
  return hn::IfThenElse(index < splat(0), border_of(probe),
                        hn::GatherIndex(kInt, words, hn::Max(index, splat(0))));
}

Rgba fetch(const LevelProbe& probe, const uint32_t* texels, Ints index) {
  const auto* const words = reinterpret_cast<const int32_t*>(texels);
  const Ints inside = hn::Max(index, splat(0));
  const auto is_border = index < splat(0);
  const bool is_wide = probe.texture->is_wide();
  const Ints argb = is_wide ? border_of(probe) : gather_argb(probe, texels, index);
  Rgba color;
  for (int32_t channel = 0; channel < 4; ++channel) {
    const Ints code = hn::ShiftRightSame(argb, channel == 3 ? 24 : 16 - 8 * channel) & splat(255);
    color[channel] = to_float(code) * splat(1.0F / 255);
    if (is_wide) {
      const Ints bits = hn::GatherIndex(kInt, words + channel, hn::ShiftLeft<2>(inside));
      color[channel] = hn::IfThenElse(hn::RebindMask(kFloat, is_border), color[channel],
                                      hn::BitCast(kFloat, bits));
    } else if (probe.sampler->srgb && channel != 3) {
      color[channel] = hn::GatherIndex(kFloat, srgb_table(), code);
    }
  }
  return color;
}

HWY_INLINE Rgba lerp(Rgba from, const Rgba& to, Floats share) {
  for (size_t channel = 0; channel < 4; ++channel) {
    from[channel] = from[channel] + (to[channel] - from[channel]) * share;
  }
  return from;
}

void filter_in_floats(const LevelProbe& probe, const Slice& slice) {
  for (size_t i = 0; i < probe.pixels; i += kLanes) {
    const Ints x = slice.u.position(load(probe.coordinates[0] + i));
    const Ints y = slice.v.position(load(probe.coordinates[1] + i));
    const std::array<Ints, 4> index = slice.footprint(x, y, i);
    const auto texel = [&](size_t corner)
                           HWY_ATTR { return fetch(probe, slice.texels, index[corner]); };
    deliver(probe, i,
            probe.linear ? lerp(lerp(texel(0), texel(1), fraction(x)),
                                lerp(texel(2), texel(3), fraction(x)), fraction(y))
                         : texel(0));
  }
}

/// The four texels around each pixel. A left and a right texel lie side by side, and the pairs of
/// even pixels apart from those of odd ones, so that two loads and a blend sort them into lanes.
struct Footprints {
  IntRow x, y;
  std::array<std::array<IntRow, 2>, 2> pairs;  ///< By row, top or bottom, and by parity.

  HWY_INLINE int32_t* pair(size_t row, size_t first_pixel, size_t lane) {
    return &pairs[row][lane % 2][first_pixel + lane / 2 * 2 + lane % 2];
  }
  /// `side` is 0 for the left texels and 1 for the right.
  HWY_INLINE Ints texels(size_t row, size_t side, size_t first_pixel) const {
    return hn::OddEven(load(&pairs[row][1][first_pixel + side]),
                       load(&pairs[row][0][first_pixel + side]));
  }
};

void fetch_at_edge(const LevelProbe& probe, const Slice& slice, size_t i, Footprints& footprints) {
  const Ints x = slice.u.position(load(probe.coordinates[0] + i));
  const Ints y = slice.v.position(load(probe.coordinates[1] + i));
  store(x, &footprints.x[i]);
  store(y, &footprints.y[i]);
  const std::array<Ints, 4> corners = slice.footprint(x, y, i);
  for (size_t row = 0; row < 2; ++row) {
    const Ints left = gather_argb(probe, slice.texels, corners[2 * row]);
    const Ints right = gather_argb(probe, slice.texels, corners[2 * row + 1]);
    store(hn::OddEven(hn::DupEven(right), left), footprints.pair(row, i, 0));
    store(hn::OddEven(right, hn::DupOdd(left)), footprints.pair(row, i, 1));
  }
}

/// Vectors by their first pixel.
struct VectorList {
  std::array<uint16_t, kSpanQuads + 1> firsts;
  size_t size = 0;
};

/// Stores the positions and the top left texels' indices. They are right for the vectors that lie
/// wholly inside, and safe for the others, which it lists. The level must be at least 2x2.
void locate_inside(const LevelProbe& probe, const Slice& given, Footprints& footprints,
                   IntRow& index, VectorList& at_edge) {
  const Slice slice = given;
  const hn::RebindToUnsigned<decltype(kInt)> positive;
  const auto limit = [&](Ints position, uint32_t side) HWY_ATTR {
    const auto last = hn::Set(positive, 256 * (side - 1) - 1);
    return hn::BitCast(kInt, hn::Min(hn::BitCast(positive, position), last));
  };
  const auto [s, t, unused] = probe.coordinates;
  const Ints width = splat(static_cast<int32_t>(slice.extent.width));
  size_t edges = 0;
  for (size_t i = 0, pixels = probe.pixels; i < pixels; i += kLanes) {
    const Ints x = slice.u.unclamped_position(load(s + i));
    const Ints y = slice.v.unclamped_position(load(t + i));
    const Ints inner_x = limit(x, slice.extent.width);
    const Ints inner_y = limit(y, slice.extent.height);
    auto is_inside = hn::And(x == inner_x, y == inner_y);
    Ints texel = whole(inner_y) * width + whole(inner_x);
    if (HWY_UNLIKELY(slice.offsets != nullptr)) {
      is_inside = hn::AndNot(slice.offset(i) < splat(0), is_inside);
      texel += hn::Max(slice.offset(i), splat(0));
    }
    store(x, &footprints.x[i]);
    store(y, &footprints.y[i]);
    store(texel, &index[i]);
    at_edge.firsts[edges] = i;
    edges += hn::AllTrue(kInt, is_inside) ? 0 : 1;
  }
  at_edge.size = edges;
}

/// Away from the edges a pair is one load, which is much faster than a gather.
void fetch_footprints(const LevelProbe& probe, const Slice& slice, Footprints& footprints) {
  const size_t pixels = probe.pixels;
  if (slice.extent.width == 1 || slice.extent.height == 1) {
    for (size_t i = 0; i < pixels; i += kLanes) fetch_at_edge(probe, slice, i, footprints);
    return;
  }
  IntRow index;
  VectorList at_edge;
  locate_inside(probe, slice, footprints, index, at_edge);
  const uint32_t* const top = slice.texels;
  const uint32_t* const bottom = top + slice.extent.width;
  for (size_t i = 0; i < pixels; i += kLanes) {
    HWY_UNROLL(8)
    for (size_t lane = 0; lane < kLanes; ++lane) {
      const auto at = static_cast<uint32_t>(index[i + lane]);
      std::memcpy(footprints.pair(0, i, lane), top + at, 8);
      std::memcpy(footprints.pair(1, i, lane), bottom + at, 8);
    }
  }
  for (size_t edge = 0; edge < at_edge.size; ++edge) {
    fetch_at_edge(probe, slice, at_edge.firsts[edge], footprints);
  }
}

constexpr hn::Repartition<uint16_t, decltype(kInt)> kHalf;
using Halves = hn::Vec<decltype(kHalf)>;

/// Each position's fraction in the low or the high byte of both its 16-bit lanes.
template <bool kInHighByte>
HWY_INLINE Halves fractions_of(const int32_t* positions) {
  constexpr uint32_t kZeros = kInHighByte ? 0x00800080 : 0x80008000;
  constexpr uint32_t kStep = kInHighByte ? 0x04000400 : 0x00040004;
  alignas(16) static constexpr uint32_t kPicks[4] = {kZeros, kZeros + kStep, kZeros + 2 * kStep,
                                                     kZeros + 3 * kStep};
  const auto picks = hn::LoadDup128(hn::RebindToUnsigned<decltype(kInt)>(), kPicks);
  return hn::BitCast(kHalf, hn::TableLookupBytesOr0(load(positions), picks));
}

/// Two channels of each pixel at a time, in 16-bit lanes with 8 fraction bits.
HWY_INLINE Rgba blend_footprints(const Footprints& footprints, size_t i) {
  const Halves right_share = fractions_of<false>(&footprints.x[i]);
  const Halves left_share = hn::Set(kHalf, 256) - right_share;
  const auto across = [&](size_t row) ROPSIM_INLINE_LAMBDA {
    const Halves left = hn::BitCast(kHalf, footprints.texels(row, 0, i));
    const Halves right = hn::BitCast(kHalf, footprints.texels(row, 1, i));
    const Halves low_byte = hn::Set(kHalf, 255);
    return std::array{
        (left & low_byte) * left_share + (right & low_byte) * right_share,
        hn::ShiftRight<8>(left) * left_share + hn::ShiftRight<8>(right) * right_share};
  };
  const Halves bottom_share = fractions_of<true>(&footprints.y[i]);
  const auto down = [&](Halves top, Halves bottom) ROPSIM_INLINE_LAMBDA {
    const Halves sum = top - hn::MulHigh(top, bottom_share) + hn::MulHigh(bottom, bottom_share);
    const auto high = hn::ShiftRight<16>(hn::BitCast(hn::RebindToUnsigned<decltype(kInt)>(), sum));
    const Floats unit = splat(1.0F / (255 * 256));
    return std::array{to_float(hn::BitCast(kInt, sum) & splat(0xFFFF)) * unit,
                      to_float(hn::BitCast(kInt, high)) * unit};
  };
  const std::array<Halves, 2> top = across(0);
  const std::array<Halves, 2> bottom = across(1);
  const auto [blue, red] = down(top[0], bottom[0]);
  const auto [green, alpha] = down(top[1], bottom[1]);
  return {red, green, blue, alpha};
}

/// The usual case.
void filter_bytes_linearly(const LevelProbe& given, const Slice& slice) {
  Footprints footprints;
  fetch_footprints(given, slice, footprints);
  const LevelProbe probe = given;
  for (size_t i = 0; i < probe.pixels; i += kLanes)
    deliver(probe, i, blend_footprints(footprints, i));
}

void filter_slice(const LevelProbe& probe, const Slice& slice) {
  if (probe.linear && !probe.texture->is_wide() && !probe.sampler->srgb) {
    filter_bytes_linearly(probe, slice);
  } else {
    filter_in_floats(probe, slice);
  }
}

/// A volume takes one sample from each of the two nearest slices, a cube one from its face.
void filter_slices(const LevelProbe& probe, Slice slice) {
  const bool is_cube = probe.texture->kind() == TextureKind::kCube;
  const auto stride = static_cast<int32_t>(slice.extent.width * slice.extent.height);
  const Axis w(probe.sampler->address[2], slice.extent.depth, stride, probe.linear);
  const bool blends = probe.linear && !is_cube;
  IntRow offsets;
  Row weights;
  slice.offsets = offsets.data();
  LevelProbe part = probe;
  if (blends) part.weights = weights.data();
  for (int32_t step = 0; step < (blends ? 2 : 1); ++step) {
    for (size_t i = 0; i < probe.pixels; i += kLanes) {
      const Floats coordinate = load(probe.coordinates[2] + i);
      const Ints z = w.position(coordinate);
      const Ints face = nearest_int(clamp(coordinate, splat(0.0F), splat(5.0F)));
      store(is_cube ? face * splat(stride) : w.term(whole(z) + splat(step)), &offsets[i]);
      const Floats share = step == 0 ? splat(1.0F) - fraction(z) : fraction(z);
      store(probe.weights != nullptr ? share * load(probe.weights + i) : share, &weights[i]);
    }
    filter_slice(part, slice);
    part.accumulate = true;
  }
}

void filter_probe(const LevelProbe& probe) {
  const Texture& texture = *probe.texture;
  const auto& [extent, offset] = texture.levels()[probe.level];
  const auto address = [&](size_t axis) -> uint32_t {
    return texture.kind() == TextureKind::kCube ? kAddressClamp : probe.sampler->address[axis];
  };
  const Slice slice{Axis(address(0), extent.width, 1, probe.linear),
                    Axis(address(1), extent.height, extent.width, probe.linear), extent,
                    &texture.texels()[size_t{offset} * (texture.is_wide() ? 4 : 1)], nullptr};
  if (texture.kind() == TextureKind::k2d) {
    filter_slice(probe, slice);
  } else {
    filter_slices(probe, slice);
  }
}

}  // namespace
}  // namespace ropsim::raster::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace ropsim::raster {

HWY_EXPORT(filter_probe);

void filter_level(const LevelProbe& probe) { HWY_DYNAMIC_DISPATCH(filter_probe)(probe); }

}  // namespace ropsim::raster
#endif
