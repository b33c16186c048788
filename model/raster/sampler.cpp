#include "ropsim/raster/sampler.h"

#include <algorithm>

#include "ropsim/raster/filter_pass.h"
#include "ropsim/raster/per_thread.h"

// clang-format off
#include "ropsim/raster/wide_targets.h"
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "ropsim/raster/sampler.cpp"
#include <hwy/foreach_target.h>
#include "ropsim/raster/simd-inl.h"
// clang-format on

HWY_BEFORE_NAMESPACE();
namespace ropsim::raster::HWY_NAMESPACE {
namespace {

constexpr uint32_t kMostProbes = 16;

/// How each pixel is sampled.
struct Plan {
  std::array<Row, 3> on_face;
  Row squared_sizes;  ///< Of one probe, in texels of level 0.
  Row probe_counts;
  std::array<Row, 2> probe_steps;
  SpanRow<int32_t> point_pixels;
  // The larger level, and the smaller.
  std::array<SpanRow<int32_t>, 2> levels;
  std::array<Row, 2> weights;
  // Of the probe at hand.
  std::array<Row, 2> moved;
  Row probe_weights;
};

using Direction = std::array<Floats, 3>;

struct FacePoint {
  Floats s, t, face;
};

/// Where `direction` meets the plane of the cube face that `chooser` points at.
HWY_INLINE FacePoint project_on_face(const Direction& chooser, const Direction& direction) {
  const auto& [x, y, z] = direction;
  const auto on_z = hn::And(hn::Abs(chooser[2]) >= hn::Abs(chooser[0]),
                            hn::Abs(chooser[2]) >= hn::Abs(chooser[1]));
  const auto on_y = hn::Abs(chooser[1]) >= hn::Abs(chooser[0]);
  const auto by_axis = [&](Floats for_x, Floats for_y, Floats for_z) HWY_ATTR {
    return hn::IfThenElse(on_z, for_z, hn::IfThenElse(on_y, for_y, for_x));
  };
  const auto is_negative = by_axis(chooser[0], chooser[1], chooser[2]) < splat(0.0F);
  const Floats sign = hn::IfThenElse(is_negative, splat(-1.0F), splat(1.0F));
  const Floats scale = divide(splat(0.5F), by_axis(x, y, z) * sign);
  return {by_axis(hn::Neg(z) * sign, x, x * sign) * scale + splat(0.5F),
          by_axis(hn::Neg(y), z * sign, hn::Neg(y)) * scale + splat(0.5F),
          by_axis(splat(0.0F), splat(2.0F), splat(4.0F)) +
              hn::IfThenElseZero(is_negative, splat(1.0F))};
}

/// Of a positive number, within 0.0002, and exact at powers of two.
HWY_INLINE Floats log2(Floats value) {
  const Ints bits = hn::BitCast(kInt, value);
  const Floats m = to_float(bits & splat(0x7FFFFF)) * splat(0x1p-23F);
  const Floats bulge = splat(0.43807F) + m * (splat(-0.23669F) + m * splat(0.08031F));
  return to_float(hn::ShiftRight<23>(bits) - splat(127)) + m + m * (splat(1.0F) - m) * bulge;
}

/// The change of a coordinate from a pixel to its right and its lower neighbour.
struct Steps {
  Direction across, down;
};

class Sampling {
 public:
  Sampling(const Texture& texture, const SamplerState& sampler, const Lookup& lookup, Plan& plan)
      : texture_(texture),
        sampler_(sampler),
        lookup_(lookup),
        plan_(plan),
        last_level_(texture.levels().size() - 1),
        first_level_(std::min(std::max(sampler.texture_lod, has_mips() ? sampler.max_mip_level : 0),
                              last_level_)) {
    if (!has_mips()) last_level_ = first_level_;
    if (sampler.min_filter == kFilterAnisotropic && texture.kind() == TextureKind::k2d &&
        lookup.lod_source != LodSource::kExplicit) {
      most_probes_ = std::clamp(sampler.max_anisotropy, 1U, kMostProbes);
    }
    for (size_t i = 0; i < lookup.pixels; i += kLanes) {
      vectors_.add_if(
          lookup.wanted == nullptr || !hn::AllTrue(kFloat, load(lookup.wanted + i) == splat(0.0F)),
          i);
    }
  }

