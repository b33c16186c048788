#include "ropsim/core/registers.h"

#include <algorithm>
#include <utility>

namespace ropsim {
namespace {

using enum Access;
using enum Reg;

// Generated from model/core/registers.toml by `./run generate`.
// clang-format off
constexpr RegisterInfo kRegisters[] = {
    {kZEnable, "ZENABLE", kFlag, 1, 0x0, "Depth test and depth writes"},
    {kZWriteEnable, "ZWRITEENABLE", kFlag, 1, 0x1, "Depth writes"},
    {kAlphaTestEnable, "ALPHATESTENABLE", kFlag, 1, 0x0, "Alpha test"},
    {kSrcBlend, "SRCBLEND", kEnum, 5, 0x2, "Source factor", kBlendFactorNames},
    {kDestBlend, "DESTBLEND", kEnum, 5, 0x1, "Destination factor", kBlendFactorNames},
    {kZFunc, "ZFUNC", kEnum, 4, 0x4, "New depth against stored depth", kCompareNames},
    {kAlphaRef, "ALPHAREF", kBits, 8, 0x0, "Alpha test reference"},
    {kAlphaFunc, "ALPHAFUNC", kEnum, 4, 0x8, "Source alpha against the reference", kCompareNames},
    {kDitherEnable, "DITHERENABLE", kFlag, 1, 0x0, "Ordered dither"},
    {kAlphaBlendEnable, "ALPHABLENDENABLE", kFlag, 1, 0x0, "Blending"},
    {kStencilEnable, "STENCILENABLE", kFlag, 1, 0x0, "Stencil test and writes"},
    {kStencilFail, "STENCILFAIL", kEnum, 4, 0x1, "When the stencil test fails", kStencilOpNames},
    {kStencilZFail, "STENCILZFAIL", kEnum, 4, 0x1, "When only the depth test fails", kStencilOpNames},
    {kStencilPass, "STENCILPASS", kEnum, 4, 0x1, "When both tests pass", kStencilOpNames},
    {kStencilFunc, "STENCILFUNC", kEnum, 4, 0x8, "Reference against stored stencil", kCompareNames},
    {kStencilRef, "STENCILREF", kBits, 8, 0x0, "Stencil reference"},
    {kStencilMask, "STENCILMASK", kBits, 8, 0xFF, "Bits that are compared"},
    {kStencilWriteMask, "STENCILWRITEMASK", kBits, 8, 0xFF, "Bits that are written"},
    {kMultisampleMask, "MULTISAMPLEMASK", kBits, 8, 0xFF, "Bit n lets draws reach sample n of a multisampled surface"},
    {kColorWriteEnable, "COLORWRITEENABLE", kBits, 4, 0xF, "Red 1, green 2, blue 4, alpha 8"},
    {kBlendOp, "BLENDOP", kEnum, 3, 0x1, "Blend operation", kBlendOpNames},
    {kTwoSidedStencilMode, "TWOSIDEDSTENCILMODE", kFlag, 1, 0x0, "Back faces take the CCW states"},
    {kCcwStencilFail, "CCW_STENCILFAIL", kEnum, 4, 0x1, "STENCILFAIL of back faces", kStencilOpNames},
    {kCcwStencilZFail, "CCW_STENCILZFAIL", kEnum, 4, 0x1, "STENCILZFAIL of back faces", kStencilOpNames},
    {kCcwStencilPass, "CCW_STENCILPASS", kEnum, 4, 0x1, "STENCILPASS of back faces", kStencilOpNames},
    {kCcwStencilFunc, "CCW_STENCILFUNC", kEnum, 4, 0x8, "STENCILFUNC of back faces", kCompareNames},
    {kColorWriteEnable1, "COLORWRITEENABLE1", kBits, 4, 0xF, "COLORWRITEENABLE of render target 1"},
    {kColorWriteEnable2, "COLORWRITEENABLE2", kBits, 4, 0xF, "COLORWRITEENABLE of render target 2"},
    {kColorWriteEnable3, "COLORWRITEENABLE3", kBits, 4, 0xF, "COLORWRITEENABLE of render target 3"},
    {kBlendFactor, "BLENDFACTOR", kBits, 32, 0xFFFFFFFF, "Constant factor, AARRGGBB"},
    {kSrgbWriteEnable, "SRGBWRITEENABLE", kFlag, 1, 0x0, "sRGB encoding"},
    {kSeparateAlphaBlendEnable, "SEPARATEALPHABLENDENABLE", kFlag, 1, 0x0, "Alpha takes the next three"},
    {kSrcBlendAlpha, "SRCBLENDALPHA", kEnum, 5, 0x2, "Source factor of alpha", kBlendFactorNames},
    {kDestBlendAlpha, "DESTBLENDALPHA", kEnum, 5, 0x1, "Destination factor of alpha", kBlendFactorNames},
    {kBlendOpAlpha, "BLENDOPALPHA", kEnum, 3, 0x1, "Blend operation of alpha", kBlendOpNames},
    {kColorBase, "COLOR_BASE", kBits, 20, 0x0, "Address of render target 0, in 4 KiB pages"},
    {kColorPitch, "COLOR_PITCH", kBits, 10, 0x0, "Width of render target 0, in 16-pixel blocks"},
    {kColorFormat, "COLOR_FORMAT", kEnum, 5, 0x0, "Format of render target 0; any other code is none"},
    {kDepthBase, "DEPTH_BASE", kBits, 20, 0x0, "Address of the depth surface, in 4 KiB pages"},
    {kDepthPitch, "DEPTH_PITCH", kBits, 10, 0x0, "Width of the depth surface, in 16-pixel blocks"},
    {kDepthFormat, "DEPTH_FORMAT", kEnum, 5, 0x0, "Format of the depth surface; any other code is none"},
    {kBegin, "BEGIN", kBits, 16, 0x0, "Opens a draw, a clear or a resolve"},
    {kMissLatency, "MISS_LATENCY", kBits, 16, 0xFFFF, "Age in cycles from which waiting for a miss counts as back-pressure"},
    {kSamplesLog2, "SAMPLES_LOG2", kBits, 2, 0x0, "Every bound surface has 2 to this power samples a pixel"},
    {kResolveBase, "RESOLVE_BASE", kBits, 20, 0x0, "Address of a resolve's destination, in 4 KiB pages"},
    {kAlphaToCoverage, "ALPHA_TO_COVERAGE", kFlag, 1, 0x0, "Alpha to coverage, in place of the alpha test", {}, true},
    {kDepthBounds, "DEPTH_BOUNDS", kFlag, 1, 0x0, "Depth bounds test", {}, true},
    {kDepthBoundsMin, "DEPTH_BOUNDS_MIN", kBits, 24, 0x0, "Lowest stored depth that passes, as a code of the depth format", {}, true},
    {kDepthBoundsMax, "DEPTH_BOUNDS_MAX", kBits, 24, 0xFFFFFF, "Highest stored depth that passes", {}, true},
    {kFlush, "FLUSH", kTrigger, 1, 0x0, "Any write drains the pipe, then writes back and empties both caches"},
    {kBusy, "BUSY", kReadOnly, 1, 0x0, "Quads are in flight, or a flush is under way"},
    {kViolations, "VIOLATIONS", kWriteClear, 17, 0x0, "Sticky: a draw asked for a missing cap"},
    {kBusError, "BUS_ERROR", kWriteClear, 1, 0x0, "Sticky: memory answered with an error"},
    {kAlphaCmpCaps, "AlphaCmpCaps", kReadOnly, 8, 0xFF, "D3DPCMPCAPS bits"},
    {kZCmpCaps, "ZCmpCaps", kReadOnly, 8, 0xFF, "D3DPCMPCAPS bits"},
    {kSrcBlendCaps, "SrcBlendCaps", kReadOnly, 14, 0x3FFF, "D3DPBLENDCAPS bits"},
    {kDestBlendCaps, "DestBlendCaps", kReadOnly, 14, 0x3FFF, "D3DPBLENDCAPS bits"},
    {kStencilCaps, "StencilCaps", kReadOnly, 9, 0x1FF, "D3DSTENCILCAPS bits"},
    {kPrimitiveMiscCaps, "PrimitiveMiscCaps", kReadOnly, 22, 0x220882, "D3DPMISCCAPS bits"},
    {kFormatCaps, "FormatCaps", kReadOnly, 2, 0x3, "sRGB writes 1, 16-bit float blending 2; golden and tlm also show 32-bit float blending as 4"},
    {kNumSimultaneousRts, "NumSimultaneousRTs", kReadOnly, 3, 0x4, "Render targets that a draw can write"},
    {kMaxSamples, "MaxSamples", kReadOnly, 4, 0x8, "Samples that a pixel can have"},
    {kFeatureCaps, "FeatureCaps", kReadOnly, 6, 0x3F, "Features for samples and further render targets"},
    {kColor1Base, "COLOR1_BASE", kBits, 20, 0x0, "COLOR_BASE of render target 1"},
    {kColor1Pitch, "COLOR1_PITCH", kBits, 10, 0x0, "COLOR_PITCH of render target 1"},
    {kColor1Format, "COLOR1_FORMAT", kEnum, 5, 0x0, "COLOR_FORMAT of render target 1"},
    {kColor2Base, "COLOR2_BASE", kBits, 20, 0x0, "COLOR_BASE of render target 2"},
    {kColor2Pitch, "COLOR2_PITCH", kBits, 10, 0x0, "COLOR_PITCH of render target 2"},
    {kColor2Format, "COLOR2_FORMAT", kEnum, 5, 0x0, "COLOR_FORMAT of render target 2"},
    {kColor3Base, "COLOR3_BASE", kBits, 20, 0x0, "COLOR_BASE of render target 3"},
    {kColor3Pitch, "COLOR3_PITCH", kBits, 10, 0x0, "COLOR_PITCH of render target 3"},
    {kColor3Format, "COLOR3_FORMAT", kEnum, 5, 0x0, "COLOR_FORMAT of render target 3"},
};

constexpr std::pair<Reg, uint32_t Caps::*> kCapsRegisters[] = {
    {kAlphaCmpCaps, &Caps::alpha_cmp},
    {kZCmpCaps, &Caps::z_cmp},
    {kSrcBlendCaps, &Caps::src_blend},
    {kDestBlendCaps, &Caps::dest_blend},
    {kStencilCaps, &Caps::stencil},
    {kPrimitiveMiscCaps, &Caps::primitive_misc},
    {kFormatCaps, &Caps::format},
    {kNumSimultaneousRts, &Caps::render_targets},
    {kMaxSamples, &Caps::max_samples},
    {kFeatureCaps, &Caps::features},
};
// clang-format on
// End of the generated part.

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
  for (const auto& [shown_in, member] : kCapsRegisters) {
    if (shown_in == reg) return caps.*member;
  }
  return 0;
}

RegisterFile::RegisterFile() {
  for (const RegisterInfo& entry : kRegisters) {
    if (entry.holds_state()) write(entry.reg, entry.reset);
  }
}

}  // namespace ropsim
