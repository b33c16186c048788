#include "ropsim/raster/sampler.h"

#include <algorithm>

#include "ropsim/raster/level_filter.h"

// clang-format off
#include "ropsim/core/simd_targets.h"
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "ropsim/raster/sampler.cpp"
#include <hwy/foreach_target.h>
#include "ropsim/raster/simd-inl.h"
// clang-format on

HWY_BEFORE_NAMESPACE();
namespace ropsim::raster::HWY_NAMESPACE {
namespace {

constexpr uint32_t kMostProbes = 16;

/// A plan says how to sample a quad. Neighbours with equal plans are sampled together.
constexpr int32_t kPlanLevel = 0xFF;
constexpr int32_t kPlanMagnifies = 0x100;
constexpr int32_t kPlanBlendsLevels = 0x200;
constexpr int kPlanProbesShift = 16;

struct Scratch {
  std::array<Row, 3> on_face;
  std::array<Row, 2> on_quad_face;
  std::array<Row, 2> moved;
  std::array<Row, 2> level_weights;  ///< Of the larger level and the smaller, for each probe.
  // The rest have one entry a quad.
  SpanRow<int32_t> plans;
  Row squared_sizes;  ///< Of one probe, in texels of level 0.
  Row probe_counts;
  std::array<Row, 2> probe_steps;
};

struct FacePoint {
  Floats s, t, face;
};

/// Where `direction` meets the plane of the cube face that `chooser` points at.
HWY_INLINE FacePoint project_on_face(const std::array<Floats, 3>& chooser,
                                     const std::array<Floats, 3>& direction) {
  const auto& [x, y, z] = direction;
  const auto on_z = hn::And(hn::Abs(chooser[2]) >= hn::Abs(chooser[0]),
                            hn::Abs(chooser[2]) >= hn::Abs(chooser[1]));
  const auto on_y = hn::Abs(chooser[1]) >= hn::Abs(chooser[0]);
  const auto by_axis = [&](Floats for_x, Floats for_y, Floats for_z) HWY_ATTR {
    return hn::IfThenElse(on_z, for_z, hn::IfThenElse(on_y, for_y, for_x));
  };
  const auto is_negative = by_axis(chooser[0], chooser[1], chooser[2]) < splat(0.0F);
  const Floats sign = hn::IfThenElse(is_negative, splat(-1.0F), splat(1.0F));
  const Floats scale = splat(0.5F) / (by_axis(x, y, z) * sign);
  return {by_axis(hn::Neg(z) * sign, x, x * sign) * scale + splat(0.5F),
          by_axis(hn::Neg(y), z * sign, hn::Neg(y)) * scale + splat(0.5F),
          by_axis(splat(0.0F), splat(2.0F), splat(4.0F)) +
              hn::IfThenElseZero(is_negative, splat(1.0F))};
}

/// Derivatives are taken on the face of a quad's first pixel, so that they are smooth at the seams.
void project_on_cube(const CoordinateView& from, size_t pixels, Scratch& scratch) {
  for (size_t i = 0; i < pixels; i += kLanes) {
    const std::array direction = {load(from[0] + i), load(from[1] + i), load(from[2] + i)};
    const FacePoint own = project_on_face(direction, direction);
    store(own.s, &scratch.on_face[0][i]);
    store(own.t, &scratch.on_face[1][i]);
    store(own.face, &scratch.on_face[2][i]);
    const FacePoint shared =
        project_on_face({hn::Broadcast<0>(direction[0]), hn::Broadcast<0>(direction[1]),
                         hn::Broadcast<0>(direction[2])},
                        direction);
    store(shared.s, &scratch.on_quad_face[0][i]);
    store(shared.t, &scratch.on_quad_face[1][i]);
  }
}

/// Of a positive number, within 0.0002, and exact at powers of two.
HWY_INLINE Floats log2(Floats value) {
  const Ints bits = hn::BitCast(kInt, value);
  const Floats m = to_float(bits & splat(0x7FFFFF)) * splat(0x1p-23F);
  const Floats bulge = splat(0.43807F) + m * (splat(-0.23669F) + m * splat(0.08031F));
  return to_float(hn::ShiftRight<23>(bits) - splat(127)) + m + m * (splat(1.0F) - m) * bulge;
}

class Sampling {
 public:
  Sampling(const Texture& texture, const SamplerState& sampler, Scratch& scratch)
      : texture_(texture),
        sampler_(sampler),
        scratch_(scratch),
        last_level_(texture.levels().size() - 1),
        first_level_(std::min(std::max(sampler.texture_lod, has_mips() ? sampler.max_mip_level : 0),
                              last_level_)),
        most_probes_(sampler.min_filter == kFilterAnisotropic && texture.kind() == TextureKind::k2d
                         ? std::clamp(sampler.max_anisotropy, 1U, kMostProbes)
                         : 1) {
    if (!has_mips()) last_level_ = first_level_;
  }

