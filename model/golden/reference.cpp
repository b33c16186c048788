#include "ropsim/golden/reference.h"

#include <bit>

#include "ropsim/core/srgb.h"
#include "ropsim/golden/reference_float.h"

namespace ropsim::reference {
namespace {

uint8_t apply(StencilOp op, uint8_t stored, uint8_t reference) {
  switch (op) {
    case StencilOp::kZero:
      return 0;
    case StencilOp::kReplace:
      return reference;
    case StencilOp::kIncrSat:
      return stored == 255 ? 255 : stored + 1;
    case StencilOp::kDecrSat:
      return stored == 0 ? 0 : stored - 1;
    case StencilOp::kInvert:
      return ~stored;
    case StencilOp::kIncr:
      return stored + 1;
    case StencilOp::kDecr:
      return stored - 1;
    case StencilOp::kKeep:
      break;
  }
  return stored;
}

/// ALPHAREF, or a byte of BLENDFACTOR, at the source precision.
uint32_t constant(uint8_t byte, Precision precision) {
  if (precision == Precision::kUnorm8) return byte;
  if (precision == Precision::kUnorm16) return byte * 257;
  return quantize(static_cast<float>(byte) / 255, precision);
}

/// The operands of one pixel's blend, at the source precision.
struct Operands {
  Precision precision;
  Channels source;
  Channels second_source;
  Channels destination;
  uint32_t blend_factor;

  bool is_float() const { return precision >= Precision::kFloat16; }
  const FloatFormat& floats() const { return precision == Precision::kFloat16 ? kFp16 : kFp32; }
  uint32_t one() const {
    return is_float() ? floats().one() : precision == Precision::kUnorm8 ? 255 : 65535;
  }
  uint32_t invert(uint32_t value) const {
    return is_float() ? floats().invert(value) : one() - value;
  }
  uint32_t min(uint32_t a, uint32_t b) const {
    return is_float() ? floats().min(a, b) : std::min(a, b);
  }

