#include <fmt/format.h>

#include <algorithm>

#include "ropsim/d3d9/device.h"
#include "ropsim/d3d9/draw_pipeline.h"
#include "ropsim/d3d9/shader_code.h"

namespace ropsim::d3d9 {

const char* Device::idle_reason(bool has_user_vertices) const {
  const auto is_bound = [](const StreamSource& stream) { return stream.buffer != nullptr; };
  if (!has_user_vertices && std::none_of(state_.streams.begin(), state_.streams.end(), is_bound)) {
    return "it has no vertex buffer";
  }
  if (state_.layout && !state_.vertex_shader && !state_.layout->is_transformed() &&
      state_.layout->find(Usage::kPosition) == nullptr) {
    return "its vertices have no position";
  }
  return nullptr;
}

std::optional<std::string> Device::obstacle_to(const Topology& topology) const {
  if (!state_.layout) return "it has no vertex declaration";
  std::string fault;
  if (state_.runs_vertex_shader()) fault = fault_of(*state_.vertex_shader, shader::Stage::kVertex);
  if (fault.empty() && state_.pixel_shader)
    fault = fault_of(*state_.pixel_shader, shader::Stage::kPixel);
  if (!fault.empty()) return fault;
  if (!topology.is_valid()) return "its primitive type is unknown";
  if (!targets_[0]->is_color_target()) {
    return fmt::format("the unit cannot draw to format {}", targets_[0]->format().name);
  }
  return std::nullopt;
}

void Device::report_approximations(const Topology& topology) {
  constexpr uint32_t kUseW = 2;
  const auto report_if = [this](bool holds, const char* message) {
    if (holds) context().incomplete(message);
  };
  const bool has_triangles = topology.corners() == 3;
  const bool has_lines = topology.corners() == 2 ||
                         (has_triangles && state_.render[kRsFillMode] == raster::kFillWireframe);
  // Multisampled targets ignore the state.
  report_if(has_lines && state_.is_on(kRsAntialiasedLineEnable) && !targets_[0]->is_multisampled,
            "antialiased lines are drawn without antialiasing");
  if (depth_ && state_.render[kRsZEnable] == kUseW) {
    context().warn("a w-buffer is drawn as a z-buffer, as by drivers that have none");
  }
  report_if(has_triangles && state_.patch_segments > 1, "N-patches are drawn as flat triangles");
  report_if(state_.render[kRsAdaptiveTessY] == four_cc("SSAA") &&
                state_.is_on(Reg::kAlphaTestEnable) && targets_[0]->is_multisampled,
            "transparency supersampling (SSAA) is drawn with one alpha test a pixel");
  report_if(state_.is_on(kRsAmdVerticesFromTextures) && state_.is_on(kRsAmdStreamsFromTextures),
            "a stream that is mapped to a texture (R2VB) is read from its vertex buffer");
}

void Device::draw(const Topology& topology, const std::optional<UserVertices>& vertices) {
  if (topology.count == 0) return;
  if (const char* reason = idle_reason(vertices.has_value())) {
    return context().warn(fmt::format("a draw does nothing: {}", reason));
  }
  if (const auto obstacle = obstacle_to(topology)) return context().skip_draw(*obstacle);
  settle_samples();
  report_approximations(topology);
  report_losses();

  const auto palette = palettes_.find(state_.palette);
  VertexInput input(state_);
  if (vertices) input.use_memory(vertices->bytes, vertices->stride);
  const Scale scale = leading_surface().scale();
  DrawPipeline pipeline(context(), state_, targets_,
                        palette == palettes_.end() ? nullptr : &palette->second.colors, topology,
                        input, assembler_, scale);
  if (const uint32_t limit = context().limits().primitives_per_draw;
      pipeline.primitives() > limit) {
    return context().skip_draw(fmt::format("its primitives exceed the limit of {}", limit));
  }
  // With texels that a seek has left wrong, the trial says nothing of the true draw.
  SeekState& seek = context().seek();
  const Shader* runaway = pipeline.find_runaway();
  if (runaway != nullptr && seek.used.empty()) return context().skip_draw(overrun_of(*runaway));

  seek.draw_area = scale.of(state_.drawable_area());
  const DrawTargets targets = begin_draw(pipeline.outputs());
  if (seek.skips_draws || runaway != nullptr) return;
  const DrawPipeline::Outcome outcome = pipeline.draw(targets);
  input.report(context());
  if (!outcome.is_whole && vertices) {
    context().incomplete(
        "a draw reads past the end of the vertices or indices that the capture holds; those "
        "primitives are left out");
  } else if (!outcome.is_whole) {
    context().warn("primitives past the end of a draw's vertex or index buffer are left out");
  }
  if (outcome.met_invalid_position) {
    context().warn("primitives with a NaN, infinite or huge position are discarded");
  }
}

}  // namespace ropsim::d3d9
