#include "ropsim/core/caps.h"

#include <array>

namespace ropsim {

std::string_view describe(Violation violation) {
  static constexpr std::array<std::string_view, kViolationCount> kTexts = {
      "AlphaCmpCaps (caps.alpha_cmp) lacks the draw's ALPHAFUNC: every pixel passes the alpha test",
      "ZCmpCaps (caps.z_cmp) lacks the draw's ZFUNC: every pixel passes the depth test",
      "SrcBlendCaps (caps.src_blend) lacks the draw's source factor: ZERO is used",
      "DestBlendCaps (caps.dest_blend) lacks the draw's destination factor: ZERO is used",
      "PrimitiveMiscCaps lacks BLENDOP (caps.blend_op): ADD is used",
      "PrimitiveMiscCaps lacks SEPARATEALPHABLEND (caps.separate_alpha_blend): alpha uses the "
      "colour factors and operation",
      "StencilCaps (caps.stencil) lacks what the draw uses: a missing operation is KEEP, and "
      "without TWOSIDED both faces take the clockwise states",
      "PrimitiveMiscCaps lacks POSTBLENDSRGBCONVERT (caps.post_blend_srgb_convert): the source is "
      "encoded before the blend",
      "FormatCaps lacks SRGBWRITE (caps.srgb_write): colours are stored without encoding",
      "the float target cannot be blended (32-bit floats never, 16-bit ones only with "
      "caps.float16_blend): the source is stored unblended",
  };
  return kTexts[static_cast<size_t>(violation)];
}

}  // namespace ropsim
