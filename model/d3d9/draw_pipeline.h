#pragma once

#include <functional>

#include "ropsim/d3d9/device.h"
#include "ropsim/d3d9/geometry_run.h"
#include "ropsim/d3d9/vertex_input.h"
#include "ropsim/shader/pixel_shader.h"

namespace ropsim::d3d9 {

using RenderTargets = std::array<std::shared_ptr<Surface>, kRenderTargetCount>;

/// The vertex and pixel stages of one draw, in any mix of shaders and fixed function.
class DrawPipeline {
 public:
  struct Outcome {
    bool is_whole = true;  ///< No primitive lay past the end of the vertices or indices.
    bool met_invalid_position = false;
  };

  /// The bound shaders must be sound. Brings the textures up to date, which may run the engine.
  DrawPipeline(Context& context, const DeviceState& state, const RenderTargets& targets,
               const raster::Palette* palette, const Topology& topology, VertexInput& input,
               Assembler& assembler, const Scale& scale);

  const PixelOutputs& outputs() const { return outputs_; }
  /// Of all instances.
  uint64_t primitives() const { return uint64_t{count_} * instances_; }

  /// The shader that would pass the limit of executed instructions, or null. Where loops are long
  /// enough for that, only a trial of the whole draw can tell.
  const Shader* find_runaway();

  /// Sends the primitives of a draw that has begun.
  Outcome draw(const DrawTargets& targets);

 private:
  /// Returns false to stop.
  using RunSink = std::function<bool(std::shared_ptr<const GeometryRun>)>;

  uint64_t needed_outputs() const;
  void make_pixel_stage(const raster::Palette* palette);
  GeometryState geometry_state(const DrawTargets& targets, const VertexRows& first_run) const;
  Outcome make_runs(const DrawTargets& targets, const RunSink& sink);

  Context& context_;
  const DeviceState& state_;
  const RenderTargets& targets_;
  const Topology& topology_;
  VertexInput& input_;
  Assembler& assembler_;
  Scale scale_;
  PixelOutputs outputs_;
  std::shared_ptr<const shader::PixelShader> pixel_shader_;  // Null for fixed function.
  std::shared_ptr<const raster::FragmentShader> pixel_stage_;
  std::unique_ptr<VertexStage> vertex_stage_;
  uint32_t count_ = 0;
  uint32_t instances_ = 1;
};

}  // namespace ropsim::d3d9