  void sample() {
    FilterPass pass{&texture_, &sampler_, &vectors_, lookup_.coordinates, first_level_};
    pass.linear = is_linear(sampler_.min_filter) || is_linear(sampler_.mag_filter);
    pass.color = lookup_.color;
    if (texture_.kind() == TextureKind::kCube) pass.coordinates = project_on_cube();
    if (first_level_ == last_level_ && most_probes_ == 1 && !filters_differ()) {
      return run_filter_pass(pass);
    }
    if (lookup_.lod_source != LodSource::kExplicit) {
      measure();
      if (magnifies_all()) return run_filter_pass(pass);
    }
    choose_levels();
    if (filters_differ()) pass.point_pixels = plan_.point_pixels.data();
    if (most_probes_ > 1) return sample_probes(pass);
    pass.levels = plan_.levels[0].data();
    if (blended_.size == 0) return run_filter_pass(pass);
    pass.weights = plan_.weights[0].data();
    run_filter_pass(pass);
    pass.vectors = &blended_;
    pass.levels = plan_.levels[1].data();
    pass.weights = plan_.weights[1].data();
    pass.accumulate = true;
    run_filter_pass(pass);
  }

 private:
  static bool is_linear(uint32_t filter) { return filter >= kFilterLinear; }
  bool has_mips() const { return sampler_.mip_filter != kFilterNone; }
  bool filters_differ() const {
    return is_linear(sampler_.min_filter) != is_linear(sampler_.mag_filter);
  }

  static HWY_INLINE Direction direction_at(const CoordinateView& rows, size_t i) {
    return {load(rows[0] + i), load(rows[1] + i), load(rows[2] + i)};
  }

  CoordinateView project_on_cube() const {
    for (const size_t i : vectors_) {
      const Direction direction = direction_at(lookup_.coordinates, i);
      const FacePoint own = project_on_face(direction, direction);
      store(own.s, &plan_.on_face[0][i]);
      store(own.t, &plan_.on_face[1][i]);
      store(own.face, &plan_.on_face[2][i]);
    }
    return {plan_.on_face[0].data(), plan_.on_face[1].data(), plan_.on_face[2].data()};
  }

  static HWY_INLINE void take_differences(Floats coordinate, size_t axis, Steps& steps) {
    steps.across[axis] = hn::Broadcast<1>(coordinate) - hn::Broadcast<0>(coordinate);
    steps.down[axis] = hn::Broadcast<2>(coordinate) - hn::Broadcast<0>(coordinate);
  }

  template <size_t kAxes>
  HWY_INLINE Steps steps_at(size_t i) const {
    Steps steps;
    HWY_UNROLL(3)
    for (size_t axis = 0; axis < kAxes; ++axis) {
      if (lookup_.lod_source == LodSource::kGradients) {
        steps.across[axis] = load(lookup_.gradients[0][axis] + i);
        steps.down[axis] = load(lookup_.gradients[1][axis] + i);
      } else {
        take_differences(load(lookup_.coordinates[axis] + i), axis, steps);
      }
    }
    return steps;
  }