  bool needs_plans() const {
    return first_level_ != last_level_ || most_probes_ > 1 || magnifies_flag() != 0;
  }
  int32_t fixed_plan() const { return first_level_ | 1 << kPlanProbesShift; }

  void plan(const CoordinateView& coordinates, size_t quads) const {
    // A loop of its own, so that its long chain of operations overlaps with the next quads'.
    for (size_t quad = 0; quad < quads; quad += kLanes) {
      if (texture_.kind() == TextureKind::kVolume) {
        measure<3>(coordinates, quad);
      } else {
        measure<2>(coordinates, quad);
      }
    }
    const Floats bias = clamp(splat(sampler_.lod_bias), splat(-32.0F), splat(32.0F));
    const bool small_is_magnified = most_probes_ == 1 && !(sampler_.lod_bias > 0);
    for (size_t quad = 0; quad < quads; quad += kLanes) {
      const Floats squared_size = load(&scratch_.squared_sizes[quad]);
      if (small_is_magnified && hn::AllTrue(kFloat, squared_size <= splat(1.0F))) {
        store(splat(fixed_plan() | magnifies_flag()), &scratch_.plans[quad]);
      } else {
        choose_levels(nearest_int((log2(squared_size) * splat(0.5F) + bias) * splat(256.0F)), quad);
      }
    }
  }

  void sample(int32_t plan, const CoordinateView& coordinates, size_t first_quad, size_t quads,
              ColorRows& color) const {
    const size_t first = 4 * first_quad;
    const int32_t probes = plan >> kPlanProbesShift;
    const int32_t levels = (plan & kPlanBlendsLevels) != 0 ? 2 : 1;
    LevelProbe probe{&texture_, &sampler_};
    probe.linear =
        is_linear((plan & kPlanMagnifies) != 0 ? sampler_.mag_filter : sampler_.min_filter);
    probe.pixels = 4 * quads;
    for (size_t axis = 0; axis < 3; ++axis) probe.coordinates[axis] = coordinates[axis] + first;
    for (size_t channel = 0; channel < 4; ++channel) probe.color[channel] = &color[channel][first];
    for (int32_t step = 0; step < probes; ++step) {
      for (size_t axis = 0; axis < 2 && probes > 1; ++axis) {
        probe.coordinates[axis] =
            move(coordinates[axis], axis, step - (probes - 1) / 2.0F, first, probe.pixels);
      }
      for (int32_t level = 0; level < levels; ++level) {
        probe.level = (plan & kPlanLevel) + level;
        probe.weights = probes * levels > 1 ? &scratch_.level_weights[level][first] : nullptr;
        filter_level(probe);
        probe.accumulate = true;
      }
    }
  }

 private:
  static bool is_linear(uint32_t filter) { return filter >= kFilterLinear; }
  bool has_mips() const { return sampler_.mip_filter != kFilterNone; }

  int32_t magnifies_flag() const {
    return is_linear(sampler_.min_filter) != is_linear(sampler_.mag_filter) ? kPlanMagnifies : 0;
  }

  template <size_t kAxes>
  HWY_INLINE void measure(const CoordinateView& coordinates, size_t quad) const {
    const Extent& extent = texture_.levels()[0].extent;
    const std::array sizes = {extent.width, extent.height, extent.depth};
    std::array<Floats, 3> across, down;
    Floats width = splat(0.0F), height = splat(0.0F);
    HWY_UNROLL(3)
    for (size_t axis = 0; axis < kAxes; ++axis) {
      Floats corner, right, below, opposite;
      hn::LoadInterleaved4(kFloat, coordinates[axis] + 4 * quad, corner, right, below, opposite);
      across[axis] = right - corner;
      down[axis] = below - corner;
      const Floats squared_side = splat(static_cast<float>(sizes[axis] * sizes[axis]));
      width = width + across[axis] * across[axis] * squared_side;
      height = height + down[axis] * down[axis] * squared_side;
    }
    width = clamp(width, splat(0x1p-60F), splat(0x1p60F));
    height = clamp(height, splat(0x1p-60F), splat(0x1p60F));
    const Floats longer = hn::Max(width, height);
    if (most_probes_ == 1) return store(longer, &scratch_.squared_sizes[quad]);

    // No probe is narrower than a texel, and rounding errors do not ask for a further one.
    const Floats ratio = hn::Sqrt(longer / hn::Max(hn::Min(width, height), splat(1.0F)));
    const Floats probes = clamp(hn::Floor(ratio + splat(0.99F)), splat(1.0F),
                                splat(static_cast<float>(most_probes_)));
    HWY_UNROLL(2)
    for (size_t axis = 0; axis < 2; ++axis) {
      store(hn::IfThenElse(width > height, across[axis], down[axis]) / probes,
            &scratch_.probe_steps[axis][quad]);
    }
    store(longer / (probes * probes), &scratch_.squared_sizes[quad]);
    store(probes, &scratch_.probe_counts[quad]);
  }

