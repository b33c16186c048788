#include "ropsim/shader/pixel_shader.h"

#include <algorithm>
#include <bit>

#include "ropsim/raster/combiner.h"

namespace ropsim::shader {

static_assert(kInputPixelX == raster::kVaryingFog, "the registers are the varyings before fog");

PixelShader::PixelShader(const Shader& shader, BoundProgram bound, const raster::FogState& fog,
                         const WrapStates& wraps, const PixelPitch& pitch)
    : bound_(std::move(bound)), fog_(fog), pitch_(pitch) {
  const Signature& signature = shader.signature();
  for (const uint32_t input : bound_.program->inputs) {
    reads_face_ |= input == kInputFace;
    scales_position_ |=
        (input == kInputPixelX || input == kInputPixelY) && (pitch.x != 1 || pitch.y != 1);
    if (input >= kInputPixelX) continue;
    const raster::VaryingSet bit = raster::varying_range(input, 1);
    inputs_ |= bit;
    const std::optional<Semantic>& semantic = signature.inputs[input];
    if (semantic && semantic->usage == kUsageColor) traits_.colors |= bit;
    if (!semantic || semantic->usage != kUsageTexCoord) continue;
    traits_.coordinates |= bit;
    if ((wraps[semantic->index] >> input % 4 & 1) != 0) wrapped_ |= bit;
  }
  traits_.centroid = traits_.colors | signature.centroid_inputs;
  traits_.kills = writes(kOutputKilled);
  traits_.writes_depth = writes(kOutputDepth);
  traits_.is_idle = bound_.program->outputs == 0;
  fog_.enable = fog.enable && shader.version().major < 3 && (bound_.program->outputs & 7) != 0;
  if (fog_.enable) inputs_ |= raster::varying_range(fog_.varying(), 1);
}

void PixelShader::shade(raster::FragmentSpan& span) const {
  thread_local std::array<raster::Row, kOutputKilled + 1> results;
  thread_local raster::Row face, overrun, scaled_x, scaled_y;
  thread_local raster::ColorRows fogged;
  static constexpr raster::Row kZeros{};

  Lanes lanes{span.pixels};
  for (uint32_t input = 0; input < kInputPixelX; ++input)
    lanes.inputs[input] = span.varyings[input].data();
  lanes.inputs[kInputPixelX] = span.x.data();
  lanes.inputs[kInputPixelY] = span.y.data();
  if (scales_position_) {
    for (size_t i = 0; i < span.pixels; ++i) {
      scaled_x[i] = (span.x[i] + 0.5F) * pitch_.x - 0.5F;
      scaled_y[i] = (span.y[i] + 0.5F) * pitch_.y - 0.5F;
    }
    lanes.inputs[kInputPixelX] = scaled_x.data();
    lanes.inputs[kInputPixelY] = scaled_y.data();
  }
  lanes.inputs[kInputFace] = face.data();
  for (size_t quad = 0; quad < span.pixels / 4 && reads_face_; ++quad) {
    std::fill_n(&face[4 * quad], 4, span.headers[quad].back_face != 0 ? -1.0F : 1.0F);
  }
  for (uint32_t output = 0; output < results.size(); ++output)
    lanes.outputs[output] = results[output].data();
  lanes.outputs[kOutputOverrun] = overrun.data();
  run_simd(bound_, lanes);

  const auto result = [&](uint32_t output) {
    return writes(output) ? results[output].data() : kZeros.data();
  };
  for (uint32_t output = 0; output < kOutputDepth; ++output) {
    (output < 4 ? span.color : span.further_colors[output / 4 - 1])[output % 4] = result(output);
  }
  if (traits_.kills) span.killed = result(kOutputKilled);
  if (traits_.writes_depth) span.depth = result(kOutputDepth);
  if (writes(kOutputOverrun) &&
      std::count(overrun.begin(), overrun.begin() + span.pixels, 1.0F) != 0) {
    has_overrun_ = true;
  }
  if (!fog_.enable) return;
  raster::apply_fog(fog_, span.varyings[fog_.varying()].data(), span.color, span.pixels, fogged);
  for (size_t channel = 0; channel < 3; ++channel) span.color[channel] = fogged[channel].data();
}

}  // namespace ropsim::shader