  /// Steps are taken on one face, so that they are smooth at the seams.
  HWY_INLINE Steps steps_on_cube(size_t i) const {
    const Direction own = direction_at(lookup_.coordinates, i);
    Steps steps;
    if (lookup_.lod_source != LodSource::kGradients) {
      const FacePoint shared = project_on_face(
          {hn::Broadcast<0>(own[0]), hn::Broadcast<0>(own[1]), hn::Broadcast<0>(own[2])}, own);
      take_differences(shared.s, 0, steps);
      take_differences(shared.t, 1, steps);
      return steps;
    }
    for (size_t side = 0; side < 2; ++side) {
      const Direction step = direction_at(lookup_.gradients[side], i);
      const FacePoint next =
          project_on_face(own, {own[0] + step[0], own[1] + step[1], own[2] + step[2]});
      auto& on_face = side == 0 ? steps.across : steps.down;
      on_face[0] = next.s - load(&plan_.on_face[0][i]);
      on_face[1] = next.t - load(&plan_.on_face[1][i]);
      on_face[2] = splat(0.0F);
    }
    return steps;
  }

  // A loop of its own, so that its long chain of operations overlaps with the next pixels'.
  void measure() const {
    for (const size_t i : vectors_) {
      if (texture_.kind() == TextureKind::k2d) {
        measure<2>(steps_at<2>(i), i);
      } else if (texture_.kind() == TextureKind::kVolume) {
        measure<3>(steps_at<3>(i), i);
      } else {
        measure<2>(steps_on_cube(i), i);
      }
    }
  }

  template <size_t kAxes>
  HWY_INLINE void measure(const Steps& steps, size_t i) const {
    const Extent& extent = texture_.levels()[0].extent;
    const std::array sizes = {extent.width, extent.height, extent.depth};
    const auto& [across, down] = steps;
    Floats width = splat(0.0F), height = splat(0.0F);
    HWY_UNROLL(3)
    for (size_t axis = 0; axis < kAxes; ++axis) {
      const Floats squared_side = splat(static_cast<float>(sizes[axis] * sizes[axis]));
      width = width + across[axis] * across[axis] * squared_side;
      height = height + down[axis] * down[axis] * squared_side;
    }
    width = clamp(width, splat(0x1p-60F), splat(0x1p60F));
    height = clamp(height, splat(0x1p-60F), splat(0x1p60F));
    const Floats longer = hn::Max(width, height);
    if (most_probes_ == 1) return store(longer, &plan_.squared_sizes[i]);

    // No probe is narrower than a texel, and rounding errors do not ask for a further one.
    const Floats ratio = hn::Sqrt(longer / hn::Max(hn::Min(width, height), splat(1.0F)));
    const Floats probes = clamp(hn::Floor(ratio + splat(0.99F)), splat(1.0F),
                                splat(static_cast<float>(most_probes_)));
    HWY_UNROLL(2)
    for (size_t axis = 0; axis < 2; ++axis) {
      store(hn::IfThenElse(width > height, across[axis], down[axis]) / probes,
            &plan_.probe_steps[axis][i]);
    }
    store(longer / (probes * probes), &plan_.squared_sizes[i]);
    store(probes, &plan_.probe_counts[i]);
  }

  /// Then every pixel takes the first level, with the same filter.
  bool magnifies_all() const {
    const bool is_plain = lookup_.lod_source != LodSource::kBiased && sampler_.lod_bias <= 0 &&
                          most_probes_ == 1 && !filters_differ();
    if (!is_plain) return false;
    for (const size_t i : vectors_) {
      if (!hn::AllTrue(kFloat, load(&plan_.squared_sizes[i]) <= splat(1.0F))) return false;
    }
    return true;
  }

  static HWY_INLINE Floats limited(Floats lod) { return clamp(lod, splat(-32.0F), splat(32.0F)); }

