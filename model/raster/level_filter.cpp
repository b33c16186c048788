#include "ropsim/raster/level_filter.h"

#include <cstring>

#include "ropsim/core/srgb.h"
#include "ropsim/raster/fragment_span.h"

// clang-format off
#include "ropsim/core/simd_targets.h"
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "ropsim/raster/level_filter.cpp"
#include <hwy/foreach_target.h>
#include "ropsim/raster/simd-inl.h"
// clang-format on

HWY_BEFORE_NAMESPACE();
namespace ropsim::raster::HWY_NAMESPACE {
namespace {

using IntRow = SpanRow<int32_t>;
using Rgba = std::array<Floats, 4>;

/// Stands for the border colour. An index with up to three such terms is still negative.
constexpr int32_t kOutside = -(1 << 29);

/// Turns coordinates along one axis into terms of a texel's index.
class Axis {
 public:
  Axis(uint32_t address, int32_t size, int32_t stride, bool linear)
      : address_(address),
        size_(size),
        stride_(stride),
        half_texel_(linear ? 128 : 0),
        scale_(static_cast<float>(256 * size)),
        margin_(address == kAddressBorder ? 256 : 0) {}

  /// The first texel to read, with 8 fraction bits.
  HWY_INLINE Ints position(Floats coordinate) const {
    const Floats scaled = fold(coordinate) * splat(scale_);
    return nearest_int(clamp(scaled, splat(-margin_), splat(scale_ + margin_))) -
           splat(half_texel_);
  }

  /// `texel` is at most two steps beyond the texture, and only one unless it has a border.
  HWY_INLINE Ints term(Ints texel) const {
    const int32_t last = (size_ - 1) * stride_;
    const int32_t before = address_ == kAddressBorder ? kOutside : wraps() ? last : 0;
    const int32_t after = address_ == kAddressBorder ? kOutside : wraps() ? 0 : last;
    const Ints inside = hn::IfThenElse(texel < splat(size_), texel * splat(stride_), splat(after));
    return hn::IfThenElse(texel < splat(0), splat(before), inside);
  }

 private:
  bool wraps() const { return address_ < kAddressMirror || address_ > kAddressMirrorOnce; }

  HWY_INLINE Floats fold(Floats at) const {
    if (wraps()) return at - hn::Floor(at);
    if (address_ == kAddressMirror) {
      return hn::Abs(at - hn::Floor(at * splat(0.5F) + splat(0.5F)) * splat(2.0F));
    }
    return address_ == kAddressMirrorOnce ? hn::Abs(at) : at;
  }

  uint32_t address_;
  int32_t size_, stride_, half_texel_;
  float scale_, margin_;
};

HWY_INLINE Ints whole(Ints position) { return hn::ShiftRight<8>(position); }
HWY_INLINE Floats fraction(Ints position) {
  return to_float(position & splat(255)) * splat(1.0F / 256);
}

/// One 2D slice of a level, which may be another for each pixel.
struct Slice {
  Axis u, v;
  Extent extent;
  const uint32_t* texels;
  const int32_t* offsets;  ///< Of each pixel's slice; null for the first.

