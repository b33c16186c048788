#include "ropsim/core/pipe_state.h"

#include <algorithm>

namespace ropsim {
namespace {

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

void set_write_mask(ColorState& color, uint32_t d3d_mask) {
  constexpr std::array<uint32_t, 4> kD3dBit = {4, 2, 1, 8};
  const FormatInfo& format = info(color.format);
  for (size_t channel = 0; channel < 4; ++channel) {
    if ((d3d_mask & kD3dBit[channel]) == 0 || format.channels[channel].bits == 0) continue;
    color.write_mask |= 1U << channel;
    color.pixel_strobes |= strobes_of(format.channels[channel]) | strobes_of(format.padding);
  }
}

bool needs_destination(const ColorState& color) {
  const FormatInfo& format = info(color.format);
  const bool writes_rgb = (color.write_mask & ~(1U << kAlpha)) != 0;
  const bool writes_alpha = (color.write_mask >> kAlpha) != 0;
  // A stored NaN passes through even a zero factor, so a float blend always reads.
  return color.accesses() &&
         ((color.blend && format.is_float()) || needs_merge(format, color.write_mask) ||
          (writes_rgb && uses_destination(color.rgb, false, format.has_alpha())) ||
          (writes_alpha && uses_destination(color.alpha, true, true)));
}

class Resolver {
 public:
  Resolver(const RegisterFile& registers, const Caps& caps) : registers_(registers), caps_(caps) {}

  PipeState resolve() {
    bind_surfaces();
    if (begins(kBeginResolve)) {
      decode_resolve();
    } else if (begins(kClearAll)) {
      decode_clear();
    } else {
      decode_draw();
    }
    if (!state_.is_draw()) state_.violations = 0;
    state_.enabled_samples = 0;
    for (uint32_t sample = 0; sample < state_.samples; ++sample) {
      if ((state_.sample_mask >> sample & 1) != 0) state_.enabled_samples |= 15U << 4 * sample;
    }
    return state_;
  }

 private:
  bool is_on(Reg reg) const { return registers_[reg] != 0; }
  bool begins(uint32_t what) const { return (registers_[Reg::kBegin] & what) != 0; }

  void violate(Violation violation) { state_.violations |= violation_bit(violation); }