  uint32_t factor(BlendFactor which, size_t channel) const {
    switch (which) {
      case BlendFactor::kOne:
        return one();
      case BlendFactor::kSrcColor:
        return source[channel];
      case BlendFactor::kInvSrcColor:
        return invert(source[channel]);
      case BlendFactor::kSrcAlpha:
        return source[kAlpha];
      case BlendFactor::kInvSrcAlpha:
        return invert(source[kAlpha]);
      case BlendFactor::kDestAlpha:
        return destination[kAlpha];
      case BlendFactor::kInvDestAlpha:
        return invert(destination[kAlpha]);
      case BlendFactor::kDestColor:
        return destination[channel];
      case BlendFactor::kInvDestColor:
        return invert(destination[channel]);
      case BlendFactor::kSrcAlphaSat:
        return channel == kAlpha ? one() : min(source[kAlpha], invert(destination[kAlpha]));
      case BlendFactor::kBlendFactor:
        return constant(blend_factor >> 8 * channel, precision);
      case BlendFactor::kInvBlendFactor:
        return invert(factor(BlendFactor::kBlendFactor, channel));
      case BlendFactor::kSrcColor2:
        return second_source[channel];
      case BlendFactor::kInvSrcColor2:
        return invert(second_source[channel]);
      default:
        return 0;
    }
  }
};

Operands gather_operands(const ColorState& state, const FormatInfo& format, const Channels& source,
                         const Channels& second_source, const uint8_t* pixel) {
  Operands operands{state.precision, source, second_source, {}, state.blend_factor};
  for (size_t channel = 0; channel < 4; ++channel) {
    const BitField field = format.channels[channel];
    const uint32_t stored = read_field(pixel, field);
    const SrgbMode srgb = channel == kAlpha ? SrgbMode::kOff : state.srgb;
    uint32_t& destination = operands.destination[channel];
    if (field.bits == 0) {
      destination = operands.one();
    } else if (format.is_float() || field.max() == operands.one()) {
      destination = stored;
    } else if (srgb == SrgbMode::kEncodeAfterBlend) {
      destination = srgb_decode(stored);
    } else {
      destination = rescale_unorm(stored, field.max(), operands.one());
    }
    if (srgb == SrgbMode::kEncodeBeforeBlend) {
      operands.source[channel] = srgb_encode(source[channel]) * 257;
    }
  }
  return operands;
}

/// The nearest of 0..max to sum / one^2.
uint32_t round_sum(uint64_t sum, uint64_t one, uint32_t max) {
  return (sum * max + one * one / 2) / (one * one);
}

uint32_t dither_sum(uint64_t sum, uint32_t max, uint32_t x, uint32_t y) {
  constexpr uint32_t kBayer[4][4] = {{0, 8, 2, 10}, {12, 4, 14, 6}, {3, 11, 1, 9}, {15, 7, 13, 5}};
  constexpr uint32_t kUnit = 255 * 255;
  // A colour that the target holds exactly stays flat, so a transparent pixel changes nothing.
  const uint32_t nearest = round_sum(sum, 255, max);
  if (sum == rescale_unorm(nearest, max, 255) * 255) return nearest;
  return (sum * max + (2 * kBayer[y % 4][x % 4] + 1) * kUnit / 32) / kUnit;
}

uint32_t blend_channel(const ColorState& state, const Operands& operands, size_t channel,
                       BitField field, uint32_t x, uint32_t y) {
  const BlendEquation& equation = channel == kAlpha ? state.alpha : state.rgb;
  const uint32_t source = operands.source[channel];
  const uint32_t destination = operands.destination[channel];
  const uint32_t source_factor = operands.factor(equation.source, channel);
  const uint32_t destination_factor = operands.factor(equation.destination, channel);
  if (operands.is_float()) {
    return operands.floats().blend(equation.op, source, source_factor, destination,
                                   destination_factor);
  }
  const uint64_t sum = blend_sum(equation.op, operands.one(), source, source_factor, destination,
                                 destination_factor);
  if (channel != kAlpha && state.srgb == SrgbMode::kEncodeAfterBlend) {
    return srgb_encode(round_sum(sum, 65535, 65535));
  }
  if (channel != kAlpha && state.dither) return dither_sum(sum, field.max(), x, y);
  return state.precision == Precision::kUnorm8 ? round_sum(sum, 255, field.max())
                                               : round_sum(sum, 65535, field.max());
}

}  // namespace

bool alpha_test(const AlphaTestState& state, uint32_t alpha) {
  const uint32_t reference = constant(state.reference, state.precision);
  switch (state.precision) {
    case Precision::kUnorm8:
      return compare(state.func, alpha, reference);
    case Precision::kUnorm16:
      return compare(state.func, rescale_unorm(alpha, 65535, (1U << state.unorm_bits) - 1),
                     reference >> (16 - state.unorm_bits));
    case Precision::kFloat16:
      return compare(state.func, float_from_half(alpha), float_from_half(reference));
    case Precision::kFloat32:
      break;
  }
  return compare(state.func, std::bit_cast<float>(alpha), std::bit_cast<float>(reference));
}

bool alpha_covers(const AlphaTestState& state, uint32_t alpha, uint32_t sample) {
  const uint32_t samples = state.coverage_samples;
  const float threshold = static_cast<float>(sample) / static_cast<float>(samples);
  switch (state.precision) {
    case Precision::kUnorm8:
      return alpha * samples > sample * 255;
    case Precision::kUnorm16:
      return alpha * samples > sample * 65535;
    case Precision::kFloat16:
      return float_from_half(alpha) > threshold;
    case Precision::kFloat32:
      break;
  }
  return std::bit_cast<float>(alpha) > threshold;
}

DepthStencilResult depth_stencil(const DepthStencilState& state, bool back_face, uint32_t depth,
                                 uint8_t* pixel) {
  const bool is_d16 = state.format == Format::kD16;
  const BitField depth_field = is_d16 ? BitField{0, 16} : BitField{8, 24};
  const StencilFace& face = state.faces[back_face ? 1 : 0];
  const uint8_t stencil = state.stencil ? pixel[0] : 0;
  const uint32_t stored = state.reads ? read_field(pixel, depth_field) : 0;
  if (state.bounds && (stored < state.bounds_min || stored > state.bounds_max)) {
    return {.stencil_passed = true, .passed = false};
  }

  DepthStencilResult result;
  result.stencil_passed = compare(face.func, state.stencil_reference & state.stencil_mask,
                                  stencil & state.stencil_mask);
  result.passed = result.stencil_passed && compare(state.depth_func, depth, stored);

  const StencilOp op = result.passed           ? face.pass
                       : result.stencil_passed ? face.depth_fail
                                               : face.fail;
  if (op != StencilOp::kKeep && state.stencil_write_mask != 0) {
    pixel[0] = (stencil & ~state.stencil_write_mask) |
               (apply(op, stencil, state.stencil_reference) & state.stencil_write_mask);
    result.strobes |= 0b0001;
  }
  if (result.passed && state.depth_write) {
    write_field(pixel, depth_field, depth);
    result.strobes |= is_d16 ? 0b0011 : 0b1110;
  }
  return result;
}

BlendTerms blend_terms(const ColorState& state, const Channels& source,
                       const Channels& second_source, const uint8_t* pixel) {
  const Operands operands =
      gather_operands(state, info(state.format), source, second_source, pixel);
  BlendTerms terms{operands.source, {}, operands.destination, {}};
  for (size_t channel = 0; channel < 4; ++channel) {
    const BlendEquation& equation = channel == kAlpha ? state.alpha : state.rgb;
    terms.source_factors[channel] = operands.factor(equation.source, channel);
    terms.destination_factors[channel] = operands.factor(equation.destination, channel);
  }
  return terms;
}

void write_color(const ColorState& state, const Channels& source, uint32_t x, uint32_t y,
                 uint8_t* pixel) {
  write_color(state, source, {}, x, y, pixel);
}

void write_color(const ColorState& state, const Channels& source, const Channels& second_source,
                 uint32_t x, uint32_t y, uint8_t* pixel) {
  if (!state.accesses()) return;
  const FormatInfo& format = info(state.format);
  const bool copies_bits = format.is_float() && !state.blend;
  const Operands operands = gather_operands(state, format, source, second_source, pixel);
  for (size_t channel = 0; channel < 4; ++channel) {
    if ((state.write_mask >> channel & 1) == 0) continue;
    const BitField field = format.channels[channel];
    write_field(
        pixel, field,
        copies_bits ? source[channel] : blend_channel(state, operands, channel, field, x, y));
  }
  write_field(pixel, format.padding, format.padding.max());
}

}  // namespace ropsim::reference
