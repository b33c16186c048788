#include "ropsim/raster/interpolation.h"

#include <algorithm>

// clang-format off
#include "ropsim/core/simd_targets.h"
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "ropsim/raster/interpolation.cpp"
#include <hwy/foreach_target.h>
#include "ropsim/raster/simd-inl.h"
// clang-format on

HWY_BEFORE_NAMESPACE();
namespace ropsim::raster::HWY_NAMESPACE {
namespace {

/// value * (2^n - 1) is `scaled` - value, where `scaled` is value * 2^n and so exact. Given the
/// integer nearest to `scaled`, this is -1 where the product rounds to the one below, else 0.
HWY_INLINE Ints unorm_correction(Floats value, Floats scaled, Floats nearest) {
  const auto is_below = hn::Gt(value, scaled - nearest + splat(0.5F));
  return hn::BitCast(kInt, hn::VecFromMask(kFloat, is_below));
}

/// The result is in the low 16 bits; the others are not zero.
HWY_INLINE Ints round_unorm8(Floats unclamped) {
  const Floats value = saturate(unclamped);
  const Floats scaled = value * splat(256.0F);
  const Floats rounded = scaled + splat(kRounder);
  return hn::BitCast(kInt, rounded) + unorm_correction(value, scaled, rounded - splat(kRounder));
}

HWY_INLINE Ints round_depth(Floats value, Floats scale) {
  const Floats scaled = value * scale;
  const Floats whole_from = splat(0x1p23F);
  const Floats rounder = hn::IfThenElseZero(hn::Lt(scaled, whole_from), whole_from);
  const Floats nearest = scaled + rounder - rounder;
  return hn::ConvertTo(kInt, nearest) + unorm_correction(value, scaled, nearest);
}

/// Each pixel's distance from the primitive's origin.
struct Offsets {
  Row x, y;
  size_t pixels;

