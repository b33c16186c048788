#include "ropsim/raster/span_interpolation.h"

#include <algorithm>
#include <bit>

#include "ropsim/raster/coverage.h"
#include "ropsim/raster/per_thread.h"

// clang-format off
#include "ropsim/raster/wide_targets.h"
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "ropsim/raster/span_interpolation.cpp"
#include <hwy/foreach_target.h>
#include "ropsim/raster/rounding-inl.h"
// clang-format on

HWY_BEFORE_NAMESPACE();
namespace ropsim::raster::HWY_NAMESPACE {
namespace {

/// Two values for each pixel: its distance from the primitive's origin, or its two weights.
struct Pair {
  Floats x, y;

  HWY_INLINE Floats along(Gradient gradient) const {
    return x * splat(gradient.x) + y * splat(gradient.y);
  }
};

HWY_INLINE Pair offsets_of(const Row& x, const Row& y, size_t i, const Interpolants& primitive) {
  return {load(&x[i]) - splat(primitive.origin_x), load(&y[i]) - splat(primitive.origin_y)};
}

/// It reads up to kHeaderOverrun headers past the last.
void place_pixels(const QuadHeader* headers, std::span<const PrimitiveRun> runs, Row& x, Row& y) {
  static_assert(kLanes * sizeof(int32_t) <= (kHeaderOverrun + 1) * sizeof(QuadHeader));
  const hn::Repartition<uint8_t, decltype(kInt)> bytes;
  const Ints lane = hn::Iota(kInt, 0);
  const auto places = hn::IndicesFromVec(kInt, hn::ShiftLeft<1>(hn::ShiftRight<2>(lane)));
  const Ints within_quad = (lane & splat(1)) | hn::ShiftLeft<15>(lane & splat(2));
  for (size_t quad = runs.front().first, end = runs.back().first + runs.back().count; quad < end;
       quad += kLanes / 4) {
    const auto some = hn::LoadU(bytes, reinterpret_cast<const uint8_t*>(headers + quad));
    const Ints both = hn::TableLookupLanes(hn::BitCast(kInt, some), places) + within_quad;
    store(to_float(both & splat(0xFFFF)), &x[4 * quad]);
    store(to_float(hn::ShiftRight<16>(both)), &y[4 * quad]);
  }
}

float pixels_of(int64_t fixed) { return static_cast<float>(fixed) / kSubpixels; }

void fill_depths(const RasterState& state, std::span<const PrimitiveRun> runs,
                 const QuadFormat& format, QuadBatch& batch) {
  struct Places {
    Row x, y;
  };
  auto& [x, y] = per_thread<Places>();
  place_pixels(batch.headers.data(), runs, x, y);
  const Floats low = saturate(splat(state.min_depth)), high = saturate(splat(state.max_depth));
  const Floats scale = splat(static_cast<float>(format.depth_max) + 1);
  for (uint32_t sample = 0; sample < format.samples; ++sample) {
    const FixedPoint place = sample_offsets(format.samples)[sample];
    const float dx = pixels_of(place.x), dy = pixels_of(place.y);
    auto* const depths = reinterpret_cast<int32_t*>(batch.depths_of(sample));
    for (const PrimitiveRun& run : runs) {
      const Interpolants& primitive = *run.primitive;
      const Gradient slope = primitive.z_gradient;
      const Floats base = splat(primitive.z + primitive.depth_bias);
      const Floats origin_x = splat(primitive.origin_x - (run.per_sample ? dx : 0));
      const Floats origin_y = splat(primitive.origin_y - (run.per_sample ? dy : 0));
      for (size_t i = 4 * run.first, end = i + 4 * run.count; i < end; i += kLanes) {
        const Floats z = base + Pair{load(&x[i]) - origin_x, load(&y[i]) - origin_y}.along(slope);
        store(round_depth(clamp(z, low, high), scale), depths + i);
      }
    }
  }
}

/// Some of a set's varyings.
struct VaryingList {
  VaryingList(const PrimitiveSet& set, VaryingSet wanted, FragmentSpan& span) {
    for (size_t plane = 0; plane < set.varyings.size(); ++plane) {
      if ((wanted >> set.varyings[plane] & 1) == 0) continue;
      entries[size++] = {plane, span.varyings[set.varyings[plane]].data()};
    }
  }

  struct Entry {
    size_t plane;
    float* row;
  };

