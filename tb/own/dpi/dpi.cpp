// The functions of ropsim_pkg.sv. DPI passes a bit as a byte, and a vector as 32-bit words.
#include <fmt/format.h>

#include <bit>
#include <cstring>

#include "ropsim/config/config_file.h"
#include "ropsim/core/quad.h"
#include "ropsim/golden/reference.h"

#define ROPSIM_DPI extern "C" __attribute__((visibility("default")))

using namespace ropsim;

namespace {

struct Model {
  Caps caps;
  RegisterFile registers = {};
  PipeState state = {};

  void write(Reg reg, uint32_t value) {
    registers.write(reg, value);
    state = resolve_state(registers, caps);
  }

  Channels channels_of(const uint32_t* color, uint32_t target = 0) const {
    return source_color({color[0], color[1], color[2], color[3]}, state.target(target).precision,
                        0);
  }
};

thread_local std::string last_error;

uint8_t refuse(std::string why) {
  last_error = std::move(why);
  return 0;
}

Model& model_of(void* handle) { return *static_cast<Model*>(handle); }

std::optional<Format> format_for(const char* name, bool is_depth) {
  const std::optional<Format> format = format_named(name);
  return format && (format == Format::kNull || info(*format).is_depth() == is_depth) ? format
                                                                                     : std::nullopt;
}

bool is_target(uint32_t target) {
  return target < kMaxColorOutputs ||
         refuse(fmt::format("the render targets are 0 to 3, not {}", target)) != 0;
}

}  // namespace

ROPSIM_DPI void* ropsim_open(const char* file_or_preset) try {
  auto* model = new Model{load_config(file_or_preset).caps};
  model->write(Reg::kColorFormat, static_cast<uint32_t>(Format::kA8R8G8B8));
  return model;
} catch (const std::exception& error) {
  refuse(error.what());
  return nullptr;
}

ROPSIM_DPI void ropsim_close(void* handle) { delete static_cast<Model*>(handle); }

ROPSIM_DPI const char* ropsim_error() { return last_error.c_str(); }

ROPSIM_DPI uint8_t ropsim_set_formats(void* handle, const char* color, const char* depth) {
  const std::optional<Format> color_format = format_for(color, false);
  const std::optional<Format> depth_format = format_for(depth, true);
  if (!color_format) return refuse(fmt::format("'{}' is not a render target format", color));
  if (!depth_format) return refuse(fmt::format("'{}' is not a depth format", depth));
  model_of(handle).write(Reg::kColorFormat, static_cast<uint32_t>(*color_format));
  model_of(handle).write(Reg::kDepthFormat, static_cast<uint32_t>(*depth_format));
  return 1;
}

ROPSIM_DPI uint8_t ropsim_set_state(void* handle, const char* name, uint32_t value) {
  const RegisterInfo* entry = find_register(name);
  if (entry == nullptr || !entry->is_draw_state())
    return refuse(fmt::format("'{}' is not a render state of the unit", name));
  model_of(handle).write(entry->reg, value);
  return 1;
}

ROPSIM_DPI uint8_t ropsim_set_target(void* handle, uint32_t target, const char* format_name) {
  if (!is_target(target)) return 0;
  const std::optional<Format> format = format_for(format_name, false);
  if (!format) return refuse(fmt::format("'{}' is not a render target format", format_name));
  model_of(handle).write(kTargetRegisters[target].format, static_cast<uint32_t>(*format));
  return 1;
}

ROPSIM_DPI uint8_t ropsim_set_samples(void* handle, uint32_t samples) {
  if (!std::has_single_bit(samples) || samples > kMaxSamples)
    return refuse(fmt::format("a pixel has 1, 2, 4 or 8 samples, not {}", samples));
  model_of(handle).write(Reg::kSamplesLog2, std::countr_zero(samples));
  return 1;
}

ROPSIM_DPI void ropsim_set_dual_source(void* handle, uint8_t is_on) {
  model_of(handle).write(Reg::kBegin, is_on != 0 ? kBeginDualSource : 0);
}

ROPSIM_DPI int ropsim_target_source_bits(void* handle, uint32_t target) {
  if (!is_target(target)) return 0;
  const RegisterFile& registers = model_of(handle).registers;
  const auto format = static_cast<Format>(registers[kTargetRegisters[target].format]);
  return 32 / pixels_per_word(source_precision(format, registers[Reg::kSrgbWriteEnable] != 0));
}

ROPSIM_DPI int ropsim_source_bits(void* handle) { return ropsim_target_source_bits(handle, 0); }

ROPSIM_DPI uint32_t ropsim_violations(void* handle) { return model_of(handle).state.violations; }

ROPSIM_DPI uint8_t ropsim_alpha_test(void* handle, const uint32_t* color) {
  const Model& model = model_of(handle);
  return reference::alpha_test(model.state.alpha_test, model.channels_of(color)[kAlpha]) ? 1 : 0;
}

ROPSIM_DPI uint8_t ropsim_coverage(void* handle, const uint32_t* color, uint8_t covered) {
  const Model& model = model_of(handle);
  const AlphaTestState& test = model.state.alpha_test;
  const uint32_t alpha = model.channels_of(color)[kAlpha];
  uint8_t left = 0;
  for (uint32_t sample = 0; sample < model.state.samples; ++sample) {
    const bool passes = test.coverage_samples > 1 ? reference::alpha_covers(test, alpha, sample)
                                                  : reference::alpha_test(test, alpha);
    if (passes) left |= 1U << sample;
  }
  return left & covered & model.state.sample_mask;
}

ROPSIM_DPI uint8_t ropsim_depth_stencil(void* handle, uint8_t back_face, uint32_t depth,
                                        uint32_t* stored) {
  const DepthStencilState& state = model_of(handle).state.depth;
  const uint32_t code = depth & BitField{0, info(state.format).depth_bits}.max();
  auto* pixel = reinterpret_cast<uint8_t*>(stored);
  return reference::depth_stencil(state, back_face != 0, code, pixel).passed ? 1 : 0;
}

ROPSIM_DPI uint8_t ropsim_blend_target(void* handle, uint32_t target, uint32_t x, uint32_t y,
                                       const uint32_t* color, const uint32_t* second,
                                       uint32_t* stored) {
  if (!is_target(target)) return 0;
  const Model& model = model_of(handle);
  reference::write_color(model.state.target(target), model.channels_of(color, target),
                         model.channels_of(second), x, y, reinterpret_cast<uint8_t*>(stored));
  return 1;
}

ROPSIM_DPI void ropsim_blend(void* handle, uint32_t x, uint32_t y, const uint32_t* color,
                             uint32_t* stored) {
  ropsim_blend_target(handle, 0, x, y, color, Word{}.data(), stored);
}

ROPSIM_DPI void ropsim_resolve(void* handle, const uint32_t* samples, uint32_t* resolved) {
  const PipeState& state = model_of(handle).state;
  std::array<const uint8_t*, kMaxSamples> places{};
  for (uint32_t i = 0; i < state.samples; ++i)
    places[i] = reinterpret_cast<const uint8_t*>(samples) + i * kWordBytes;
  std::array<uint8_t, kWordBytes> pixel{};
  if (state.samples == 1) {
    std::copy_n(places[0], info(state.color.format).bytes, pixel.begin());
  } else {
    reference::resolve_pixel(state.color.format, {places.data(), state.samples}, pixel.data());
  }
  std::memcpy(resolved, pixel.data(), kWordBytes);
}
