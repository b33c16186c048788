#include "ropsim/raster/combiner.h"

// clang-format off
#include "ropsim/raster/wide_targets.h"
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "ropsim/raster/combiner.cpp"
#include <hwy/foreach_target.h>
#include "ropsim/raster/simd-inl.h"
// clang-format on

HWY_BEFORE_NAMESPACE();
namespace ropsim::raster::HWY_NAMESPACE {
namespace {

/// One pixel's operands. The compiler drops the loads of those that a formula does not use.
struct Values {
  Floats c, a, b, alpha;
};

template <typename Formula>
HWY_INLINE void evaluate(Operands operands, size_t pixels, float* output, Formula formula) {
  HWY_UNROLL(2)
  for (size_t i = 0; i < pixels; i += kLanes) {
    const Values values{load(operands.args[0] + i), load(operands.args[1] + i),
                        load(operands.args[2] + i), load(operands.alpha + i)};
    store(saturate(formula(values)), output + i);
  }
}

void combine_rows(uint32_t op, const Operands& operands, size_t pixels, float* output) {
  const Floats one = splat(1.0F);
  const Floats half = splat(0.5F);
  const auto is = [&](auto formula) HWY_ATTR { evaluate(operands, pixels, output, formula); };
  switch (op) {
    case kOpSelectArg2:
      return is([&](const Values& v) HWY_ATTR { return v.b; });
    case kOpModulate:
      return is([&](const Values& v) HWY_ATTR { return v.a * v.b; });
    case kOpModulate2x:
      return is([&](const Values& v) HWY_ATTR { return v.a * v.b * splat(2.0F); });
    case kOpModulate4x:
      return is([&](const Values& v) HWY_ATTR { return v.a * v.b * splat(4.0F); });
    case kOpAdd:
      return is([&](const Values& v) HWY_ATTR { return v.a + v.b; });
    case kOpAddSigned:
      return is([&](const Values& v) HWY_ATTR { return v.a + v.b - half; });
    case kOpAddSigned2x:
      return is([&](const Values& v) HWY_ATTR { return (v.a + v.b - half) * splat(2.0F); });
    case kOpSubtract:
      return is([&](const Values& v) HWY_ATTR { return v.a - v.b; });
    case kOpAddSmooth:
      return is([&](const Values& v) HWY_ATTR { return v.a + v.b * (one - v.a); });
    case kOpBlendDiffuseAlpha:
    case kOpBlendTextureAlpha:
    case kOpBlendFactorAlpha:
    case kOpBlendCurrentAlpha:
      return is([&](const Values& v) HWY_ATTR { return v.a * v.alpha + v.b * (one - v.alpha); });
    case kOpBlendTextureAlphaPm:
    case kOpModulateInvAlphaAddColor:
      return is([&](const Values& v) HWY_ATTR { return v.a + v.b * (one - v.alpha); });
    case kOpModulateAlphaAddColor:
      return is([&](const Values& v) HWY_ATTR { return v.a + v.b * v.alpha; });
    case kOpModulateColorAddAlpha:
      return is([&](const Values& v) HWY_ATTR { return v.a * v.b + v.alpha; });
    case kOpModulateInvColorAddAlpha:
      return is([&](const Values& v) HWY_ATTR { return (one - v.a) * v.b + v.alpha; });
    case kOpMultiplyAdd:
      return is([&](const Values& v) HWY_ATTR { return v.c + v.a * v.b; });
    case kOpLerp:
      return is([&](const Values& v) HWY_ATTR { return v.a * v.c + v.b * (one - v.c); });
    default:
      return is([&](const Values& v) HWY_ATTR { return v.a; });
  }
}

void dot_rows(const ColorView& a, const ColorView& b, size_t pixels, float* output) {
  for (size_t i = 0; i < pixels; i += kLanes) {
    Floats sum = splat(0.0F);
    for (size_t channel = 0; channel < 3; ++channel) {
      sum = sum + (load(a[channel] + i) - splat(0.5F)) * (load(b[channel] + i) - splat(0.5F));
    }
    store(saturate(sum * splat(4.0F)), output + i);
  }
}

void add_scaled_rows(const float* base, const float* a, float a_scale, const float* b,
                     float b_scale, size_t pixels, float* output) {
  for (size_t i = 0; i < pixels; i += kLanes) {
    store(load(base + i) + (load(a + i) * splat(a_scale) + load(b + i) * splat(b_scale)),
          output + i);
  }
}

void scale_row(const float* value, float scale, float offset, size_t pixels, float* output) {
  for (size_t i = 0; i < pixels; i += kLanes) {
    store(load(value + i) * splat(scale) + splat(offset), output + i);
  }
}

void divide_rows(const float* numerator, const float* denominator, size_t pixels, float* output) {
  for (size_t i = 0; i < pixels; i += kLanes) {
    store(divide(load(numerator + i), load(denominator + i)), output + i);
  }
}

/// e^-value, for a result of at most 1, within 4 parts in a million.
HWY_INLINE Floats decay(Floats value) {
  const Floats power = clamp(value * splat(-1.44269504F), splat(-100.0F), splat(0.0F));
  const Ints whole = nearest_int(power);
  const Floats x = (power - to_float(whole)) * splat(0.69314718F);
  Floats series = splat(1.0F / 120);
  for (const float coefficient : {1.0F / 24, 1.0F / 6, 0.5F, 1.0F, 1.0F}) {
    series = series * x + splat(coefficient);
  }
  return series * hn::BitCast(kFloat, hn::ShiftLeft<23>(whole + splat(127)));
}

HWY_INLINE Floats fog_factor(const FogState& fog, Floats source) {
  const Floats thickness = source * splat(fog.density);
  switch (fog.table_mode) {
    case kFogExp:
      return decay(thickness);
    case kFogExp2:
      return decay(thickness * thickness);
    case kFogLinear:
      return divide(splat(fog.end) - source, splat(fog.end - fog.start));
    default:
      return source;
  }
}

void fog_rows(const FogState& fog, const float* source, const ColorView& color, size_t pixels,
              ColorRows& output) {
  const Color fog_color = color_from_argb(fog.color);
  const std::array tint = {fog_color.r, fog_color.g, fog_color.b};
  for (size_t i = 0; i < pixels; i += kLanes) {
    const Floats clear = saturate(fog_factor(fog, load(source + i)));
    for (size_t channel = 0; channel < 3; ++channel) {
      store(load(color[channel] + i) * clear + splat(tint[channel]) * (splat(1.0F) - clear),
            &output[channel][i]);
    }
  }
}

}  // namespace
}  // namespace ropsim::raster::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace ropsim::raster {

