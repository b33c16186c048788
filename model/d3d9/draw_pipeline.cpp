#include "ropsim/d3d9/draw_pipeline.h"

#include <algorithm>
#include <cmath>

#include "ropsim/d3d9/early_srgb.h"
#include "ropsim/d3d9/pixel_state.h"
#include "ropsim/d3d9/shaded_vertices.h"
#include "ropsim/d3d9/shader_binding.h"
#include "ropsim/d3d9/shader_code.h"

namespace ropsim::d3d9 {
namespace {

constexpr uint64_t color_output(uint32_t number) { return uint64_t{15} << 4 * number; }

/// Stands in for the texture stages when nothing reads their colour.
class IdleShader final : public raster::FragmentShader {
 public:
  raster::VaryingSet inputs() const override { return 0; }
  raster::VaryingSet wrapped_inputs() const override { return 0; }
  raster::ShaderTraits traits() const override { return {.is_idle = true}; }
  void shade(raster::FragmentSpan& span) const override { span.color = {}; }
};

/// Whether most vertices lie on the borders between pixels along an axis. A program puts them
/// there, half a pixel up and left, to make texels and pixels coincide.
bool lies_on_borders(const VertexRows& vertices, size_t axis, double scale, double offset) {
  constexpr double kSlack = 1.0 / 64;
  size_t on_borders = 0;
  for (size_t i = 0; i < vertices.count(); ++i) {
    if (vertices[3][i] != 1) return false;
    const double at = vertices[axis][i] * scale + offset;
    on_borders += std::abs(at - std::floor(at) - 0.5) < kSlack ? 1 : 0;
  }
  return 2 * on_borders > vertices.count();
}

/// A program at another resolution would stretch its geometry about the first pixel's centre. What
/// it has fitted to its pixels is stretched about their corner instead, and so still fits.
void stretch_axis(double factor, bool fits_pixels, double& scale, double& offset) {
  scale *= factor;
  offset = offset * factor + (fits_pixels ? (factor - 1) / 2 : 0);
}

}  // namespace

DrawPipeline::DrawPipeline(Context& context, const DeviceState& state, const RenderTargets& targets,
                           const raster::Palette* palette, const Topology& topology,
                           VertexInput& input, Assembler& assembler, const Scale& scale)
    : context_(context),
      state_(state),
      targets_(targets),
      topology_(topology),
      input_(input),
      assembler_(assembler),
      scale_(scale) {
  make_pixel_stage(palette);
  VertexNeeds needs{pixel_stage_->inputs() & raster::varying_range(0, raster::kVaryingZ)};
  needs.point_size = topology.type == kPointList;
  needs.keeps_w = state.pixel_shader != nullptr;
  if (state.pixel_shader && state.pixel_shader->code->decoded->version().major == 3) {
    needs.meanings = &state.pixel_shader->code->decoded->signature();
  }
  vertex_stage_ = (state.runs_vertex_shader() ? make_shader_vertex_stage : make_fixed_vertex_stage)(
      state, input, needs);
  // The last primitive may reach past the stored vertices. Those after it have no size.
  count_ = topology.count_within(std::min(
      input.vertex_count(), std::max<uint64_t>(input.stored_count(), 1) + topology.corners() - 1));
  if (topology.indices) instances_ = input.instance_count();
}

/// Those that the unit may look at, whatever its caps.
uint64_t DrawPipeline::needed_outputs() const {
  constexpr std::array kMasks = {Reg::kColorWriteEnable, Reg::kColorWriteEnable1,
                                 Reg::kColorWriteEnable2, Reg::kColorWriteEnable3};
  constexpr uint64_t kAlpha = 8;
  uint64_t needed = uint64_t{1} << shader::kOutputDepth | uint64_t{1} << shader::kOutputKilled;
  for (uint32_t i = 0; i < kRenderTargetCount; ++i) {
    if (targets_[i] && targets_[i]->format().unit != Format::kNull && state_.is_on(kMasks[i])) {
      needed |= color_output(i);
    }
  }
  if ((needed & color_output(0)) != 0 && state_.is_on(Reg::kAlphaBlendEnable))
    needed |= color_output(1);
  if (state_.is_on(Reg::kAlphaTestEnable) || state_.is_on(kRsAmdAlphaToCoverage)) needed |= kAlpha;
  return needed;
}

void DrawPipeline::make_pixel_stage(const raster::Palette* palette) {
  const uint64_t needed = needed_outputs();
  if (state_.pixel_shader) {
    pixel_stage_ = pixel_shader_ = bind_pixel_shader(state_, needed, palette, scale_);
    const uint64_t written = state_.pixel_shader->code->decoded->outputs();
    outputs_ = {0, pixel_stage_->traits().writes_depth, pixel_stage_->traits().kills};
    for (uint32_t i = 0; i < kRenderTargetCount; ++i) {
      if ((written & color_output(i)) != 0) outputs_.colors |= 1U << i;
    }
  } else {
    // The textures are read in any case, as that flushes the unit.
    const raster::FixedFunctionState stages = fixed_function_state(context_, state_, palette);
    pixel_stage_ = (needed & color_output(0)) != 0 ? raster::make_fixed_function_shader(stages)
                                                   : std::make_shared<IdleShader>();
  }
  if (needs_early_srgb(state_, *targets_[0])) pixel_stage_ = srgb_encoded(pixel_stage_);
}

const Shader* DrawPipeline::find_runaway() {
  const bool tries_vertices =
      state_.runs_vertex_shader() &&
      state_.vertex_shader->code->decoded->may_overrun(state_.vertex_constants);
  const bool tries_pixels =
      pixel_shader_ && state_.pixel_shader->code->decoded->may_overrun(state_.pixel_constants);
  if (!tries_vertices && !tries_pixels) return nullptr;
  const QuadFormat format{.width = kMaxSurfaceSide,
                          .height = kMaxSurfaceSide,
                          .samples = targets_[0]->is_multisampled ? kMaxSamples : 1};
  const Shader* runaway = nullptr;
  make_runs({false, format.samples, UINT32_MAX},
            [&](const std::shared_ptr<const GeometryRun>& run) {
              if (vertex_stage_->has_overrun()) runaway = state_.vertex_shader.get();
              if (runaway != nullptr || !tries_pixels) return runaway == nullptr;
              for (const auto quads = run->rasterize(format); !pixel_shader_->has_overrun();) {
                context_.check_for_stop();
                if (quads->next() == nullptr) break;
              }
              if (pixel_shader_->has_overrun()) runaway = state_.pixel_shader.get();
              return runaway == nullptr;
            });
  return runaway;
}

DrawPipeline::Outcome DrawPipeline::draw(const DrawTargets& targets) {
  return make_runs(targets, [this](std::shared_ptr<const GeometryRun> run) {
    context_.engine().submit(DrawPrimitives{std::move(run)});
    return true;
  });
}

GeometryState DrawPipeline::geometry_state(const DrawTargets& targets,
                                           const VertexRows& first_run) const {
  const bool is_transformed = input_.layout().is_transformed();
  ViewportTransform viewport(state_.viewport, is_transformed);
  raster::RasterState raster = raster_state(state_, viewport);
  raster.multisample_antialias = targets.samples > 1 && state_.is_on(kRsMultisampleAntialias);
  raster.sample_mask = static_cast<uint8_t>(targets.sample_mask);
  if (!scale_.is_identity()) {
    const bool names_pixels = is_transformed && topology_.corners() < 3;
    const auto stretch = [&](size_t axis, double factor, double& scale, double& offset) {
      stretch_axis(factor, names_pixels || lies_on_borders(first_run, axis, scale, offset), scale,
                   offset);
    };
    stretch(0, scale_.x.factor(), viewport.scale_x, viewport.offset_x);
    stretch(1, scale_.y.factor(), viewport.scale_y, viewport.offset_y);
    raster.scissor = scale_.of(raster.scissor);
    raster.point_scale_x = static_cast<float>(scale_.x.factor());
    raster.point_scale_y = static_cast<float>(scale_.y.factor());
  }
  return {raster, pixel_stage_, viewport, targets.tests_depth || !is_transformed,
          state_.render[kRsShadeMode] == kShadeFlat};
}

DrawPipeline::Outcome DrawPipeline::make_runs(const DrawTargets& targets, const RunSink& sink) {
  std::shared_ptr<const GeometryState> shared;
  Outcome outcome{count_ == topology_.count};
  std::shared_ptr<const IndexedRun> run;
  for (uint32_t instance = 0; instance < instances_ && count_ != 0; ++instance) {
    input_.select_instance(instance);
    for (uint32_t first = 0; first < count_; first += Assembler::kMaxRun) {
      if (run) context_.check_for_stop();
      if (!run || count_ > Assembler::kMaxRun) {
        run = std::make_shared<IndexedRun>(assembler_.index_run(
            topology_, first, std::min(count_ - first, Assembler::kMaxRun), input_.vertex_count()));
      }
      VertexRows vertices = vertex_stage_->process(run->vertices);
      if (!shared) shared = std::make_shared<GeometryState>(geometry_state(targets, vertices));
      outcome.is_whole &= run->is_whole;
      outcome.met_invalid_position |= has_invalid_position(vertices);
      if (!sink(std::make_shared<GeometryRun>(shared, run, std::move(vertices)))) return outcome;
    }
  }
  return outcome;
}

}  // namespace ropsim::d3d9