  /// Whether `caps` has the bit; if not, that is a violation.
  bool require(uint32_t caps, uint32_t bit, Violation violation) {
    if ((caps & bit) == 0) violate(violation);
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

  SurfaceLayout layout_in(Reg base, Reg pitch, Format format) const {
    return {registers_[base] * kPageBytes, registers_[pitch], info(format).bytes, state_.samples};
  }

  ColorState bound_target(uint32_t n) const {
    const TargetRegisters& target = kTargetRegisters[n];
    ColorState color;
    color.format = format_in(target.format, false);
    color.layout = layout_in(target.base, target.pitch, color.format);
    color.precision = source_precision(color.format, is_on(Reg::kSrgbWriteEnable));
    return color;
  }

  void bind_surfaces() {
    state_.quad_samples = 1U << registers_[Reg::kSamplesLog2];
    state_.samples = std::min<uint32_t>(state_.quad_samples, caps_.max_samples);
    state_.color = bound_target(0);
    DepthStencilState& depth = state_.depth;
    depth.format = format_in(Reg::kDepthFormat, true);
    depth.layout = layout_in(Reg::kDepthBase, Reg::kDepthPitch, depth.format);
  }

  void decode_resolve() {
    const bool copies = begins(kBeginFirstSample) || state_.samples == 1;
    state_.resolve = copies ? ResolveMode::kFirstSample : ResolveMode::kMean;
    ColorState& source = state_.color;
    source.precision = info(source.format).precision;
    ColorState& destination = state_.target(1) = source;
    destination.layout.base = registers_[Reg::kResolveBase] * kPageBytes;
    destination.layout.samples = 1;
    set_write_mask(destination, 0xF);
    source.reads = destination.accesses();
  }

  void decode_clear() {
    state_.is_clear = true;
    DepthStencilState& depth = state_.depth;
    depth.depth_write = begins(kClearDepth) && depth.format != Format::kNull;
    depth.stencil = begins(kClearStencil) && info(depth.format).has_stencil && caps_.stencil != 0;
    if (depth.stencil) {
      depth.faces[0].pass = depth.faces[1].pass = StencilOp::kReplace;
      depth.stencil_reference = registers_[Reg::kBegin] >> kClearStencilValueShift;
    }
    set_write_mask(state_.color, begins(kClearColor) ? 0xF : 0);
    resolve_srgb(state_.color);
  }

  void decode_draw() {
    state_.shader_depth = begins(kBeginShaderDepth);
    state_.shader_kills = begins(kBeginShaderKills);
    if (state_.samples < state_.quad_samples) violate(Violation::kSamples);
    if (state_.samples > 1) state_.sample_mask = registers_[Reg::kMultisampleMask];
    resolve_alpha_test();
    resolve_depth();
    resolve_stencil();
    resolve_depth_bounds();
    ColorState& color = state_.color;
    set_write_mask(color, registers_[Reg::kColorWriteEnable]);
    resolve_blend(color);
    resolve_srgb(color);
    color.dither = is_on(Reg::kDitherEnable) && info(color.format).supports_dither();
    color.reads = needs_destination(color);
    state_.dual_source = color.accesses() && color.uses_second_source();
    if (begins(kBeginDualSource)) return;
    for (uint32_t n = 1; n < kMaxColorOutputs; ++n) state_.target(n) = further_target(n);
  }

  /// No target at all, unless it is written.
  ColorState further_target(uint32_t n) {
    ColorState color = bound_target(n);
    uint32_t mask = registers_[kTargetRegisters[n].write_enable];
    if (color.format == Format::kNull || mask == 0) return {};
    if (n >= caps_.render_targets) {
      violate(Violation::kRenderTargets);
      return {};
    }
    const uint32_t first_bytes = state_.color.layout.pixel_bytes;
    if (first_bytes != 0 && first_bytes != color.layout.pixel_bytes &&
        !require(caps_.features, kFeatureMrtBitDepths, Violation::kMrtBitDepths)) {
      return {};
    }
    if (mask != registers_[Reg::kColorWriteEnable] &&
        !require(caps_.features, kFeatureIndependentWriteMasks,
                 Violation::kIndependentWriteMasks)) {
      mask = registers_[Reg::kColorWriteEnable];
    }
    set_write_mask(color, mask);
    if (!color.accesses()) return {};
    if (is_on(Reg::kAlphaBlendEnable) &&
        require(caps_.features, kFeatureMrtBlending, Violation::kMrtBlending)) {
      resolve_blend(color);
    }
    resolve_srgb(color);
    color.reads = needs_destination(color);
    return color;
  }

  void resolve_alpha_test() {
    AlphaTestState& test = state_.alpha_test;
    test.precision = state_.color.precision;
    test.unorm_bits = std::max<uint8_t>(8, info(state_.color.format).channels[kRed].bits);
    test.reference = registers_[Reg::kAlphaRef];
    if (is_on(Reg::kAlphaToCoverage) && state_.samples > 1 &&
        require(caps_.features, kFeatureAlphaToCoverage, Violation::kAlphaToCoverage)) {
      test.coverage_samples = state_.samples;
      return;
    }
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

  void resolve_depth_bounds() {
    DepthStencilState& depth = state_.depth;
    if (depth.format == Format::kNull || !is_on(Reg::kDepthBounds)) return;
    if (!require(caps_.features, kFeatureDepthBounds, Violation::kDepthBounds)) return;
    depth.bounds = depth.reads = true;
    depth.bounds_min = registers_[Reg::kDepthBoundsMin];
    depth.bounds_max = registers_[Reg::kDepthBoundsMax];
  }

  BlendFactor factor_in(Reg reg, uint32_t caps, Violation violation) {
    const BlendFactor factor = enum_or(reg, BlendFactor::kZero);
    const bool is_there =
        factor < BlendFactor::kSrcColor2
            ? require(caps, cap_bit(factor), violation)
            : require(begins(kBeginDualSource) ? caps_.features : 0, kFeatureDualSource, violation);
    return is_there ? factor : BlendFactor::kZero;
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

  void resolve_blend(ColorState& color) {
    if (!is_on(Reg::kAlphaBlendEnable) || color.format == Format::kNull) return;
    if (info(color.format).is_float()) {
      const bool is_half = color.precision == Precision::kFloat16;
      const uint32_t cap = is_half ? kFormatFloat16Blend : kFormatFloat32Blend;
      if (!require(caps_.format, cap, Violation::kFloatBlend)) return;
    }
    color.blend = true;
    color.blend_factor = registers_[Reg::kBlendFactor];
    color.rgb = color.alpha = equation_in(Reg::kSrcBlend, Reg::kDestBlend, Reg::kBlendOp);
    if (is_on(Reg::kSeparateAlphaBlendEnable) &&
        require(caps_.primitive_misc, kMiscSeparateAlphaBlend, Violation::kSeparateAlpha)) {
      color.alpha = equation_in(Reg::kSrcBlendAlpha, Reg::kDestBlendAlpha, Reg::kBlendOpAlpha);
    }
  }

  void resolve_srgb(ColorState& color) {
    if (!is_on(Reg::kSrgbWriteEnable) || !info(color.format).supports_srgb()) return;
    if (!require(caps_.format, kFormatSrgbWrite, Violation::kSrgbWrite)) return;
    const bool after = !color.blend || require(caps_.primitive_misc, kMiscPostBlendSrgbConvert,
                                               Violation::kPostBlendSrgb);
    color.srgb = after ? SrgbMode::kEncodeAfterBlend : SrgbMode::kEncodeBeforeBlend;
  }

  const RegisterFile& registers_;
  const Caps& caps_;
  PipeState state_;
};

}  // namespace

uint32_t PipeState::target_mask() const {
  uint32_t mask = 0;
  for (uint32_t n = 0; n < kMaxColorOutputs; ++n) mask |= target(n).accesses() ? 1U << n : 0;
  return std::max(mask, 1U);
}

PipeState PipeState::for_target(uint32_t n) const {
  PipeState state = *this;
  state.color = target(n);
  return state;
}

PipeState resolve_state(const RegisterFile& registers, const Caps& caps) {
  return Resolver(registers, caps).resolve();
}

}  // namespace ropsim
