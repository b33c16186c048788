#include "tb/own/blender/custom_unit.h"

#include <fmt/format.h>

#include <bit>

namespace ropsim::custom {
namespace {

Beat beat_for(const RegisterFile& registers, const ColorState& color) {
  const auto byte = [&](Reg reg) { return static_cast<uint8_t>(registers[reg]); };
  return {
      .blend_factor = registers[Reg::kBlendFactor],
      .d3d_format = static_cast<uint8_t>(info(color.format).d3d_format),
      .rgb = {byte(Reg::kSrcBlend), byte(Reg::kDestBlend), byte(Reg::kBlendOp)},
      .alpha = {byte(Reg::kSrcBlendAlpha), byte(Reg::kDestBlendAlpha), byte(Reg::kBlendOpAlpha)},
      .blend = registers[Reg::kAlphaBlendEnable] != 0,
      .separate_alpha = registers[Reg::kSeparateAlphaBlendEnable] != 0,
      .srgb_write = color.srgb != SrgbMode::kOff,
      .dither = color.dither};
}

uint64_t packed_source(const Word& colors, Precision precision, uint32_t pixel) {
  if (precision == Precision::kUnorm8) return colors[pixel];
  return uint64_t{colors[pixel % 2 * 2 + 1]} << 32 | colors[pixel % 2 * 2];
}

}  // namespace

CustomUnit::CustomUnit(const Design& design, const Config& config, const UnitOptions& options,
                       Tally* tally)
    : design_(design),
      tally_(tally),
      golden_(config.caps, GoldenForm::kReference),
      driver_(design.declaration(), options, config.watchdog_cycles,
              [this](uint64_t result, Cycle cycle) { take_result(result, cycle); }) {
  golden_.observe(this);
}

void CustomUnit::write_register(Reg reg, uint32_t value) {
  registers_.write(reg, value);
  golden_.write_register(reg, value);
}

void CustomUnit::begin(uint32_t value, const WorkLabel& label) {
  registers_.write(Reg::kBegin, value);
  golden_.begin(value, label);
  const PipeState& state = golden_.state();
  one_quad_->shape_for({.samples = state.quad_samples, .outputs = 0xF});
  states_ = {};
  for (uint32_t target = 0; target < kMaxColorOutputs && state.is_draw(); ++target) {
    if (!state.target(target).accesses()) continue;
    const std::string objection = design_.objection(registers_, state, target);
    if (objection.empty()) {
      states_[target] = beat_for(registers_, state.target(target));
    } else if (tally_ != nullptr) {
      const std::string part = state.target_mask() == 1 ? "" : fmt::format("target {} of ", target);
      tally_->skipped.incomplete(label.call, fmt::format("{}a draw was not given to {}: {}", part,
                                                         design_.declaration().top, objection));
    }
  }
}

void CustomUnit::draw(QuadStream& quads) {
  while (const QuadBatch* batch = quads.next()) {
    for (size_t i = 0; i < batch->size; ++i) {
      if (batch->headers[i].mask != 0) draw_quad(*batch, i);
    }
  }
}

std::vector<Counters> CustomUnit::flush() {
  driver_.drain();
  return golden_.flush();
}

void CustomUnit::draw_quad(const QuadBatch& batch, size_t index) {
  const PipeState& state = golden_.state();
  QuadBatch& quad = *one_quad_;
  quad.size = 0;
  quad.push(batch.headers[index], batch.colors[index], batch.depths[index]);
  if (state.is_draw()) {
    if (state.quad_samples > 1) quad.coverage[0] = batch.coverage[index];
    for (uint32_t sample = 1; sample < state.samples; ++sample)
      *quad.depths_of(sample) = batch.depths_of(sample)[index];
    for (uint32_t output = 1; output < kMaxColorOutputs; ++output) {
      if (state.target(output).accesses() || (output == 1 && state.dual_source))
        *quad.colors_of(output) = batch.colors_of(output)[index];
    }
  }
  for (uint32_t sample = 0; sample < state.samples; ++sample) read_destinations(sample);
  SingleBatch stream(quad);
  golden_.draw(stream);
}

void CustomUnit::read_destinations(uint32_t sample) {
  const QuadHeader& header = one_quad_->headers[0];
  for (uint32_t target = 0; target < kMaxColorOutputs; ++target) {
    if (!states_[target]) continue;
    const SurfaceLayout& layout = golden_.state().target(target).layout;
    const uint32_t address = layout.quad_address(header.x, header.y, sample);
    Destinations& pixels = destinations_[sample][target] = {};
    for (uint32_t pixel = 0; pixel < 4; ++pixel) {
      golden_.read_memory(address + pixel * layout.pixel_bytes,
                          {reinterpret_cast<uint8_t*>(&pixels[pixel]), layout.pixel_bytes});
    }
  }
}

/// The golden model has finished one sample for one target. The unit gets the pixels that passed.
void CustomUnit::retired(const RetiredQuad& quad) {
  const ColorState& color = golden_.state().target(quad.target);
  const std::optional<Beat>& shared = states_[quad.target];
  const uint8_t pixels = shared ? quad.passed : 0;
  pending_.push_back({quad, pixels, color.format, color.write_mask,
                      color.layout.quad_address(quad.x, quad.y, quad.sample)});
  retire_finished();
  for (uint32_t pixel = 0; shared && pixel < 4; ++pixel) {
    if ((pixels >> pixel & 1) == 0) continue;
    Beat beat = *shared;
    beat.source = packed_source(*one_quad_->colors_of(quad.target), color.precision, pixel);
    if (golden_.state().dual_source)
      beat.second_source = packed_source(*one_quad_->colors_of(1), color.precision, pixel);
    beat.destination = destinations_[quad.sample][quad.target][pixel];
    beat.position = (quad.y + pixel / 2) % 4 * 4 + (quad.x + pixel % 2) % 4;
    driver_.send(beat);
  }
  // The next target may be the same surface.
  if (golden_.state().target_mask() >> quad.target > 1) read_destinations(quad.sample);
}

/// The result replaces the golden model's in every channel that is written.
void CustomUnit::take_result(uint64_t result, Cycle cycle) {
  PendingQuad& oldest = pending_.front();
  const FormatInfo& format = info(oldest.format);
  const uint32_t pixel = std::countr_zero(oldest.waiting_pixels);
  uint8_t* stored = reinterpret_cast<uint8_t*>(oldest.quad.color.data.data()) +
                    (oldest.address + pixel * format.bytes) % kWordBytes;
  for (size_t channel = 0; channel < 4; ++channel) {
    const BitField field = format.channels[channel];
    if ((oldest.write_mask >> channel & 1) != 0)
      write_field(stored, field, result >> field.shift & field.max());
  }
  oldest.waiting_pixels ^= 1U << pixel;
  oldest.quad.cycle = cycle;
  if (tally_ != nullptr) ++tally_->pixels;
  retire_finished();
}

void CustomUnit::retire_finished() {
  for (; !pending_.empty() && pending_.front().waiting_pixels == 0; pending_.pop_front()) {
    if (observer() != nullptr) observer()->retired(pending_.front().quad);
  }
}

}  // namespace ropsim::custom
