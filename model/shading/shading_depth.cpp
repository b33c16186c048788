#include "ropsim/shading/shading_depth.h"

#include <algorithm>
#include <bit>

#include "ropsim/driver/clear_quads.h"
#include "ropsim/golden/kernel_batch.h"

namespace ropsim {
namespace {

bool writes_stencil(const DepthStencilState& state) {
  const auto writes = [](const StencilFace& face) {
    return face.fail != StencilOp::kKeep || face.depth_fail != StencilOp::kKeep ||
           face.pass != StencilOp::kKeep;
  };
  return state.stencil && state.stencil_write_mask != 0 && std::ranges::any_of(state.faces, writes);
}

bool passes_nothing_farther(Compare func) {
  return func == Compare::kLess || func == Compare::kLessEqual || func == Compare::kEqual;
}

}  // namespace

DepthTrial::DepthTrial(std::shared_ptr<std::vector<uint8_t>> copy, const PipeState& state)
    : copy_(std::move(copy)), state_(state), ops_(make_kernel_ops(state)) {}

bool DepthTrial::updates_copy() const {
  return state_.depth.depth_write || writes_stencil(state_.depth);
}

void DepthTrial::run(const QuadBatch& batch, uint8_t* visible) const {
  kernel::BatchMasks covered{}, live, passed{};
  kernel::BatchPlaces stored;
  kernel::copy_masks(batch, covered);
  const SurfaceLayout& layout = state_.depth.layout;
  for (uint32_t sample = 0; sample < state_.samples; ++sample) {
    if ((state_.sample_mask >> sample & 1) == 0) continue;
    live = covered;
    if (state_.quad_samples > 1 && state_.is_draw())
      kernel::select_sample(batch, sample, covered, live);
    kernel::locate_quads(batch, layout, copy_->data() + sample * 4 * layout.pixel_bytes, stored);
    kernel::prefetch_quads(stored, live.data(), batch.size);
    ops_->depth_stencil({batch.size, batch.headers.data(), batch.colors.data(),
                         batch.depths_of(sample), live.data(), stored.data()},
                        nullptr);
    kernel::unite_masks(live, batch.size, passed);
  }
  std::ranges::copy(passed, visible);
}

PipeState DepthPlanner::state_for(const BindTargets& targets, uint32_t samples,
                                  uint32_t begin_value) const {
  RegisterFile registers = stream_.registers();
  const SurfaceDesc depth = stream_.surface(targets.depth);
  registers.write(Reg::kColorFormat, static_cast<uint32_t>(stream_.surface(targets.color).format));
  registers.write(Reg::kDepthFormat, static_cast<uint32_t>(depth.format));
  registers.write(Reg::kDepthPitch, blocks_across(depth.width));
  registers.write(Reg::kSamplesLog2, std::countr_zero(samples));
  registers.write(Reg::kBegin, begin_value);
  PipeState state = resolve_state(registers, caps_);
  state.color = {};
  return state;
}

std::shared_ptr<const DepthTrial> DepthPlanner::draw(const BeginDraw& draw) {
  tested_ = kNoSurface;
  const BindTargets targets = stream_.draw_targets();
  const auto found = surfaces_.find(targets.depth);
  if (found == surfaces_.end()) return nullptr;
  Surface& surface = found->second;
  PipeState state = state_for(targets, stream_.quad_format().samples, 0);
  DepthStencilState& tests = state.depth;
  if (!tests.accesses()) return nullptr;

  // Then the colour decides which pixels reach the tests, or the depth is not known yet.
  const bool needs_shading = state.alpha_test.kills() || draw.shader_kills || draw.shader_depth;
  if (!needs_shading) tested_ = targets.depth;
  const bool reads_depth = tests.depth_func != Compare::kAlways || tests.bounds;
  const bool is_exact = !needs_shading && (!reads_depth || surface.depth == Known::kExactly) &&
                        (!tests.stencil || surface.knows_stencil);
  if (is_exact) {
    const bool knows_any = surface.depth != Known::kNothing || surface.knows_stencil;
    return knows_any ? std::make_shared<DepthTrial>(surface.copy, state) : nullptr;
  }

  const bool keeps_bound = passes_nothing_farther(tests.depth_func);
  if (writes_stencil(tests)) surface.knows_stencil = false;
  if (tests.depth_write)
    surface.depth = keeps_bound ? std::min(surface.depth, Known::kUpperBound) : Known::kNothing;
  if (needs_shading || !keeps_bound || surface.depth == Known::kNothing) return nullptr;
  // A pixel that only the depth test can drop leaves a depth no farther than its own.
  tests.depth_write &= !tests.stencil && !tests.bounds && tests.depth_func != Compare::kEqual;
  tests.depth_func = Compare::kLessEqual;
  tests.stencil = tests.bounds = false;
  tests.faces = {};
  return std::make_shared<DepthTrial>(surface.copy, state);
}

void DepthPlanner::note_use() {
  if (const auto found = surfaces_.find(tested_); found != surfaces_.end())
    found->second.useful_in = frame_;
}

Chore DepthPlanner::clear(const Clear& clear) {
  const std::vector<ClearPass> passes = stream_.clear_passes(clear.flags);
  const auto pass = std::ranges::find_if(passes, [](const ClearPass& one) {
    return one.targets.depth != kNoSurface && (one.flags & (kClearDepth | kClearStencil)) != 0;
  });
  if (pass == passes.end()) return nullptr;
  const SurfaceDesc desc = stream_.surface(pass->targets.depth);
  const PipeState state =
      state_for(pass->targets, pass->format.samples,
                pass->flags | uint32_t{clear.stencil} << kClearStencilValueShift);
  if (!state.depth.accesses()) return nullptr;

  Surface& surface =
      surfaces_.try_emplace(pass->targets.depth, Surface{.copy = nullptr, .useful_in = frame_})
          .first->second;
  const Rect limit = SurfaceDesc{Format::kNull, pass->format.width, pass->format.height}.bounds();
  const auto is_whole = [&](const Rect& rect) { return rect.intersect(limit) == desc.bounds(); };
  if (std::ranges::any_of(clear.rects, is_whole)) {
    if (surface.useful_in + 1 < frame_) {
      surface.depth = Known::kNothing;
      surface.knows_stencil = false;
      return nullptr;
    }
    if (state.depth.depth_write) surface.depth = Known::kExactly;
    surface.knows_stencil |= state.depth.stencil;
  }
  if (surface.depth == Known::kNothing && !surface.knows_stencil) return nullptr;

  if (!surface.copy) surface.copy = std::make_shared<std::vector<uint8_t>>(tiled_bytes(desc));
  QuadFormat format = pass->format;
  format.precision = Precision::kUnorm8;
  return [trial = std::make_shared<DepthTrial>(surface.copy, state), clear,
          format](const std::function<bool()>& goes_on) {
    kernel::BatchMasks unused;
    const auto quads = std::make_unique<ClearQuads>(clear, format);
    for (const QuadBatch* batch; goes_on() && (batch = quads->next()) != nullptr;)
      trial->run(*batch, unused.data());
  };
}

}  // namespace ropsim
