#include "ropsim/blocks/quad_joiner.h"

#include <algorithm>
#include <bit>
#include <utility>

namespace ropsim {
namespace {

/// As QuadFormat::part_precision(), which also counts the outputs that the caps then leave out.
Precision widest_output(const RegisterFile& registers, const PipeState& state) {
  Precision widest = state.color.precision;
  if (!state.is_draw() || (registers[Reg::kBegin] & kBeginDualSource) != 0) return widest;
  for (uint32_t n = 1; n < kMaxColorOutputs; ++n) {
    const uint32_t format = registers[kTargetRegisters[n].format];
    if (registers[kTargetRegisters[n].write_enable] == 0 || format >= all_formats().size())
      continue;
    widest = std::max(widest, source_precision(static_cast<Format>(format),
                                               registers[Reg::kSrgbWriteEnable] != 0));
  }
  return widest;
}

}  // namespace

uint32_t joined_part_pixels(const RegisterFile& registers, const PipeState& state) {
  const uint32_t pixels = pixels_per_word(widest_output(registers, state));
  for (uint32_t targets = state.target_mask(); targets != 0; targets &= targets - 1) {
    const ColorState& target = state.target(std::countr_zero(targets));
    if (!target.accesses() || !target.blend || pixels_per_word(target.precision) != pixels)
      return pixels;
  }
  return 4;
}

void QuadJoiner::begin(const PipeState& state, uint32_t part_pixels) {
  part_pixels_ = part_pixels;
  has_coverage_ = state.is_draw() && state.quad_samples > 1;
  depth_samples_ = !state.depth.accesses() ? 0 : state.is_clear ? 1 : state.samples;
  outputs_ = state.alpha_test.kills() ? 1 : 0;
  for (uint32_t n = 0; n < kMaxColorOutputs; ++n) {
    if (state.target(n).accesses() && !state.is_resolve()) outputs_ |= 1U << n;
    pixel_lanes_[n] = 4 / pixels_per_word(state.target(n).precision);
  }
}

void QuadJoiner::add(const QuadBatch& batch, size_t index) {
  const QuadHeader& part = batch.headers[index];
  if (!std::exchange(is_open_, true)) {
    quad_.header = part;
    quad_.coverage = 0;
    // The pixels that stay uncovered must not keep depths too large for this surface.
    for (uint32_t sample = 0; sample < depth_samples_; ++sample)
      quad_.depths[sample] = batch.depths_of(sample)[index];
  }
  quad_.header.mask |= part.mask;
  quad_.coverage |= has_coverage_ ? batch.coverage[index] : part.mask;

  for (uint32_t pixels = part.mask; pixels != 0; pixels &= pixels - 1) {
    const uint32_t pixel = std::countr_zero(pixels);
    for (uint32_t sample = 0; sample < depth_samples_; ++sample)
      quad_.depths[sample][pixel] = batch.depths_of(sample)[index][pixel];
  }
  for (uint32_t outputs = outputs_; outputs != 0; outputs &= outputs - 1) {
    const uint32_t output = std::countr_zero(outputs);
    const Word& from = batch.colors_of(output)[index];
    WholeColors& to = quad_.colors[output];
    const uint32_t lanes = pixel_lanes_[output];
    if (lanes * part_pixels_ == 4) {
      to[std::countr_zero(part.mask) / part_pixels_] = from;
      continue;
    }
    // A narrower output than the widest shares its word with other parts.
    for (uint32_t pixels = part.mask; pixels != 0; pixels &= pixels - 1) {
      const uint32_t first = std::countr_zero(pixels) * lanes;
      for (uint32_t lane = first; lane < first + lanes; ++lane)
        to[lane / 4][lane % 4] = from[lane % 4];
    }
  }
}

}  // namespace ropsim