  std::array<Entry, kVaryingZ> entries;
  size_t size = 0;
};

/// `w` takes that of each pixel.
void fill_varyings(const PrimitiveSet& set, std::span<const PrimitiveRun> runs,
                   const VaryingList& list, const Row& x, const Row& y, float* w) {
  const std::span entries(list.entries.data(), list.size);
  for (const PrimitiveRun& run : runs) {
    const Interpolants primitive = *run.primitive;
    const VaryingPlane* const planes = set.planes.data() + primitive.first_plane;
    for (size_t i = 4 * run.first, end = i + 4 * run.count; i < end; i += kLanes) {
      const Pair offsets = offsets_of(x, y, i, primitive);
      Pair weight{offsets.along(primitive.weights[0]), offsets.along(primitive.weights[1])};
      if (primitive.in_perspective) {
        const Floats reciprocal =
            divide(splat(1.0F), splat(primitive.rhw) + offsets.along(primitive.rhw_gradient));
        weight = {weight.x * reciprocal, weight.y * reciprocal};
        if (w != nullptr) store(reciprocal, w + i);
      } else if (w != nullptr) {
        store(splat(1 / primitive.rhw), w + i);
      }
      for (const auto& [index, row] : entries) {
        const VaryingPlane& plane = planes[index];
        store(splat(plane.base) + weight.along({plane.delta[0], plane.delta[1]}), row + i);
      }
      if (HWY_LIKELY(hn::AllTrue(kFloat, hn::IsFinite(weight.x + weight.y)))) continue;
      // A constant stays one on the horizon too.
      for (const auto& [index, row] : entries) {
        const VaryingPlane& plane = planes[index];
        if (plane.delta[0] == 0 && plane.delta[1] == 0) store(splat(plane.base), row + i);
      }
    }
  }
}

/// Moves each pixel that lacks a sample to its first one. Returns whether any moved.
bool move_to_centroids(const SampleCoverage* coverage, uint32_t samples, uint8_t sample_mask,
                       const FragmentSpan& span, Row& x, Row& y) {
  const SampleCoverage whole = cover_samples(1, samples);
  SampleCoverage enabled = 0;
  for (uint32_t sample = 0; sample < samples; ++sample)
    enabled |= (sample_mask >> sample & 1U) * 15 << 4 * sample;
  const std::span<const FixedPoint> offsets = sample_offsets(samples);
  bool any = false;
  for (size_t quad = 0; quad < span.pixels / 4; ++quad) {
    const SampleCoverage covered = coverage[quad] & enabled;
    if (covered == whole * (covered & 15)) continue;
    if (!std::exchange(any, true)) std::tie(x, y) = std::tie(span.x, span.y);
    for (size_t pixel = 0; pixel < 4; ++pixel) {
      const SampleCoverage own = covered >> pixel & whole;
      if (own == 0 || own == whole) continue;
      const FixedPoint place = offsets[std::countr_zero(own) / 4];
      x[4 * quad + pixel] += pixels_of(place.x);
      y[4 * quad + pixel] += pixels_of(place.y);
    }
  }
  return any;
}

void fill_span(const PrimitiveSet& set, std::span<const PrimitiveRun> runs,
               const SampleCoverage* coverage, uint32_t samples, FragmentSpan& span) {
  thread_local Row centroid_x, centroid_y;
  place_pixels(span.headers, runs, span.x, span.y);
  VaryingSet centroid = set.traits.centroid & set.inputs;
  if (centroid != 0 && coverage != nullptr && set.state.multisample_antialias &&
      move_to_centroids(coverage, samples, set.state.sample_mask, span, centroid_x, centroid_y)) {
    fill_varyings(set, runs, {set, centroid, span}, centroid_x, centroid_y, nullptr);
  } else {
    centroid = 0;
  }
  const bool reads_w = (set.inputs >> kVaryingW & 1) != 0;
  fill_varyings(set, runs, {set, ~centroid, span}, span.x, span.y,
                reads_w ? span.varyings[kVaryingW].data() : nullptr);
  if ((set.inputs >> kVaryingZ & 1) == 0) return;
  for (const PrimitiveRun& run : runs) {
    const Interpolants& primitive = *run.primitive;
    for (size_t i = 4 * run.first, end = i + 4 * run.count; i < end; i += kLanes) {
      store(
          splat(primitive.z) + offsets_of(span.x, span.y, i, primitive).along(primitive.z_gradient),
          &span.varyings[kVaryingZ][i]);
    }
  }
}

}  // namespace
}  // namespace ropsim::raster::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace ropsim::raster {

HWY_EXPORT(fill_depths);
HWY_EXPORT(fill_span);

void interpolate_depths(const RasterState& state, std::span<const PrimitiveRun> runs,
                        const QuadFormat& format, QuadBatch& batch) {
  HWY_DYNAMIC_DISPATCH(fill_depths)(state, runs, format, batch);
}

void interpolate_varyings(const PrimitiveSet& set, std::span<const PrimitiveRun> runs,
                          const SampleCoverage* coverage, uint32_t samples, FragmentSpan& span) {
  HWY_DYNAMIC_DISPATCH(fill_span)(set, runs, coverage, samples, span);
}

}  // namespace ropsim::raster
#endif
