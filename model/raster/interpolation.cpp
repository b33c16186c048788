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

/// Two values for each pixel: its distance from the primitive's origin, or its two weights.
struct Pair {
  Floats x, y;

  HWY_INLINE Floats along(Gradient gradient) const {
    return x * splat(gradient.x) + y * splat(gradient.y);
  }
};

/// For the quads that start at `headers`.
HWY_INLINE Pair offsets_of(const QuadHeader* headers, const Interpolants& primitive) {
  // Bytes 0 to 3 of a header are x and y. Each half of a vector takes those of one header.
  static constexpr int32_t kPositions[8] = {0x03020100, 0x03020100, 0x03020100, 0x03020100,
                                            0x0B0A0908, 0x0B0A0908, 0x0B0A0908, 0x0B0A0908};
  static constexpr int32_t kWithinQuad[8] = {0, 1, 0x10000, 0x10001, 0, 1, 0x10000, 0x10001};
  const hn::Repartition<uint8_t, decltype(kInt)> bytes;
  const auto two_headers = hn::LoadDup128(bytes, reinterpret_cast<const uint8_t*>(headers));
  const Ints position =
      hn::TableLookupBytes(hn::BitCast(kInt, two_headers), load(kPositions)) + load(kWithinQuad);
  return {to_float(position & splat(0xFFFF)) - splat(primitive.origin_x),
          to_float(hn::ShiftRight<16>(position)) - splat(primitive.origin_y)};
}

void interpolate_depths(const RasterState& state, const Interpolants& given, uint32_t depth_max,
                        const QuadHeader* headers, size_t pixels, int32_t* depths) {
  const Interpolants primitive = given;
  const Floats low = saturate(splat(state.min_depth));
  const Floats high = saturate(splat(state.max_depth));
  const Floats scale = splat(static_cast<float>(depth_max) + 1);
  const Floats base = splat(primitive.z + primitive.depth_bias);
  if (primitive.z_gradient.x == 0 && primitive.z_gradient.y == 0) {
    const Ints flat = round_depth(clamp(base, low, high), scale);
    HWY_UNROLL(4)
    for (size_t i = 0; i < pixels; i += kLanes) store(flat, depths + i);
    return;
  }
  for (size_t i = 0; i < pixels; i += kLanes) {
    const Floats z = base + offsets_of(headers + i / 4, primitive).along(primitive.z_gradient);
    store(round_depth(clamp(z, low, high), scale), depths + i);
  }
}

/// Also stores w, if the primitive is in perspective.
void weigh_corners(const Interpolants& given, const QuadHeader* headers, size_t pixels,
                   std::array<Row, 2>& weights, float* w) {
  const Interpolants primitive = given;
  for (size_t i = 0; i < pixels; i += kLanes) {
    const Pair offsets = offsets_of(headers + i / 4, primitive);
    Pair weight{offsets.along(primitive.weights[0]), offsets.along(primitive.weights[1])};
    if (primitive.in_perspective) {
      const Floats reciprocal =
          splat(1.0F) / (splat(primitive.rhw) + offsets.along(primitive.rhw_gradient));
      weight = {weight.x * reciprocal, weight.y * reciprocal};
      store(reciprocal, w + i);
    }
    store(weight.x, &weights[0][i]);
    store(weight.y, &weights[1][i]);
  }
}

HWY_INLINE void evaluate(const VaryingPlane& plane, const std::array<Row, 2>& weights,
                         size_t pixels, float* values) {
  const Floats base = splat(plane.base);
  const Gradient delta{plane.delta[0], plane.delta[1]};
  if (delta.x == 0 && delta.y == 0) return fill(pixels, values, plane.base);
  HWY_UNROLL(2)
  for (size_t i = 0; i < pixels; i += kLanes) {
    store(base + Pair{load(&weights[0][i]), load(&weights[1][i])}.along(delta), values + i);
  }
}

void interpolate_quads(const PrimitiveSet& set, const Interpolants& primitive, uint32_t depth_max,
                       size_t first, size_t count, QuadBatch& batch, FragmentSpan& span) {
  const size_t pixels = 4 * count;
  const QuadHeader* const headers = &batch.headers[first];
  const auto row = [&](uint32_t varying) { return &span.varyings[varying][4 * first]; };
  if (depth_max != 0) {
    interpolate_depths(set.state, primitive, depth_max, headers, pixels,
                       reinterpret_cast<int32_t*>(&batch.depths[first]));
  }
  for (size_t i = 0; i < pixels && (set.inputs >> kVaryingZ & 1) != 0; i += kLanes) {
    store(splat(primitive.z) + offsets_of(headers + i / 4, primitive).along(primitive.z_gradient),
          row(kVaryingZ) + i);
  }
  if ((set.inputs >> kVaryingW & 1) != 0) fill(pixels, row(kVaryingW), 1 / primitive.rhw);
  std::array<Row, 2> weights;
  weigh_corners(primitive, headers, pixels, weights, row(kVaryingW));
  const VaryingPlane* plane = set.planes.data() + primitive.first_plane;
  for (const uint32_t varying : set.varyings) evaluate(*plane++, weights, pixels, row(varying));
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
