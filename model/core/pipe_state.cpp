#include "ropsim/core/pipe_state.h"

#include <fmt/core.h>

#include <algorithm>

namespace ropsim {
namespace {

bool is_min_or_max(BlendOp op) { return op == BlendOp::kMin || op == BlendOp::kMax; }

bool uses_destination(const BlendEquation& equation, bool is_alpha, bool target_has_alpha) {
  if (equation.destination != BlendFactor::kZero) return true;
  switch (equation.source) {
    case BlendFactor::kDestColor:
    case BlendFactor::kInvDestColor:
      return true;
    case BlendFactor::kDestAlpha:
    case BlendFactor::kInvDestAlpha:
      return target_has_alpha;
    case BlendFactor::kSrcAlphaSat:
      return target_has_alpha && !is_alpha;
    default:
      return false;
  }
}

/// Whether the channels that are not written share a byte with those that are.
bool needs_merge(const FormatInfo& format, uint8_t write_mask) {
  const bool packed = format.channels[kRed].bits % 8 != 0;
  for (size_t channel = 0; channel < 4; ++channel) {
    if (format.channels[channel].bits != 0 && (write_mask >> channel & 1) == 0) return packed;
  }
  return false;
}

uint16_t strobes_of(BitField field) {
  if (field.bits == 0) return 0;
  return static_cast<uint16_t>((2U << (field.shift + field.bits - 1) / 8) -
                               (1U << field.shift / 8));
}

class Resolver {
 public:
  Resolver(const RegisterFile& registers, const Caps& caps) : registers_(registers), caps_(caps) {}

  PipeState resolve() {
    state_.is_clear = clears(kClearAll);
    bind_surfaces();
    if (state_.is_clear) {
      resolve_clear();
    } else {
      resolve_alpha_test();
      resolve_depth();
      resolve_stencil();
      resolve_write_mask(registers_[Reg::kColorWriteEnable]);
      resolve_blend();
      state_.color.dither =
          is_on(Reg::kDitherEnable) && info(state_.color.format).supports_dither();
    }
    resolve_srgb();
    resolve_color_reads();
    if (state_.is_clear) state_.violations = 0;
    return state_;
  }

 private:
  bool is_on(Reg reg) const { return registers_[reg] != 0; }
  bool clears(uint32_t what) const { return (registers_[Reg::kBegin] & what) != 0; }

  /// Whether `caps` has the bit; if not, that is a violation.
  bool require(uint32_t caps, uint32_t bit, Violation violation) {
    if ((caps & bit) == 0) state_.violations |= violation_bit(violation);
    return (caps & bit) != 0;
  }

  template <typename Enum>
  Enum enum_or(Reg reg, Enum if_invalid) const {
    const uint32_t value = registers_[reg];
    return name_of(info(reg).values, value).empty() ? if_invalid : static_cast<Enum>(value);
  }

  Format format_in(Reg reg, bool depth) const {
    const uint32_t code = registers_[reg];
    const bool valid = code < all_formats().size() && all_formats()[code].is_depth() == depth;
    return valid ? static_cast<Format>(code) : Format::kNull;
  }

  void bind_surfaces() {
    ColorState& color = state_.color;
    color.format = format_in(Reg::kColorFormat, false);
    color.layout = {registers_[Reg::kColorBase] * kPageBytes, registers_[Reg::kColorPitch],
                    info(color.format).bytes};
    color.precision = source_precision(color.format, is_on(Reg::kSrgbWriteEnable));
    DepthStencilState& depth = state_.depth;
    depth.format = format_in(Reg::kDepthFormat, true);
    depth.layout = {registers_[Reg::kDepthBase] * kPageBytes, registers_[Reg::kDepthPitch],
                    info(depth.format).bytes};
  }

  void resolve_clear() {
    DepthStencilState& depth = state_.depth;
    depth.depth_write = clears(kClearDepth) && depth.format != Format::kNull;
    depth.stencil = clears(kClearStencil) && info(depth.format).has_stencil && caps_.stencil != 0;
    if (depth.stencil) {
      depth.faces[0].pass = depth.faces[1].pass = StencilOp::kReplace;
      depth.stencil_reference = registers_[Reg::kBegin] >> kClearStencilValueShift;
    }
    resolve_write_mask(clears(kClearColor) ? 0xF : 0);
  }