  HWY_INLINE Ints offset(size_t i) const {
    return offsets != nullptr ? load(offsets + i) : splat(0);
  }
  /// Top left, top right, bottom left, bottom right.
  HWY_INLINE std::array<Ints, 4> footprint(Ints x, Ints y, size_t i) const {
    const Ints left = u.term(whole(x)) + offset(i);
    const Ints right = u.term(whole(x) + splat(1)) + offset(i);
    const Ints top = v.term(whole(y));
    const Ints bottom = v.term(whole(y) + splat(1));
    return {top + left, top + right, bottom + left, bottom + right};
  }
};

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

Rgba fetch(const LevelProbe& probe, const uint32_t* texels, Ints index) {
  const auto* const words = reinterpret_cast<const int32_t*>(texels);
  const Ints inside = hn::Max(index, splat(0));
  const auto is_border = index < splat(0);
  const bool is_wide = probe.texture->is_wide();
  Ints argb = splat(static_cast<int32_t>(probe.sampler->border_color));
  if (!is_wide) argb = hn::IfThenElse(is_border, argb, hn::GatherIndex(kInt, words, inside));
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

/// The four texels around each pixel, as a left and right pair from the top row and the bottom one.
struct Footprints {
  IntRow x, y;
  alignas(32) std::array<std::array<int32_t, 2 * sizeof(IntRow) / sizeof(int32_t)>, 2> pairs;
};

void fetch_at_edge(const Slice& slice, uint32_t border, size_t i, Footprints& footprints) {
  const std::array<Ints, 4> corners =
      slice.footprint(load(&footprints.x[i]), load(&footprints.y[i]), i);
  HWY_UNROLL(4)
  for (size_t corner = 0; corner < 4; ++corner) {
    std::array<int32_t, kLanes> index;
    store(corners[corner], index.data());
    HWY_UNROLL(8)
    for (size_t lane = 0; lane < kLanes; ++lane) {
      footprints.pairs[corner / 2][2 * (i + lane) + corner % 2] =
          index[lane] < 0 ? border : slice.texels[index[lane]];
    }
  }
}

/// Away from the edges a pair is one load, which is much faster than a gather.
void fetch_footprints(const LevelProbe& probe, const Slice& given, Footprints& footprints) {
  const Slice slice = given;
  const auto [s, t, unused] = probe.coordinates;
  const size_t pixels = probe.pixels;
  const auto width = static_cast<int32_t>(slice.extent.width);
  const auto height = static_cast<int32_t>(slice.extent.height);
  IntRow index;
  std::array<uint16_t, kSpanQuads + 1> at_edge;
  size_t edges = 0;
  for (size_t i = 0; i < pixels; i += kLanes) {
    const Ints x = slice.u.position(load(s + i));
    const Ints y = slice.v.position(load(t + i));
    store(x, &footprints.x[i]);
    store(y, &footprints.y[i]);
    const Ints room = (splat(width - 2) - whole(x)) | (splat(height - 2) - whole(y));
    const auto is_at_edge = (x | y | room | slice.offset(i)) < splat(0);
    store(hn::IfThenZeroElse(is_at_edge, whole(y) * splat(width) + whole(x) + slice.offset(i)),
          &index[i]);
    at_edge[edges] = i;
    edges += hn::AllFalse(kInt, is_at_edge) ? 0 : 1;
  }
  const uint32_t* const second_row = slice.texels + width;
  for (size_t i = 0, end = edges * kLanes < pixels ? pixels : 0; i < end; i += kLanes) {
    HWY_UNROLL(8)
    for (size_t lane = 0; lane < kLanes; ++lane) {
      const auto at = static_cast<uint32_t>(index[i + lane]);
      std::memcpy(&footprints.pairs[0][2 * (i + lane)], slice.texels + at, 8);
      std::memcpy(&footprints.pairs[1][2 * (i + lane)], second_row + at, 8);
    }
  }
  for (size_t edge = 0; edge < edges; ++edge) {
    fetch_at_edge(slice, probe.sampler->border_color, at_edge[edge], footprints);
  }
}

/// The usual case, in 16-bit lanes: two channels of a pixel at a time, with 8 fraction bits.
void filter_bytes_linearly(const LevelProbe& given, const Slice& slice) {
  const hn::Repartition<uint16_t, decltype(kInt)> half;
  const hn::RebindToUnsigned<decltype(kInt)> word;
  using Halves = hn::Vec<decltype(half)>;
  Footprints footprints;
  fetch_footprints(given, slice, footprints);
  const LevelProbe probe = given;
  for (size_t i = 0; i < probe.pixels; i += kLanes) {
    const auto twice = [&](const IntRow& row) HWY_ATTR {
      return hn::BitCast(half, (load(&row[i]) & splat(255)) | hn::ShiftLeft<16>(load(&row[i])));
    };
    const Halves low_byte = hn::Set(half, 255);
    const Halves right_share = twice(footprints.x) & low_byte;
    const Halves left_share = hn::Set(half, 256) - right_share;
    const Halves bottom_share = hn::ShiftLeft<8>(twice(footprints.y));
    const auto across = [&](size_t row) HWY_ATTR {
      const Ints first = load(&footprints.pairs[row][2 * i]);
      const Ints second = load(&footprints.pairs[row][2 * i + kLanes]);
      const Halves left = hn::BitCast(half, hn::ConcatEven(kInt, second, first));
      const Halves right = hn::BitCast(half, hn::ConcatOdd(kInt, second, first));
      return std::array{
          (left & low_byte) * left_share + (right & low_byte) * right_share,
          hn::ShiftRight<8>(left) * left_share + hn::ShiftRight<8>(right) * right_share};
    };
    const std::array<Halves, 2> top = across(0);
    const std::array<Halves, 2> bottom = across(1);
    const auto down = [&](size_t pair) HWY_ATTR {
      const Halves sum = top[pair] - hn::MulHigh(top[pair], bottom_share) +
                         hn::MulHigh(bottom[pair], bottom_share);
      const Floats unit = splat(1.0F / (255 * 256));
      const Ints high = hn::BitCast(kInt, hn::ShiftRight<16>(hn::BitCast(word, sum)));
      return std::array{to_float(hn::BitCast(kInt, sum) & splat(0xFFFF)) * unit,
                        to_float(high) * unit};
    };
    const auto [blue, red] = down(0);
    const auto [green, alpha] = down(1);
    deliver(probe, i, {red, green, blue, alpha});
  }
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
