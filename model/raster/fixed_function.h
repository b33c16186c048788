#pragma once

#include <array>
#include <cstdint>
#include <memory>

#include "ropsim/raster/fragment_shader.h"
#include "ropsim/raster/texture.h"

// The state of the fixed-function pixel pipeline. Fields hold raw Direct3D values, so the enums
// below are plain constants. Any value is safe; docs/design/rasterizer.md says what a bad one does.
namespace ropsim::raster {

/// D3DTEXTUREOP
enum TextureOp : uint32_t {
  kOpDisable = 1,
  kOpSelectArg1,
  kOpSelectArg2,
  kOpModulate,
  kOpModulate2x,
  kOpModulate4x,
  kOpAdd,
  kOpAddSigned,
  kOpAddSigned2x,
  kOpSubtract,
  kOpAddSmooth,
  kOpBlendDiffuseAlpha,
  kOpBlendTextureAlpha,
  kOpBlendFactorAlpha,
  kOpBlendTextureAlphaPm,
  kOpBlendCurrentAlpha,
  kOpPremodulate,
  kOpModulateAlphaAddColor,
  kOpModulateColorAddAlpha,
  kOpModulateInvAlphaAddColor,
  kOpModulateInvColorAddAlpha,
  kOpBumpEnvMap,
  kOpBumpEnvMapLuminance,
  kOpDotProduct3,
  kOpMultiplyAdd,
  kOpLerp,
};

/// D3DTA_*
enum TextureArg : uint32_t {
  kArgDiffuse,
  kArgCurrent,
  kArgTexture,
  kArgFactor,
  kArgSpecular,
  kArgTemp,
  kArgConstant,
  kArgSelectMask = 0xF,
  kArgComplement = 0x10,
  kArgAlphaReplicate = 0x20,
};

/// D3DTEXTUREADDRESS
enum TextureAddress : uint32_t {
  kAddressWrap = 1,
  kAddressMirror,
  kAddressClamp,
  kAddressBorder,
  kAddressMirrorOnce,
};

/// D3DTEXTUREFILTERTYPE
enum TextureFilter : uint32_t { kFilterNone, kFilterPoint, kFilterLinear, kFilterAnisotropic };

/// D3DFOGMODE
enum FogMode : uint32_t { kFogNone, kFogExp, kFogExp2, kFogLinear };

struct SamplerState {
  std::array<uint32_t, 3> address = {kAddressWrap, kAddressWrap, kAddressWrap};  ///< U, V, W
  uint32_t border_color = 0;
  uint32_t mag_filter = kFilterPoint;
  uint32_t min_filter = kFilterPoint;
  uint32_t mip_filter = kFilterNone;
  float lod_bias = 0;
  uint32_t max_mip_level = 0;  ///< Has no effect without a mip filter.
  uint32_t texture_lod = 0;    ///< The texture's SetLOD: the largest level used, in any case.
  uint32_t max_anisotropy = 1;
  bool srgb = false;    ///< Ignored for wide textures.
  bool fetch4 = false;  ///< A texture of one channel gives four neighbours, unfiltered.
};

/// The colour half or the alpha half of a stage.
struct Combiner {
  uint32_t op = kOpDisable;
  std::array<uint32_t, 3> args = {kArgCurrent, kArgTexture, kArgCurrent};  ///< ARG0, ARG1, ARG2
};

struct TextureStage {
  Combiner color;
  Combiner alpha;
  uint32_t result = kArgCurrent;  ///< Or kArgTemp.
  uint32_t constant = 0;
  std::array<float, 4> bump_matrix{};  ///< BUMPENVMAT00, 01, 10, 11
  float bump_luminance_scale = 0;
  float bump_luminance_offset = 0;
  bool projected = false;  ///< Divides the coordinate by its fourth component at each pixel.
  uint32_t wrap = 0;       ///< The D3DRS_WRAPn of this stage's coordinate set.
  std::shared_ptr<const Texture> texture;  ///< May be null.
  SamplerState sampler;
};

struct FogState {
  bool enable = false;
  uint32_t color = 0;
  uint32_t table_mode = kFogNone;  ///< With kFogNone the factor is ScreenVertex::fog.
  bool table_uses_w = false;       ///< The distance is 1 / rhw, not z.
  float start = 0;
  float end = 1;
  float density = 1;

  /// The varying that it reads.
  uint32_t varying() const {
    if (table_mode == kFogNone || table_mode > kFogLinear) return kVaryingFog;
    return table_uses_w ? kVaryingW : kVaryingZ;
  }
};

/// The defaults are Direct3D's.
struct FixedFunctionState {
  std::array<TextureStage, kMaxStages> stages;
  uint32_t texture_factor = 0xFFFFFFFF;
  bool specular_enable = false;
  FogState fog;

  FixedFunctionState() {
    stages[0].color.op = kOpModulate;
    stages[0].alpha.op = kOpSelectArg1;
  }
};

std::shared_ptr<const FragmentShader> make_fixed_function_shader(const FixedFunctionState& state);

}  // namespace ropsim::raster