HWY_EXPORT(combine_rows);
HWY_EXPORT(dot_rows);
HWY_EXPORT(add_scaled_rows);
HWY_EXPORT(scale_row);
HWY_EXPORT(divide_rows);
HWY_EXPORT(fill);
HWY_EXPORT(fog_rows);

void combine(uint32_t op, const Operands& operands, size_t pixels, float* output) {
  HWY_DYNAMIC_DISPATCH(combine_rows)(op, operands, pixels, output);
}

void dot_product(const ColorView& a, const ColorView& b, size_t pixels, float* output) {
  HWY_DYNAMIC_DISPATCH(dot_rows)(a, b, pixels, output);
}

void add_scaled(const float* base, const float* a, float a_scale, const float* b, float b_scale,
                size_t pixels, float* output) {
  HWY_DYNAMIC_DISPATCH(add_scaled_rows)(base, a, a_scale, b, b_scale, pixels, output);
}

void scale_and_offset(const float* value, float scale, float offset, size_t pixels, float* output) {
  HWY_DYNAMIC_DISPATCH(scale_row)(value, scale, offset, pixels, output);
}

void divide(const float* numerator, const float* denominator, size_t pixels, float* output) {
  HWY_DYNAMIC_DISPATCH(divide_rows)(numerator, denominator, pixels, output);
}

void fill_row(float value, size_t pixels, float* output) {
  HWY_DYNAMIC_DISPATCH(fill)(pixels, output, value);
}

void apply_fog(const FogState& fog, const float* source, const ColorView& color, size_t pixels,
               ColorRows& output) {
  HWY_DYNAMIC_DISPATCH(fog_rows)(fog, source, color, pixels, output);
}

}  // namespace ropsim::raster
#endif