  /// `lod` has 8 fraction bits.
  HWY_INLINE void choose_levels(Ints lod, size_t quad) const {
    const Floats probe_count = most_probes_ > 1 ? load(&scratch_.probe_counts[quad]) : splat(1.0F);
    const Ints probes = nearest_int(probe_count);
    const bool blends = is_linear(sampler_.mip_filter);
    const Ints place =
        hn::Clamp(blends ? lod : lod + splat(127), splat(static_cast<int32_t>(256 * first_level_)),
                  splat(static_cast<int32_t>(256 * last_level_)));
    const Ints share = place & splat(blends ? 255 : 0);
    const auto magnifies = hn::And(lod < splat(1), probes == splat(1));
    store(hn::ShiftRight<8>(place) | hn::ShiftLeft<kPlanProbesShift>(probes) |
              hn::IfThenElseZero(magnifies, splat(magnifies_flag())) |
              hn::IfThenElseZero(share > splat(0), splat(kPlanBlendsLevels)),
          &scratch_.plans[quad]);
    if (most_probes_ == 1 && hn::AllTrue(kInt, share == splat(0))) return;
    const Floats smaller = to_float(share) * splat(1.0F / 256);
    const std::array weights = {(splat(1.0F) - smaller) / probe_count, smaller / probe_count};
    for (size_t level = 0; level < 2; ++level) {
      const Floats weight = weights[level];
      hn::StoreInterleaved4(weight, weight, weight, weight, kFloat,
                            &scratch_.level_weights[level][4 * quad]);
    }
  }

  const float* move(const float* from, size_t axis, float steps, size_t first,
                    size_t pixels) const {
    const hn::FixedTag<float, 4> quad;
    for (size_t i = first; i < first + pixels; i += 4) {
      const auto distance = hn::Set(quad, scratch_.probe_steps[axis][i / 4] * steps);
      hn::StoreU(hn::LoadU(quad, from + i) + distance, quad, &scratch_.moved[axis][i]);
    }
    return &scratch_.moved[axis][first];
  }

  const Texture& texture_;
  const SamplerState& sampler_;
  Scratch& scratch_;
  uint32_t last_level_;
  uint32_t first_level_;
  uint32_t most_probes_;
};

void sample_quads(const Texture& texture, const SamplerState& sampler, const CoordinateView& given,
                  size_t pixels, ColorRows& color) {
  thread_local Scratch scratch;
  CoordinateView coordinates = given;
  CoordinateView smooth = given;
  if (texture.kind() == TextureKind::kCube) {
    project_on_cube(given, pixels, scratch);
    coordinates = {scratch.on_face[0].data(), scratch.on_face[1].data(), scratch.on_face[2].data()};
    smooth = {scratch.on_quad_face[0].data(), scratch.on_quad_face[1].data()};
  }
  const Sampling sampling(texture, sampler, scratch);
  const size_t quads = pixels / 4;
  if (!sampling.needs_plans()) {
    sampling.sample(sampling.fixed_plan(), coordinates, 0, quads, color);
    return;
  }
  sampling.plan(smooth, quads);
  const int32_t* const plans = scratch.plans.data();
  for (size_t first = 0, end = 0; first < quads; first = end) {
    const int32_t plan = plans[first];
    while (end + kLanes <= quads && hn::AllTrue(kInt, load(plans + end) == splat(plan))) {
      end += kLanes;
    }
    while (end < quads && plans[end] == plan) ++end;
    sampling.sample(plan, coordinates, first, end - first, color);
  }
}

}  // namespace
}  // namespace ropsim::raster::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace ropsim::raster {

HWY_EXPORT(sample_quads);

void sample_texture(const Texture& texture, const SamplerState& sampler,
                    const CoordinateView& coordinates, size_t pixels, ColorRows& color) {
  HWY_DYNAMIC_DISPATCH(sample_quads)(texture, sampler, coordinates, pixels, color);
}

}  // namespace ropsim::raster
#endif
