#include "ropsim/core/registers.h"

#include <algorithm>

namespace ropsim {
namespace {

using enum Access;
using enum Reg;

// clang-format off
constexpr RegisterInfo kRegisters[] = {
    {kZEnable, "ZENABLE", kFlag, 1, 0, "Depth test and depth writes"},
    {kZWriteEnable, "ZWRITEENABLE", kFlag, 1, 1, "Depth writes"},
    {kAlphaTestEnable, "ALPHATESTENABLE", kFlag, 1, 0, "Alpha test"},
    {kSrcBlend, "SRCBLEND", kEnum, 5, 2, "Source factor", kBlendFactorNames},
    {kDestBlend, "DESTBLEND", kEnum, 5, 1, "Destination factor", kBlendFactorNames},
    {kZFunc, "ZFUNC", kEnum, 4, 4, "New depth against stored depth", kCompareNames},
    {kAlphaRef, "ALPHAREF", kBits, 8, 0, "Alpha test reference"},
    {kAlphaFunc, "ALPHAFUNC", kEnum, 4, 8, "Source alpha against the reference", kCompareNames},
    {kDitherEnable, "DITHERENABLE", kFlag, 1, 0, "Ordered dither"},
    {kAlphaBlendEnable, "ALPHABLENDENABLE", kFlag, 1, 0, "Blending"},
    {kStencilEnable, "STENCILENABLE", kFlag, 1, 0, "Stencil test and writes"},
    {kStencilFail, "STENCILFAIL", kEnum, 4, 1, "When the stencil test fails", kStencilOpNames},
    {kStencilZFail, "STENCILZFAIL", kEnum, 4, 1, "When only the depth test fails", kStencilOpNames},
    {kStencilPass, "STENCILPASS", kEnum, 4, 1, "When both tests pass", kStencilOpNames},
    {kStencilFunc, "STENCILFUNC", kEnum, 4, 8, "Reference against stored stencil", kCompareNames},
    {kStencilRef, "STENCILREF", kBits, 8, 0, "Stencil reference"},
    {kStencilMask, "STENCILMASK", kBits, 8, 0xFF, "Bits that are compared"},
    {kStencilWriteMask, "STENCILWRITEMASK", kBits, 8, 0xFF, "Bits that are written"},
    {kColorWriteEnable, "COLORWRITEENABLE", kBits, 4, 0xF, "Red 1, green 2, blue 4, alpha 8"},
    {kBlendOp, "BLENDOP", kEnum, 3, 1, "Blend operation", kBlendOpNames},
    {kTwoSidedStencilMode, "TWOSIDEDSTENCILMODE", kFlag, 1, 0, "Back faces take the CCW states"},
    {kCcwStencilFail, "CCW_STENCILFAIL", kEnum, 4, 1, "STENCILFAIL of back faces", kStencilOpNames},
    {kCcwStencilZFail, "CCW_STENCILZFAIL", kEnum, 4, 1, "STENCILZFAIL of back faces", kStencilOpNames},
    {kCcwStencilPass, "CCW_STENCILPASS", kEnum, 4, 1, "STENCILPASS of back faces", kStencilOpNames},
    {kCcwStencilFunc, "CCW_STENCILFUNC", kEnum, 4, 8, "STENCILFUNC of back faces", kCompareNames},
    {kBlendFactor, "BLENDFACTOR", kBits, 32, 0xFFFFFFFF, "Constant factor, AARRGGBB"},
    {kSrgbWriteEnable, "SRGBWRITEENABLE", kFlag, 1, 0, "sRGB encoding"},
    {kSeparateAlphaBlendEnable, "SEPARATEALPHABLENDENABLE", kFlag, 1, 0, "Alpha takes the next three"},
    {kSrcBlendAlpha, "SRCBLENDALPHA", kEnum, 5, 2, "Source factor of alpha", kBlendFactorNames},
    {kDestBlendAlpha, "DESTBLENDALPHA", kEnum, 5, 1, "Destination factor of alpha", kBlendFactorNames},
    {kBlendOpAlpha, "BLENDOPALPHA", kEnum, 3, 1, "Blend operation of alpha", kBlendOpNames},
    {kColorBase, "COLOR_BASE", kBits, 20, 0, "Address of the render target, in 4 KiB pages"},
    {kColorPitch, "COLOR_PITCH", kBits, 10, 0, "Width of the render target, in 16-pixel blocks"},
    {kColorFormat, "COLOR_FORMAT", kEnum, 5, 0, "Format of the render target; any other code is none"},
    {kDepthBase, "DEPTH_BASE", kBits, 20, 0, "Address of the depth surface, in 4 KiB pages"},
    {kDepthPitch, "DEPTH_PITCH", kBits, 10, 0, "Width of the depth surface, in 16-pixel blocks"},
    {kDepthFormat, "DEPTH_FORMAT", kEnum, 5, 0, "Format of the depth surface; any other code is none"},
    {kBegin, "BEGIN", kBits, 11, 0, "Opens a draw (0) or a clear: colour 1, depth 2, stencil 4, its value in 10:3"},
    {kMissLatency, "MISS_LATENCY", kBits, 16, 0xFFFF, "Age in cycles from which waiting for a miss counts as back-pressure"},
    {kFlush, "FLUSH", kTrigger, 1, 0, "Any write drains the pipe, then writes back and empties both caches"},
    {kBusy, "BUSY", kReadOnly, 1, 0, "Quads are in flight, or a flush is under way"},
    {kViolations, "VIOLATIONS", kWriteClear, 10, 0, "Sticky: a draw asked for a missing cap"},
    {kBusError, "BUS_ERROR", kWriteClear, 1, 0, "Sticky: memory answered with an error"},
    {kAlphaCmpCaps, "AlphaCmpCaps", kReadOnly, 8, Caps{}.alpha_cmp, "D3DPCMPCAPS bits"},
    {kZCmpCaps, "ZCmpCaps", kReadOnly, 8, Caps{}.z_cmp, "D3DPCMPCAPS bits"},
    {kSrcBlendCaps, "SrcBlendCaps", kReadOnly, 14, Caps{}.src_blend, "D3DPBLENDCAPS bits"},
    {kDestBlendCaps, "DestBlendCaps", kReadOnly, 14, Caps{}.dest_blend, "D3DPBLENDCAPS bits"},
    {kStencilCaps, "StencilCaps", kReadOnly, 9, Caps{}.stencil, "D3DSTENCILCAPS bits"},
    {kPrimitiveMiscCaps, "PrimitiveMiscCaps", kReadOnly, 22, Caps{}.primitive_misc, "D3DPMISCCAPS bits"},
    {kFormatCaps, "FormatCaps", kReadOnly, 2, Caps{}.format, "sRGB writes 1, 16-bit float blending 2"},
};
// clang-format on

}  // namespace

uint32_t RegisterInfo::stored(uint32_t written) const {
  const auto low = static_cast<uint32_t>(written & ((uint64_t{1} << bits) - 1));
  if (access == kFlag) return written != 0 ? 1 : 0;
  return access == kEnum && low != written ? 0 : low;
}

std::span<const RegisterInfo> register_map() { return kRegisters; }

const RegisterInfo* find_register(uint32_t index) {
  const auto index_of = [](const RegisterInfo& entry) { return static_cast<uint32_t>(entry.reg); };
  const RegisterInfo* found =
      std::partition_point(std::begin(kRegisters), std::end(kRegisters),
                           [&](const RegisterInfo& entry) { return index_of(entry) < index; });
  return found != std::end(kRegisters) && index_of(*found) == index ? found : nullptr;
}

const RegisterInfo* find_register(std::string_view name) {
  for (const RegisterInfo& entry : kRegisters) {
    if (equal_ignoring_case(entry.name, name)) return &entry;
  }
  return nullptr;
}

uint32_t caps_register(const Caps& caps, Reg reg) {
  switch (reg) {
    case kAlphaCmpCaps:
      return caps.alpha_cmp;
    case kZCmpCaps:
      return caps.z_cmp;
    case kSrcBlendCaps:
      return caps.src_blend;
    case kDestBlendCaps:
      return caps.dest_blend;
    case kStencilCaps:
      return caps.stencil;
    case kPrimitiveMiscCaps:
      return caps.primitive_misc;
    case kFormatCaps:
      return caps.format;
    default:
      return 0;
  }
}

RegisterFile::RegisterFile() {
  for (const RegisterInfo& entry : kRegisters) {
    if (entry.holds_state()) write(entry.reg, entry.reset);
  }
}

}  // namespace ropsim