  void resolve_alpha_test() {
    AlphaTestState& test = state_.alpha_test;
    test.precision = state_.color.precision;
    test.unorm_bits = std::max<uint8_t>(8, info(state_.color.format).channels[kRed].bits);
    test.reference = registers_[Reg::kAlphaRef];
    if (!is_on(Reg::kAlphaTestEnable)) return;
    const Compare func = enum_or(Reg::kAlphaFunc, Compare::kNever);
    // To Direct3D, caps of only NEVER mean that there is no alpha test.
    const uint32_t caps = caps_.alpha_cmp == cap_bit(Compare::kNever) ? 0 : caps_.alpha_cmp;
    if (require(caps, cap_bit(func), Violation::kAlphaCmp)) test.func = func;
  }

  void resolve_depth() {
    DepthStencilState& depth = state_.depth;
    if (depth.format == Format::kNull || !is_on(Reg::kZEnable)) return;
    const Compare func = enum_or(Reg::kZFunc, Compare::kNever);
    if (require(caps_.z_cmp, cap_bit(func), Violation::kZCmp)) depth.depth_func = func;
    depth.depth_write = is_on(Reg::kZWriteEnable) && depth.depth_func != Compare::kNever;
    depth.reads = depth.depth_func != Compare::kAlways && depth.depth_func != Compare::kNever;
  }

  StencilFace stencil_face(Reg func, Reg fail, Reg depth_fail, Reg pass) {
    const auto op_in = [this](Reg reg) {
      const StencilOp op = enum_or(reg, StencilOp::kKeep);
      return require(caps_.stencil, cap_bit(op), Violation::kStencil) ? op : StencilOp::kKeep;
    };
    return {enum_or(func, Compare::kNever), op_in(fail), op_in(depth_fail), op_in(pass)};
  }

  void resolve_stencil() {
    DepthStencilState& depth = state_.depth;
    if (!info(depth.format).has_stencil || !is_on(Reg::kStencilEnable)) return;
    if (!require(caps_.stencil, ~0U, Violation::kStencil)) return;
    depth.stencil = depth.reads = true;
    depth.stencil_reference = registers_[Reg::kStencilRef];
    depth.stencil_mask = registers_[Reg::kStencilMask];
    depth.stencil_write_mask = registers_[Reg::kStencilWriteMask];
    depth.faces[0] = depth.faces[1] =
        stencil_face(Reg::kStencilFunc, Reg::kStencilFail, Reg::kStencilZFail, Reg::kStencilPass);
    if (is_on(Reg::kTwoSidedStencilMode) &&
        require(caps_.stencil, kStencilTwoSided, Violation::kStencil)) {
      depth.faces[1] = stencil_face(Reg::kCcwStencilFunc, Reg::kCcwStencilFail,
                                    Reg::kCcwStencilZFail, Reg::kCcwStencilPass);
    }
  }

  void resolve_write_mask(uint32_t d3d_mask) {
    constexpr std::array<uint32_t, 4> kD3dBit = {4, 2, 1, 8};
    ColorState& color = state_.color;
    const FormatInfo& format = info(color.format);
    for (size_t channel = 0; channel < 4; ++channel) {
      if ((d3d_mask & kD3dBit[channel]) == 0 || format.channels[channel].bits == 0) continue;
      color.write_mask |= 1U << channel;
      color.pixel_strobes |= strobes_of(format.channels[channel]) | strobes_of(format.padding);
    }
  }

  BlendFactor factor_in(Reg reg, uint32_t caps, Violation violation) {
    const BlendFactor factor = enum_or(reg, BlendFactor::kZero);
    return require(caps, cap_bit(factor), violation) ? factor : BlendFactor::kZero;
  }

  BlendEquation equation_in(Reg source_reg, Reg destination_reg, Reg op_reg) {
    using enum BlendFactor;
    BlendOp op = enum_or(op_reg, BlendOp::kAdd);
    if (op != BlendOp::kAdd && !require(caps_.primitive_misc, kMiscBlendOp, Violation::kBlendOp)) {
      op = BlendOp::kAdd;
    }
    if (is_min_or_max(op)) return {kOne, kOne, op};
    const BlendFactor source = factor_in(source_reg, caps_.src_blend, Violation::kSrcBlend);
    if (source == kBothSrcAlpha) return {kSrcAlpha, kInvSrcAlpha, op};
    if (source == kBothInvSrcAlpha) return {kInvSrcAlpha, kSrcAlpha, op};
    const BlendFactor destination =
        factor_in(destination_reg, caps_.dest_blend, Violation::kDestBlend);
    if (destination == kBothSrcAlpha) return {source, kSrcAlpha, op};
    if (destination == kBothInvSrcAlpha) return {source, kInvSrcAlpha, op};
    return {source, destination, op};
  }

