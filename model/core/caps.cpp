#include "ropsim/core/caps.h"

#include <array>

namespace ropsim {
namespace {

struct NamedViolation {
  std::string_view name;
  std::string_view text;
};

// Generated from model/core/registers.toml by `./run generate`.
// clang-format off
constexpr std::array<NamedViolation, kViolationCount> kViolations = {{
    {"alpha_cmp", "AlphaCmpCaps (caps.alpha_cmp) lacks the draw's ALPHAFUNC: every pixel passes the alpha test"},
    {"z_cmp", "ZCmpCaps (caps.z_cmp) lacks the draw's ZFUNC: every pixel passes the depth test"},
    {"src_blend", "SrcBlendCaps (caps.src_blend) lacks the draw's source factor, or it is SRCCOLOR2 or its inverse without caps.dual_source_blend or a second colour: ZERO is used"},
    {"dest_blend", "DestBlendCaps (caps.dest_blend) lacks the draw's destination factor, or it is SRCCOLOR2 or its inverse without caps.dual_source_blend or a second colour: ZERO is used"},
    {"blend_op", "PrimitiveMiscCaps lacks BLENDOP (caps.blend_op): ADD is used"},
    {"separate_alpha", "PrimitiveMiscCaps lacks SEPARATEALPHABLEND (caps.separate_alpha_blend): alpha uses the colour factors and operation"},
    {"stencil", "StencilCaps (caps.stencil) lacks what the draw uses: a missing operation is KEEP, and without TWOSIDED both faces take the clockwise states"},
    {"post_blend_srgb", "PrimitiveMiscCaps lacks POSTBLENDSRGBCONVERT (caps.post_blend_srgb_convert): the source is encoded before the blend"},
    {"srgb_write", "FormatCaps lacks SRGBWRITE (caps.srgb_write): colours are stored without encoding"},
    {"float_blend", "the float target cannot be blended (FP32 needs caps.float32_blend, and FP16 caps.float16_blend): the source is stored unblended"},
    {"samples", "MaxSamples (caps.max_samples) is below the surface's count: only its first samples are kept"},
    {"alpha_to_coverage", "FeatureCaps lacks alpha to coverage (caps.alpha_to_coverage): the alpha test applies instead"},
    {"depth_bounds", "FeatureCaps lacks depth bounds (caps.depth_bounds): every sample lies within them"},
    {"render_targets", "NumSimultaneousRTs (caps.render_targets) is too low for a bound render target: it is not written"},
    {"mrt_bit_depths", "FeatureCaps lacks MRTINDEPENDENTBITDEPTHS (caps.mrt_independent_bit_depths): a render target whose pixels differ in size from target 0's is not written"},
    {"independent_write_masks", "FeatureCaps lacks INDEPENDENTWRITEMASKS (caps.independent_write_masks): every render target takes COLORWRITEENABLE"},
    {"mrt_blending", "FeatureCaps lacks MRTPOSTPIXELSHADERBLENDING (caps.mrt_blending): render targets 1 to 3 are stored unblended"},
}};
// clang-format on
// End of the generated part.

}  // namespace

std::string_view name_of(Violation violation) {
  return kViolations[static_cast<size_t>(violation)].name;
}

std::string_view describe(Violation violation) {
  return kViolations[static_cast<size_t>(violation)].text;
}

}  // namespace ropsim
