#include "ropsim/golden/kernel_wide_plan.h"

#include <bit>

namespace ropsim::kernel {
namespace {

using enum BlendFactor;

constexpr uint32_t kNoLane = 0x01010101U * kPickNothing;
constexpr Word kNoPicks = {kNoLane, kNoLane, kNoLane, kNoLane};

constexpr uint32_t pick_lane(uint32_t lane) { return 0x03020100 + 0x04040404 * lane; }

void set_pick(Word& picks, uint32_t byte, uint32_t from) {
  const uint32_t shift = byte % 4 * 8;
  picks[byte / 4] = (picks[byte / 4] & ~(255U << shift)) | from << shift;
}

void set_bits(Word& row, uint32_t first_bit, BitField field) {
  first_bit += field.shift;
  row[first_bit / 32] |= field.max() << first_bit % 32;
}

uint32_t constant_lane(uint8_t byte, Precision precision) {
  if (precision == Precision::kUnorm16) return byte * 257;
  const float value = static_cast<float>(byte) / 255;
  const bool is_half = precision == Precision::kFloat16;
  return std::bit_cast<uint32_t>(is_half ? float_from_half(half_from_float(value)) : value);
}

void set_factor(WideFactorPlan& plan, BlendFactor factor, Channel lane, const ColorState& state) {
  plan.of_source[lane] = plan.of_second[lane] = plan.of_destination[lane] = kNoLane;
  const auto take = [&](Word& picks, Channel from, BlendFactor plain) {
    picks[lane] = pick_lane(from);
    plan.inverts[lane] = factor != plain ? ~0U : 0;
  };
  switch (factor == kSrcAlphaSat && lane == kAlpha ? kOne : factor) {
    case kOne:
      plan.constant[lane] = constant_lane(255, state.precision);
      return;
    case kSrcColor:
    case kInvSrcColor:
      return take(plan.of_source, lane, kSrcColor);
    case kSrcAlpha:
    case kInvSrcAlpha:
      return take(plan.of_source, kAlpha, kSrcAlpha);
    case kSrcColor2:
    case kInvSrcColor2:
      return take(plan.of_second, lane, kSrcColor2);
    case kDestColor:
    case kInvDestColor:
      return take(plan.of_destination, lane, kDestColor);
    case kSrcAlphaSat:
      plan.saturates[lane] = ~0U;
      [[fallthrough]];
    case kDestAlpha:
    case kInvDestAlpha:
      return take(plan.of_destination, kAlpha, kDestAlpha);
    case kBlendFactor:
    case kInvBlendFactor:
      plan.constant[lane] = constant_lane(state.blend_factor >> 8 * lane, state.precision);
      plan.inverts[lane] = factor != kBlendFactor ? ~0U : 0;
      return;
    default:
      return;
  }
}

void set_equation(WidePlan& plan, Channel lane, const ColorState& state) {
  const BlendEquation& equation = lane == kAlpha ? state.alpha : state.rgb;
  const auto mask_if = [&](BlendOp op) { return equation.op == op ? ~0U : 0; };
  plan.subtracts[lane] = mask_if(BlendOp::kSubtract);
  plan.reverse_subtracts[lane] = mask_if(BlendOp::kRevSubtract);
  plan.takes_min[lane] = mask_if(BlendOp::kMin);
  plan.takes_max[lane] = mask_if(BlendOp::kMax);
  plan.has_extremes |= (plan.takes_min[lane] | plan.takes_max[lane]) != 0;
  plan.saturates |= equation.source == kSrcAlphaSat || equation.destination == kSrcAlphaSat;
  set_factor(plan.source_factor, equation.source, lane, state);
  set_factor(plan.destination_factor, equation.destination, lane, state);
}

/// `first` is the field's first byte in the row.
void set_field(FieldPlan& plan, uint32_t pixel, Channel lane, uint32_t first, BitField field) {
  plan.shift[lane] = field.shift % 8;
  plan.max[lane] = field.max();
  for (uint32_t byte = 0; 8 * byte < plan.shift[lane] + field.bits; ++byte) {
    set_pick(plan.unpack[pixel], 4 * lane + byte, first + byte);
    set_pick((lane % 2 == 0 ? plan.pack_even : plan.pack_odd)[pixel], first + byte,
             4 * lane + byte);
  }
}

void set_pixel(WidePlan& plan, uint32_t pixel, const ColorState& state) {
  const FormatInfo& format = info(state.format);
  const uint32_t first_bit = 8 * pixel * format.bytes;
  const uint32_t source_bytes = state.precision == Precision::kFloat32 ? 4 : 2;
  Word& written = plan.written[1 << pixel];
  set_bits(written, first_bit, format.padding);
  set_bits(plan.padding, first_bit, format.padding);
  for (const Channel lane : {kBlue, kGreen, kRed, kAlpha}) {
    const BitField field = format.channels[lane];
    if (field.bits == 0) {
      plan.fields.missing[lane] = quantize(1.0F, state.precision);
      continue;
    }
    const uint32_t first = (first_bit + field.shift) / 8;
    set_field(plan.fields, pixel, lane, first, field);
    for (uint32_t byte = 0; byte < field.bits / 8U; ++byte) {
      set_pick(plan.copy_picks, first + byte, (4 * pixel + lane) * source_bytes + byte);
    }
    if ((state.write_mask >> lane & 1) != 0) set_bits(written, first_bit, field);
  }
}

}  // namespace

WidePlan plan_wide_color(const ColorState& state) {
  WidePlan plan;
  plan.srgb = state.srgb;
  plan.fields.unpack = plan.fields.pack_even = plan.fields.pack_odd = {kNoPicks, kNoPicks};
  for (const Channel lane : {kBlue, kGreen, kRed, kAlpha}) set_equation(plan, lane, state);
  for (uint32_t pixel = 0; pixel < pixels_per_word(state.precision); ++pixel) {
    set_pixel(plan, pixel, state);
  }
  for (size_t i = 0; i < 4; ++i) plan.written[3][i] = plan.written[1][i] | plan.written[2][i];
  return plan;
}

}  // namespace ropsim::kernel