  void resolve_blend() {
    ColorState& color = state_.color;
    if (!is_on(Reg::kAlphaBlendEnable) || color.format == Format::kNull) return;
    if (info(color.format).is_float()) {
      const uint32_t caps = color.precision == Precision::kFloat16 ? caps_.format : 0;
      if (!require(caps, kFormatFloat16Blend, Violation::kFloatBlend)) return;
    }
    color.blend = true;
    color.blend_factor = registers_[Reg::kBlendFactor];
    color.rgb = color.alpha = equation_in(Reg::kSrcBlend, Reg::kDestBlend, Reg::kBlendOp);
    if (is_on(Reg::kSeparateAlphaBlendEnable) &&
        require(caps_.primitive_misc, kMiscSeparateAlphaBlend, Violation::kSeparateAlpha)) {
      color.alpha = equation_in(Reg::kSrcBlendAlpha, Reg::kDestBlendAlpha, Reg::kBlendOpAlpha);
    }
  }

  void resolve_srgb() {
    ColorState& color = state_.color;
    if (!is_on(Reg::kSrgbWriteEnable) || !info(color.format).supports_srgb()) return;
    if (!require(caps_.format, kFormatSrgbWrite, Violation::kSrgbWrite)) return;
    const bool after = !color.blend || require(caps_.primitive_misc, kMiscPostBlendSrgbConvert,
                                               Violation::kPostBlendSrgb);
    color.srgb = after ? SrgbMode::kEncodeAfterBlend : SrgbMode::kEncodeBeforeBlend;
  }

  void resolve_color_reads() {
    ColorState& color = state_.color;
    const FormatInfo& format = info(color.format);
    const bool writes_rgb = (color.write_mask & ~(1U << kAlpha)) != 0;
    const bool writes_alpha = (color.write_mask >> kAlpha) != 0;
    // A stored NaN passes through even a zero factor, so a float blend always reads.
    color.reads = color.accesses() &&
                  ((color.blend && format.is_float()) || needs_merge(format, color.write_mask) ||
                   (writes_rgb && uses_destination(color.rgb, false, format.has_alpha())) ||
                   (writes_alpha && uses_destination(color.alpha, true, true)));
  }

  const RegisterFile& registers_;
  const Caps& caps_;
  PipeState state_;
};

std::string describe(const BlendEquation& equation) {
  if (is_min_or_max(equation.op)) return std::string(name_of(equation.op));
  return fmt::format("{}/{} {}", name_of(equation.source), name_of(equation.destination),
                     name_of(equation.op));
}

std::string describe(const StencilFace& face) {
  return fmt::format("{} {}/{}/{}", name_of(face.func), name_of(face.fail),
                     name_of(face.depth_fail), name_of(face.pass));
}

std::string describe(const DepthStencilState& depth) {
  std::string text;
  if (depth.depth_func != Compare::kAlways || depth.depth_write) {
    text += fmt::format(", {} {}{}", info(depth.format).name, name_of(depth.depth_func),
                        depth.depth_write ? " write" : "");
  }
  if (depth.stencil) {
    const std::string front = describe(depth.faces[0]);
    const std::string back = describe(depth.faces[1]);
    text += fmt::format(", stencil {} ref {}", front, depth.stencil_reference);
    if (back != front) text += ", CCW " + back;
  }
  return text;
}

}  // namespace

PipeState resolve_state(const RegisterFile& registers, const Caps& caps) {
  return Resolver(registers, caps).resolve();
}

std::string describe(const PipeState& state) {
  const ColorState& color = state.color;
  std::string text = fmt::format("{}{}", state.is_clear ? "clear " : "", info(color.format).name);
  if (state.alpha_test.func != Compare::kAlways) {
    text += fmt::format(", alpha test {} {}", name_of(state.alpha_test.func),
                        state.alpha_test.reference);
  }
  text += describe(state.depth);
  if (color.blend) text += ", blend " + describe(color.rgb);
  if (color.alpha != color.rgb) text += ", alpha blend " + describe(color.alpha);
  if (color.srgb == SrgbMode::kEncodeAfterBlend) text += ", sRGB";
  if (color.srgb == SrgbMode::kEncodeBeforeBlend) text += ", sRGB before the blend";
  if (color.dither) text += ", dither";
  std::string written;
  bool masks_some = false;
  for (const Channel channel : {kRed, kGreen, kBlue, kAlpha}) {
    const bool is_written = (color.write_mask >> channel & 1) != 0;
    if (is_written) written += "BGRA"[channel];
    masks_some |= !is_written && info(color.format).channels[channel].bits != 0;
  }
  if (masks_some) text += written.empty() ? ", no colour write" : ", writes " + written;
  return text;
}

}  // namespace ropsim
