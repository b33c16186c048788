#pragma once

#include <cstdint>
#include <string_view>

#include "ropsim/core/render_state.h"

namespace ropsim {

// Bits of PrimitiveMiscCaps and StencilCaps, as in d3d9caps.h.
inline constexpr uint32_t kMiscMaskZ = 0x2;
inline constexpr uint32_t kMiscColorWriteEnable = 0x80;
inline constexpr uint32_t kMiscBlendOp = 0x800;
inline constexpr uint32_t kMiscSeparateAlphaBlend = 0x20000;
inline constexpr uint32_t kMiscPostBlendSrgbConvert = 0x200000;
inline constexpr uint32_t kStencilTwoSided = 0x100;

// Bits of FormatCaps, which holds what Direct3D reports through CheckDeviceFormat.
inline constexpr uint32_t kFormatSrgbWrite = 0x1;
inline constexpr uint32_t kFormatFloat16Blend = 0x2;
inline constexpr uint32_t kFormatFloat32Blend = 0x4;  ///< Off by default. The RTL lacks it.

// Generated from model/core/registers.toml by `./run generate`.
// clang-format off
// Bits of FeatureCaps.
inline constexpr uint32_t kFeatureAlphaToCoverage = 0x1;
inline constexpr uint32_t kFeatureDepthBounds = 0x2;
inline constexpr uint32_t kFeatureDualSource = 0x4;
inline constexpr uint32_t kFeatureIndependentWriteMasks = 0x8;
inline constexpr uint32_t kFeatureMrtBitDepths = 0x10;
inline constexpr uint32_t kFeatureMrtBlending = 0x20;
inline constexpr uint32_t kAllFeatures = 0x3F;

/// What a draw can ask for in vain. Each is a bit of the VIOLATIONS register.
enum class Violation : uint8_t {
  kAlphaCmp = 0,
  kZCmp = 1,
  kSrcBlend = 2,
  kDestBlend = 3,
  kBlendOp = 4,
  kSeparateAlpha = 5,
  kStencil = 6,
  kPostBlendSrgb = 7,
  kSrgbWrite = 8,
  kFloatBlend = 9,
  kSamples = 10,
  kAlphaToCoverage = 11,
  kDepthBounds = 12,
  kRenderTargets = 13,
  kMrtBitDepths = 14,
  kIndependentWriteMasks = 15,
  kMrtBlending = 16,
};
inline constexpr uint32_t kViolationCount = 17;
// clang-format on
// End of the generated part.

/// The values of the caps registers. The default is everything that the RTL can do.
struct Caps {
  uint32_t alpha_cmp = 0xFF;
  uint32_t z_cmp = 0xFF;
  uint32_t src_blend = 0x3FFF;
  uint32_t dest_blend = 0x3FFF;
  uint32_t stencil = 0x1FF;
  uint32_t primitive_misc = kMiscMaskZ | kMiscColorWriteEnable | kMiscBlendOp |
                            kMiscSeparateAlphaBlend | kMiscPostBlendSrgbConvert;
  uint32_t format = kFormatSrgbWrite | kFormatFloat16Blend;
  uint32_t features = kAllFeatures;
  uint32_t render_targets = 4;
  uint32_t max_samples = 8;

  bool operator==(const Caps&) const = default;
};

constexpr uint32_t cap_bit(Compare func) { return 1U << (static_cast<int>(func) - 1); }
constexpr uint32_t cap_bit(StencilOp op) { return 1U << (static_cast<int>(op) - 1); }
/// One bit covers BLENDFACTOR and its inverse.
constexpr uint32_t cap_bit(BlendFactor factor) {
  return 1U << (static_cast<int>(factor) - (factor >= BlendFactor::kInvBlendFactor ? 2 : 1));
}

constexpr uint32_t violation_bit(Violation violation) { return 1U << static_cast<int>(violation); }

/// Its field of VIOLATIONS, in lower case.
std::string_view name_of(Violation violation);
/// Names the missing cap and says what happens instead.
std::string_view describe(Violation violation);

}  // namespace ropsim
