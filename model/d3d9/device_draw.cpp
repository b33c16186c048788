#include <fmt/core.h>

#include "ropsim/d3d9/device.h"
#include "ropsim/d3d9/early_srgb.h"
#include "ropsim/d3d9/fixed_vertex.h"
#include "ropsim/d3d9/pixel_state.h"

namespace ropsim::d3d9 {

std::optional<std::string> Device::obstacle_to(const Topology& topology) const {
  // Pre-transformed vertices pass a vertex shader by.
  const bool is_transformed = state_.layout && state_.layout->is_transformed();
  if (state_.vertex_shader && !is_transformed) return "it needs a vertex shader";
  if (state_.pixel_shader) return "it needs a pixel shader";
  if (!topology.is_valid()) return "its primitive type is unknown";
  if (!is_transformed && !(state_.layout && state_.layout->find(Usage::kPosition) != nullptr)) {
    return "its vertices have no position";
  }
  if (!targets_[0]->is_color_target()) {
    return fmt::format("the unit cannot draw to format {}", targets_[0]->format().name);
  }
  return std::nullopt;
}

void Device::report_approximations(const Topology& topology) {
  constexpr uint32_t kUseW = 2;
  constexpr uint32_t kIndexedData = 1U << 30;
  const auto report_if = [this](bool holds, const char* message) {
    if (holds) context().incomplete(message);
  };
  const bool has_triangles = topology.corners() == 3;
  const bool has_lines = topology.corners() == 2 ||
                         (has_triangles && state_.render[kRsFillMode] == raster::kFillWireframe);
  const uint32_t frequency = state_.stream_frequencies[0];
  report_if(targets_[0]->is_multisampled, "a multisampled target is drawn with one sample");
  report_if(has_lines && state_.is_on(kRsAntialiasedLineEnable),
            "antialiased lines are drawn without antialiasing");
  report_if(depth_ && state_.render[kRsZEnable] == kUseW, "a w-buffer is drawn as a z-buffer");
  report_if(has_triangles && state_.patch_segments > 1, "N-patches are drawn as flat triangles");
  report_if(depth_ && state_.render[kRsAdaptiveTessX] == four_cc("NVDB"),
            "the depth bounds test (NVDB) is not applied");
  report_if(topology.indices && (frequency & kIndexedData) != 0 && frequency != (kIndexedData | 1),
            "only the first instance of an instanced draw is drawn");
}

bool Device::begin_draw() {
  const bool uses_depth_surface = state_.is_on(kRsZEnable) || state_.is_on(Reg::kStencilEnable);
  Surface* depth = uses_depth_surface ? usable_depth_surface() : nullptr;
  // The size of a NULL target does not limit the drawing into a depth surface.
  const bool is_depth_only = depth != nullptr && targets_[0]->format().unit == Format::kNull;
  const SurfaceId color_id = is_depth_only ? kNoSurface : targets_[0]->write_in_engine();
  context().bind(color_id, depth != nullptr ? depth->write_in_engine() : kNoSurface);
  context().write_registers(state_.render);
  context().engine().submit(BeginDraw{context().call()});
  return depth != nullptr && state_.is_on(kRsZEnable);
}

void Device::draw(const Topology& topology, const std::optional<UserVertices>& vertices) {
  context().check_primitive_count(topology.count);
  if (topology.count == 0) return;
  if (const auto obstacle = obstacle_to(topology)) return context().skip_draw(*obstacle);
  report_approximations(topology);

  const auto palette = palettes_.find(state_.palette);
  auto shader = raster::make_fixed_function_shader(fixed_function_state(
      context(), state_, palette == palettes_.end() ? nullptr : &palette->second.colors));
  if (needs_early_srgb(state_, *targets_[0])) shader = srgb_encoded(shader);
  VertexInput input(state_);
  if (vertices) input.use_memory(vertices->bytes, vertices->stride);
  if (!input.has_any_stream()) return context().skip_draw("it has no vertex buffer");
  const auto processor =
      make_fixed_vertex_processor(state_, input, shader->inputs(), topology.type == kPointList);

  const bool tests_depth = begin_draw();
  const bool is_transformed = input.layout().is_transformed();
  const ViewportTransform viewport(state_.viewport, is_transformed);
  const raster::RasterState raster = raster_state(state_, viewport);
  Clipper clipper(viewport, raster, tests_depth || !is_transformed, shader->wrapped_inputs());
  const Assembler::Draw draw{topology, *processor, clipper, input.vertex_count(),
                             state_.render[kRsShadeMode] == kShadeFlat};

  const uint32_t count = topology.count_within(input.vertex_count());
  bool is_whole = count == topology.count;
  size_t rejected = 0;
  for (uint32_t first = 0; first < count; first += Assembler::kMaxRun) {
    const auto list = std::make_shared<raster::PrimitiveList>(raster, shader);
    is_whole &= assembler_.add_run(draw, first, std::min(count - first, Assembler::kMaxRun), *list);
    rejected += list->rejected();
    if (!list->empty()) context().engine().submit(DrawPrimitives{list});
  }
  if (!is_whole) {
    context().incomplete(
        "a draw reads past the end of its vertices or indices; those primitives are left out");
  }
  if (rejected != 0 || clipper.met_invalid_position()) {
    context().warn("primitives with a NaN, infinite or huge position are discarded");
  }
}

}  // namespace ropsim::d3d9