  void choose_levels() {
    const LodSource source = lookup_.lod_source;
    const Floats bias = limited(splat(sampler_.lod_bias));
    const bool blends = is_linear(sampler_.mip_filter);
    const Ints first = splat(static_cast<int32_t>(256 * first_level_));
    const Ints last = splat(static_cast<int32_t>(256 * last_level_));
    const bool probes = most_probes_ > 1, differ = filters_differ();
    for (const size_t i : vectors_) {
      Floats real = bias;
      if (source != LodSource::kExplicit) real += log2(load(&plan_.squared_sizes[i])) * splat(0.5F);
      if (source == LodSource::kExplicit || source == LodSource::kBiased) {
        real += limited(load(lookup_.lod + i));
      }
      const Ints lod = nearest_int(real * splat(256.0F));
      const Ints place = hn::Clamp(blends ? lod : lod + splat(127), first, last);
      const Ints share = place & splat(blends ? 255 : 0);
      store(hn::ShiftRight<8>(place), &plan_.levels[0][i]);
      store(hn::ShiftRight<8>(place + splat(blends ? 255 : 0)), &plan_.levels[1][i]);
      const Floats smaller = to_float(share) * splat(1.0F / 256);
      const Floats count = probes ? load(&plan_.probe_counts[i]) : splat(1.0F);
      store(probes ? (splat(1.0F) - smaller) / count : splat(1.0F) - smaller, &plan_.weights[0][i]);
      store(probes ? smaller / count : smaller, &plan_.weights[1][i]);
      blended_.add_if(!hn::AllTrue(kInt, share == splat(0)), i);
      if (!differ) continue;
      const Ints magnifies = hn::VecFromMask(
          kInt, hn::And(lod < splat(1), hn::RebindMask(kInt, count == splat(1.0F))));
      store(is_linear(sampler_.mag_filter) ? hn::Not(magnifies) : magnifies,
            &plan_.point_pixels[i]);
    }
  }

  /// Spreads each pixel's probes along its longer step.
  void sample_probes(FilterPass pass) const {
    pass.coordinates[0] = plan_.moved[0].data();
    pass.coordinates[1] = plan_.moved[1].data();
    pass.weights = plan_.probe_weights.data();
    for (uint32_t probe = 0; probe < most_probes_; ++probe) {
      const Floats number = splat(static_cast<float>(probe));
      for (size_t level = 0; level < 2; ++level) {
        VectorList needed;
        for (const size_t i : level == 0 ? vectors_ : blended_) {
          const Floats count = load(&plan_.probe_counts[i]);
          needed.add_if(!hn::AllFalse(kFloat, number < count), i);
          store(hn::IfThenElseZero(number < count, load(&plan_.weights[level][i])),
                &plan_.probe_weights[i]);
          const Floats steps = number - (count - splat(1.0F)) * splat(0.5F);
          for (size_t axis = 0; axis < 2 && level == 0; ++axis) {
            const Floats distance =
                hn::IfThenElseZero(count > splat(1.0F), load(&plan_.probe_steps[axis][i]) * steps);
            store(load(lookup_.coordinates[axis] + i) + distance, &plan_.moved[axis][i]);
          }
        }
        if (needed.size == 0 && level == 0) return;
        pass.vectors = &needed;
        pass.levels = plan_.levels[level].data();
        run_filter_pass(pass);
        pass.accumulate = true;
      }
    }
  }

  const Texture& texture_;
  const SamplerState& sampler_;
  const Lookup& lookup_;
  Plan& plan_;
  uint32_t last_level_;
  uint32_t first_level_;
  uint32_t most_probes_ = 1;
  VectorList vectors_;
  VectorList blended_;  ///< Those that need the smaller level.
};

void sample_pixels(const Texture& texture, const SamplerState& sampler, const Lookup& lookup) {
  Sampling(texture, sampler, lookup, per_thread<Plan>()).sample();
}

}  // namespace
}  // namespace ropsim::raster::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace ropsim::raster {

HWY_EXPORT(sample_pixels);

void sample_texture(const Texture& texture, const SamplerState& sampler, const Lookup& lookup) {
  HWY_DYNAMIC_DISPATCH(sample_pixels)(texture, sampler, lookup);
}

void sample_texture(const Texture& texture, const SamplerState& sampler,
                    const CoordinateView& coordinates, size_t pixels, ColorRows& color) {
  sample_texture(
      texture, sampler,
      {pixels, coordinates, {color[0].data(), color[1].data(), color[2].data(), color[3].data()}});
}

}  // namespace ropsim::raster
#endif
