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

/// The values of the caps registers. The default is everything that the unit can do.
struct Caps {
  uint32_t alpha_cmp = 0xFF;
  uint32_t z_cmp = 0xFF;
  uint32_t src_blend = 0x3FFF;
  uint32_t dest_blend = 0x3FFF;
  uint32_t stencil = 0x1FF;
  uint32_t primitive_misc = kMiscMaskZ | kMiscColorWriteEnable | kMiscBlendOp |
                            kMiscSeparateAlphaBlend | kMiscPostBlendSrgbConvert;
  uint32_t format = kFormatSrgbWrite | kFormatFloat16Blend;

  bool operator==(const Caps&) const = default;
};

constexpr uint32_t cap_bit(Compare func) { return 1U << (static_cast<int>(func) - 1); }
constexpr uint32_t cap_bit(StencilOp op) { return 1U << (static_cast<int>(op) - 1); }
/// One bit covers BLENDFACTOR and its inverse.
constexpr uint32_t cap_bit(BlendFactor factor) {
  return 1U << (static_cast<int>(factor) - (factor >= BlendFactor::kInvBlendFactor ? 2 : 1));
}

/// What a draw can ask for in vain. Each is a bit of the VIOLATIONS register.
enum class Violation : uint8_t {
  kAlphaCmp,
  kZCmp,
  kSrcBlend,
  kDestBlend,
  kBlendOp,
  kSeparateAlpha,
  kStencil,
  kPostBlendSrgb,
  kSrgbWrite,
  kFloatBlend,
};
inline constexpr uint32_t kViolationCount = 10;

constexpr uint32_t violation_bit(Violation violation) { return 1U << static_cast<int>(violation); }

/// Names the missing cap and says what happens instead.
std::string_view describe(Violation violation);

}  // namespace ropsim