  HWY_INLINE Floats along(Gradient gradient, size_t i) const {
    return load(&x[i]) * splat(gradient.x) + load(&y[i]) * splat(gradient.y);
  }
};

void locate_pixels(const Interpolants& primitive, const QuadHeader* headers, Offsets& offsets) {
  const hn::Repartition<uint16_t, decltype(kInt)> words;
  alignas(32) static constexpr uint16_t kWithinQuad[16] = {0, 0, 1, 0, 0, 1, 1, 1,
                                                           0, 0, 1, 0, 0, 1, 1, 1};
  // Bytes 0 to 3 of a header are x and y. Each half of a vector takes those of one header.
  alignas(32) static constexpr int32_t kPositions[8] = {0x03020100, 0x03020100, 0x03020100,
                                                        0x03020100, 0x0B0A0908, 0x0B0A0908,
                                                        0x0B0A0908, 0x0B0A0908};
  const Floats origin_x = splat(primitive.origin_x);
  const Floats origin_y = splat(primitive.origin_y);
  for (size_t i = 0, pixels = offsets.pixels; i < pixels; i += kLanes) {
    const auto pair = hn::LoadDup128(words, reinterpret_cast<const uint16_t*>(headers + i / 4));
    const Ints position = hn::TableLookupBytes(hn::BitCast(kInt, pair), load(kPositions)) +
                          hn::BitCast(kInt, hn::Load(words, kWithinQuad));
    store(to_float(position & splat(0xFFFF)) - origin_x, &offsets.x[i]);
    store(to_float(hn::ShiftRight<16>(position)) - origin_y, &offsets.y[i]);
  }
}

void interpolate_depths(const RasterState& state, const Interpolants& primitive, uint32_t depth_max,
                        const Offsets& offsets, Word* depths) {
  const Floats low = saturate(splat(state.min_depth));
  const Floats high = saturate(splat(state.max_depth));
  const Floats scale = splat(static_cast<float>(depth_max) + 1);
  const Floats base = splat(primitive.z + primitive.depth_bias);
  const Gradient gradient = primitive.z_gradient;
  const bool is_flat = gradient.x == 0 && gradient.y == 0;
  const Ints flat = round_depth(clamp(base, low, high), scale);
  for (size_t i = 0, pixels = offsets.pixels; i < pixels; i += kLanes) {
    store(is_flat ? flat : round_depth(clamp(base + offsets.along(gradient, i), low, high), scale),
          reinterpret_cast<int32_t*>(depths) + i);
  }
}

/// Replaces the offsets with the two weights, and stores w.
void weigh_corners(const Interpolants& primitive, Offsets& offsets, float* w) {
  const auto [first, second] = primitive.weights;
  const Gradient rhw_gradient = primitive.rhw_gradient;
  const Floats rhw = splat(primitive.rhw);
  const bool in_perspective = primitive.in_perspective;
  for (size_t i = 0, pixels = offsets.pixels; i < pixels; i += kLanes) {
    Floats first_weight = offsets.along(first, i);
    Floats second_weight = offsets.along(second, i);
    if (in_perspective) {
      const Floats reciprocal = splat(1.0F) / (rhw + offsets.along(rhw_gradient, i));
      first_weight = first_weight * reciprocal;
      second_weight = second_weight * reciprocal;
      store(reciprocal, w + i);
    }
    store(first_weight, &offsets.x[i]);
    store(second_weight, &offsets.y[i]);
  }
}

void interpolate_quads(const PrimitiveSet& set, const Interpolants& primitive, uint32_t depth_max,
                       size_t first, size_t count, QuadBatch& batch, FragmentSpan& span) {
  const size_t pixels = 4 * count;
  const auto row = [&](uint32_t varying) { return &span.varyings[varying][4 * first]; };
  Offsets offsets;
  offsets.pixels = pixels;
  locate_pixels(primitive, &batch.headers[first], offsets);
  if (depth_max != 0) {
    interpolate_depths(set.state, primitive, depth_max, offsets, &batch.depths[first]);
  }
  if ((set.inputs >> kVaryingZ & 1) != 0) {
    for (size_t i = 0; i < pixels; i += kLanes) {
      store(splat(primitive.z) + offsets.along(primitive.z_gradient, i), row(kVaryingZ) + i);
    }
  }
  if ((set.inputs >> kVaryingW & 1) != 0) fill(pixels, row(kVaryingW), 1 / primitive.rhw);
  weigh_corners(primitive, offsets, row(kVaryingW));

  const VaryingPlane* planes = set.planes.data() + primitive.first_plane;
  for (const uint32_t varying : set.varyings) {
    const VaryingPlane plane = *planes++;
    float* const values = row(varying);
    if (plane.delta[0] == 0 && plane.delta[1] == 0) {
      fill(pixels, values, plane.base);
      continue;
    }
    for (size_t i = 0; i < pixels; i += kLanes) {
      store(splat(plane.base) + offsets.along({plane.delta[0], plane.delta[1]}, i), values + i);
    }
  }
}

void pack_colors(const FragmentSpan& span, QuadBatch& batch) {
  const auto [red, green, blue, alpha] = span.color;
  for (size_t i = 0, pixels = span.pixels; i < pixels; i += kLanes) {
    const Ints argb =
        hn::ShiftLeft<24>(round_unorm8(load(alpha + i))) |
        hn::ShiftLeft<16>(round_unorm8(load(red + i))) |
        ((hn::ShiftLeft<8>(round_unorm8(load(green + i))) | round_unorm8(load(blue + i))) &
         splat(0xFFFF));
    store(argb, reinterpret_cast<int32_t*>(batch.colors.data()) + i);
  }
}

}  // namespace
}  // namespace ropsim::raster::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace ropsim::raster {

HWY_EXPORT(interpolate_quads);
HWY_EXPORT(pack_colors);

void interpolate(const PrimitiveSet& set, const Interpolants& primitive, uint32_t depth_max,
                 size_t first, size_t count, QuadBatch& batch, FragmentSpan& span) {
  HWY_DYNAMIC_DISPATCH(interpolate_quads)(set, primitive, depth_max, first, count, batch, span);
}

void quantize_unorm8(const FragmentSpan& span, QuadBatch& batch) {
  HWY_DYNAMIC_DISPATCH(pack_colors)(span, batch);
}

}  // namespace ropsim::raster
#endif
