#include "tb/custom/custom_unit.h"

#include <fmt/core.h>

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
  golden_.begin(value, label);
  const PipeState& state = golden_.state();
  uses_blender_ = false;
  if (state.is_clear || !state.color.accesses()) return;
  const std::string objection = design_.objection(registers_, state);
  uses_blender_ = objection.empty();
  state_ = beat_for(registers_, state.color);
  if (uses_blender_ || tally_ == nullptr) return;
  tally_->skipped.incomplete(label.call, fmt::format("a draw was not given to {}: {}",
                                                     design_.declaration().top, objection));
}

void CustomUnit::draw(QuadStream& quads) {
  while (const QuadBatch* batch = quads.next()) {
    for (size_t i = 0; i < batch->size; ++i) {
      if (batch->headers[i].mask != 0)
        draw_quad(batch->headers[i], batch->colors[i], batch->depths[i]);
    }
  }
}

std::vector<Counters> CustomUnit::flush() {
  driver_.drain();
  return golden_.flush();
}

void CustomUnit::draw_quad(const QuadHeader& header, const Word& color, const Word& depth) {
  const ColorState& state = golden_.state().color;
  const uint32_t address = state.layout.quad_address(header.x, header.y);
  const uint32_t pixel_bytes = state.layout.pixel_bytes;
  std::array<uint64_t, 4> destinations{};
  for (uint32_t pixel = 0; pixel < 4 && uses_blender_; ++pixel) {
    golden_.read_memory(address + pixel * pixel_bytes,
                        {reinterpret_cast<uint8_t*>(&destinations[pixel]), pixel_bytes});
  }

  one_quad_->size = 0;
  one_quad_->push(header, color, depth);
  SingleBatch stream(*one_quad_);
  golden_.draw(stream);
  const uint8_t pixels = uses_blender_ ? golden_result_.passed : 0;
  pending_.push_back({golden_result_, pixels, state.format, state.write_mask, address});
  retire_finished();

  for (uint32_t pixel = 0; pixel < 4; ++pixel) {
    if ((pixels >> pixel & 1) == 0) continue;
    Beat beat = state_;
    beat.source = packed_source(color, state.precision, pixel);
    beat.destination = destinations[pixel];
    beat.position = (header.y + pixel / 2) % 4 * 4 + (header.x + pixel % 2) % 4;
    driver_.send(beat);
  }
}

void CustomUnit::retired(const RetiredQuad& quad) { golden_result_ = quad; }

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
