#include "ropsim/d3d9/pixel_state.h"

#include <fmt/format.h>

#include <algorithm>

#include "ropsim/d3d9/fixed_vertex.h"
#include "ropsim/d3d9/shader_binding.h"
#include "ropsim/d3d9/shader_code.h"

namespace ropsim::d3d9 {
namespace {

using namespace raster;

float as_float(uint32_t bits) { return std::bit_cast<float>(bits); }

bool reads_texture(const Combiner& combiner) {
  const auto is_texture = [&](size_t arg) {
    return (combiner.args[arg] & kArgSelectMask) == kArgTexture;
  };
  switch (combiner.op) {
    case kOpDisable:
      return false;
    case kOpSelectArg1:
      return is_texture(1);
    case kOpSelectArg2:
      return is_texture(2);
    case kOpBlendTextureAlpha:
    case kOpBlendTextureAlphaPm:
    case kOpBumpEnvMap:
    case kOpBumpEnvMapLuminance:
    case kOpPremodulate:
      return true;
    case kOpMultiplyAdd:
    case kOpLerp:
      return is_texture(0) || is_texture(1) || is_texture(2);
    default:
      return is_texture(1) || is_texture(2);
  }
}

/// Drivers take such values too. The rasteriser does what the message says.
void warn_if(Context& context, bool is_unknown, const char* what, const char* stand_in) {
  if (is_unknown)
    context.warn(fmt::format("a texture stage's unknown {} acts as {}", what, stand_in));
}

void report_unknown_values(Context& context, const raster::SamplerState& sampler) {
  warn_if(context, std::max(sampler.mag_filter, sampler.min_filter) > kFilterAnisotropic, "filter",
          "LINEAR");
  warn_if(context, std::ranges::max(sampler.address) > kAddressMirrorOnce, "address mode", "WRAP");
}

raster::SamplerState sampler_of(const std::array<uint32_t, kSamplerStateCount>& values,
                                const d3d9::Texture& texture) {
  return {.address = {values[kSampAddressU], values[kSampAddressV], values[kSampAddressW]},
          .border_color = values[kSampBorderColor],
          .mag_filter = values[kSampMagFilter],
          .min_filter = values[kSampMinFilter],
          .mip_filter = values[kSampMipFilter],
          .lod_bias = as_float(values[kSampMipMapLodBias]),
          .max_mip_level = values[kSampMaxMipLevel],
          .texture_lod = texture.lod(),
          .max_anisotropy = values[kSampMaxAnisotropy],
          .srgb = (values[kSampSrgbTexture] & 1) != 0,
          .fetch4 = values[kSampFetch4] != 0 && values[kSampMagFilter] <= kFilterPoint};
}

TextureStage stage_of(const DeviceState& state, uint32_t index) {
  const auto& values = state.stages[index];
  TextureStage stage;
  stage.color = {values[kTssColorOp],
                 {values[kTssColorArg0], values[kTssColorArg1], values[kTssColorArg2]}};
  stage.alpha = {values[kTssAlphaOp],
                 {values[kTssAlphaArg0], values[kTssAlphaArg1], values[kTssAlphaArg2]}};
  stage.result = values[kTssResultArg];
  stage.constant = values[kTssConstant];
  for (size_t i = 0; i < 4; ++i) stage.bump_matrix[i] = as_float(values[kTssBumpEnvMat00 + i]);
  stage.bump_luminance_scale = as_float(values[kTssBumpEnvLScale]);
  stage.bump_luminance_offset = as_float(values[kTssBumpEnvLOffset]);
  stage.projected = (values[kTssTextureTransformFlags] & kTransformProjected) != 0;
  stage.wrap = state.render[kRsWrap0 + values[kTssTexCoordIndex] % kMaxStages];
  return stage;
}

FogState fog_of(const DeviceState& state) {
  const Matrix& projection = state.transform(kTransformProjection);
  const Vec4 last_column{projection[0][3], projection[1][3], projection[2][3], projection[3][3]};
  return {.enable = state.is_on(kRsFogEnable),
          .color = state.render[kRsFogColor],
          .table_mode = state.render[kRsFogTableMode],
          .table_uses_w = last_column != Vec4{0, 0, 0, 1},
          .start = state.real(kRsFogStart),
          .end = state.real(kRsFogEnd),
          .density = state.real(kRsFogDensity)};
}

}  // namespace

FixedFunctionState fixed_function_state(Context& context, const DeviceState& state,
                                        const Palette* palette) {
  FixedFunctionState result;
  bool is_premodulated = false;
  for (uint32_t index = 0; index < kMaxStages; ++index) {
    TextureStage& stage = result.stages[index] = stage_of(state, index);
    if (stage.color.op == kOpDisable) break;
    // An unread texture is left out: it may be the render target, whose read would flush.
    d3d9::Texture* texture = state.textures[index].get();
    if (texture != nullptr &&
        (is_premodulated || reads_texture(stage.color) || reads_texture(stage.alpha))) {
      stage.texture = texture->sampled(palette);
      stage.sampler = sampler_of(state.samplers[index], *texture);
      if (stage.texture) texture->report_unfilled(stage.sampler);
    }
    is_premodulated = stage.color.op == kOpPremodulate || stage.alpha.op == kOpPremodulate;
    warn_if(context, std::max(stage.color.op, stage.alpha.op) > kOpLerp, "operation", "DISABLE");
    if (stage.texture) report_unknown_values(context, stage.sampler);
  }
  result.texture_factor = state.render[kRsTextureFactor];
  result.specular_enable = state.is_on(kRsSpecularEnable);
  result.fog = fog_of(state);
  return result;
}

shader::SamplerBindings bind_samplers(const DeviceState& state, uint16_t used, uint32_t first,
                                      const Palette* palette) {
  shader::SamplerBindings bindings;
  for (uint32_t left = used; left != 0; left &= left - 1) {
    const uint32_t index = std::countr_zero(left);
    d3d9::Texture* texture = state.textures[first + index].get();
    if (texture == nullptr) continue;
    bindings[index] = {texture->sampled(palette),
                       sampler_of(state.samplers[first + index], *texture)};
    report_unknown_values(texture->context(), bindings[index].state);
    if (bindings[index].texture) texture->report_unfilled(bindings[index].state);
  }
  return bindings;
}

std::shared_ptr<const shader::PixelShader> bind_pixel_shader(const DeviceState& state,
                                                             uint64_t outputs,
                                                             const Palette* palette,
                                                             const Scale& scale) {
  shader::Shader& code = *state.pixel_shader->code->decoded;
  shader::BumpValues bump{};
  uint8_t projected = 0;
  for (uint32_t index = 0; index < kMaxStages && code.version().is_ps_1(); ++index) {
    const TextureStage stage = stage_of(state, index);
    float* const values =
        std::ranges::copy(stage.bump_matrix, &bump[shader::kBumpValues * index]).out;
    values[0] = stage.bump_luminance_scale;
    values[1] = stage.bump_luminance_offset;
    if (stage.projected && code.version().has_texture_registers()) projected |= 1U << index;
  }
  shader::WrapStates wraps;
  std::copy_n(&state.render[kRsWrap0], kMaxStages, wraps.begin());
  std::copy_n(&state.render[kRsWrap8], kMaxStages, wraps.begin() + kMaxStages);
  return std::make_shared<shader::PixelShader>(
      code,
      shader::BoundProgram(code, outputs, state.pixel_constants,
                           bind_samplers(state, code.samplers_for(outputs), 0, palette), bump,
                           projected),
      fog_of(state), wraps,
      shader::PixelPitch{static_cast<float>(1 / scale.x.factor()),
                         static_cast<float>(1 / scale.y.factor())});
}

RasterState raster_state(const DeviceState& state, const ViewportTransform& viewport) {
  return {.scissor = state.drawable_area(),
          .cull_mode = state.render[kRsCullMode],
          .fill_mode = state.render[kRsFillMode],
          .fill_point_size = clamp_point_size(state, state.real(kRsPointSize)),
          .last_pixel = state.is_on(kRsLastPixel),
          .point_sprites = state.is_on(kRsPointSpriteEnable),
          .depth_bias = state.real(kRsDepthBias),
          .slope_scale_depth_bias = state.real(kRsSlopeScaleDepthBias),
          .min_depth = viewport.min_z,
          .max_depth = viewport.max_z};
}

}  // namespace ropsim::d3d9
