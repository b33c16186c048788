// The device's render targets and depth surface: binding them for draws, and clearing them.

#include <fmt/format.h>

#include "ropsim/d3d9/blit.h"
#include "ropsim/d3d9/device.h"
#include "ropsim/d3d9/early_srgb.h"
#include "ropsim/d3d9/event_stack.h"

namespace ropsim::d3d9 {
namespace {

uint32_t& state_of(RenderStates& states, Reg reg) { return states[static_cast<size_t>(reg)]; }

bool writes_target(const DeviceState& state, const PixelOutputs& outputs, uint32_t index) {
  const auto mask = static_cast<size_t>(kTargetRegisters[index].write_enable);
  return (outputs.colors >> index & 1) != 0 && (state.render[mask] & 0xF) != 0;
}

bool has_depth_bounds(const DeviceState& state) {
  return state.render[kRsAdaptiveTessX] == four_cc("NVDB") &&
         state.real(kRsAdaptiveTessZ) <= state.real(kRsAdaptiveTessW);
}

/// AMD's latch, or NVIDIA's, which needs the alpha test that it replaces.
bool has_alpha_to_coverage(const DeviceState& state) {
  return state.is_on(kRsAmdAlphaToCoverage) ||
         (state.render[kRsAdaptiveTessY] == four_cc("ATOC") && state.is_on(Reg::kAlphaTestEnable));
}

/// The states that vendors smuggle through others.
void write_vendor_registers(Context& context, const DeviceState& state, const Surface* depth) {
  context.write_register(Reg::kAlphaToCoverage, has_alpha_to_coverage(state) ? 1 : 0);
  const bool is_bounded = depth != nullptr && has_depth_bounds(state);
  context.write_register(Reg::kDepthBounds, is_bounded ? 1 : 0);
  if (!is_bounded) return;
  const uint32_t most = (1U << info(*depth->format().unit).depth_bits) - 1;
  context.write_register(Reg::kDepthBoundsMin,
                         unorm_from_float(state.real(kRsAdaptiveTessZ), most));
  context.write_register(Reg::kDepthBoundsMax,
                         unorm_from_float(state.real(kRsAdaptiveTessW), most));
}

/// A depth texture that draws only test can be sampled meanwhile, and is not read back each time.
SurfaceId use_depth(Surface& depth, const DeviceState& state) {
  const bool may_write = (state.is_on(kRsZEnable) && state.is_on(Reg::kZWriteEnable)) ||
                         state.is_on(Reg::kStencilEnable);
  return may_write || depth.place.texture == nullptr ? depth.write_in_engine()
                                                     : depth.read_in_engine();
}

}  // namespace

void Device::set_target(uint32_t index, std::shared_ptr<Surface> surface) {
  if (index == 0) {
    if (!surface) return;
    state_.viewport = {0, 0, surface->extent().width, surface->extent().height};
    state_.scissor = surface->bounds().rect;
  }
  targets_.at(index) = std::move(surface);
}

Surface* Device::usable_depth_surface() {
  if (!depth_) return nullptr;
  const SurfaceFormat& format = depth_->format();
  if (!depth_->is_target() || !format.is_depth()) {
    context().incomplete(
        fmt::format("a depth surface of format {} is not supported, and is left out", format.name));
    return nullptr;
  }
  if (format.is_substituted) {
    context().warn(
        fmt::format("depth format {} is modelled as {}", format.name, info(*format.unit).name));
  }
  return depth_.get();
}

bool Device::first_target_is_a_dummy(const PixelOutputs& outputs) const {
  const Surface& target = *targets_[0];
  if (target.format().unit == Format::kNull) return true;
  return target.extent().texels() == 1 && !writes_target(state_, outputs, 0) && !targets_[1] &&
         !targets_[2] && !targets_[3];
}

Surface* Device::depth_surface_for_draw(const PixelOutputs& outputs) {
  // Even untested, it gives a NULL target its size and samples.
  const bool is_needed = state_.is_on(kRsZEnable) || state_.is_on(Reg::kStencilEnable) ||
                         has_depth_bounds(state_) || targets_[0]->format().unit == Format::kNull;
  Surface* depth = is_needed ? usable_depth_surface() : nullptr;
  if (depth == nullptr || first_target_is_a_dummy(outputs)) return depth;
  const Extent& size = targets_[0]->extent();
  if (depth->extent().width >= size.width && depth->extent().height >= size.height) return depth;
  context().warn("a depth surface that is smaller than the render target is left out");
  return nullptr;
}

DrawTargets Device::begin_draw(const PixelOutputs& outputs) {
  Surface* const depth = depth_surface_for_draw(outputs);
  BindTargets bound{kNoSurface, kNoSurface};
  // The first surface with memory decides the samples. The engine leaves out those that differ.
  const Surface* first = first_target_is_a_dummy(outputs) ? nullptr : targets_[0].get();
  for (uint32_t index = 1; index < kRenderTargetCount; ++index) {
    Surface* target = targets_[index].get();
    if (target == nullptr || !writes_target(state_, outputs, index)) continue;
    if (!target->is_color_target()) {
      target->spoil(fmt::format("a draw to {}, which is not supported", target->format().name));
    } else if (target->format().unit != Format::kNull) {
      bound.further_colors[index - 1] = target->write_in_engine();
      if (first == nullptr) first = target;
    }
  }
  if (first == nullptr) first = depth != nullptr ? depth : targets_[0].get();
  if (first == targets_[0].get()) bound.color = targets_[0]->write_in_engine();
  if (depth != nullptr) bound.depth = use_depth(*depth, state_);
  context().bind(bound);

  const Multisampling& multisampling = first->multisampling();
  if (!multisampling.is_exact()) {
    context().incomplete(fmt::format("a surface of {} samples is drawn with {}", multisampling.type,
                                     first->samples()));
  }
  RenderStates states = state_.render;
  if ((outputs.colors & 1) == 0) state_of(states, Reg::kColorWriteEnable) = 0;
  uint32_t& mask = state_of(states, Reg::kMultisampleMask);
  if (first->samples() == 1 || !multisampling.is_maskable())
    mask = info(Reg::kMultisampleMask).reset;
  const bool has_depth = depth != nullptr && depth->samples() == first->samples();
  context().write_registers(states);
  write_vendor_registers(context(), state_, depth);
  context().engine().submit(BeginDraw{context().call(), outputs.depth, outputs.kills,
                                      (outputs.colors & 2) != 0, context().events().label()});
  return {has_depth && state_.is_on(kRsZEnable), first->samples(),
          mask & ((1U << first->samples()) - 1)};
}

void Device::resolve_depth() {
  if (!depth_ || !state_.textures[0]) return;
  Surface& destination = *state_.textures[0]->level(0, 0);
  if (!destination.format().is_depth()) {
    return context().warn("a depth resolve (RESZ) does nothing: sampler 0 has no depth texture");
  }
  if (usable_depth_surface() == nullptr || &destination == depth_.get()) return;
  copy_box(*depth_, depth_->bounds(), destination, 0, 0);
}

void Device::clear(Clear clear) {
  const Rect area = state_.drawable_area();
  for (Rect& rect : clear.rects) rect = rect.intersect(area);
  std::erase_if(clear.rects, [](const Rect& rect) { return rect.empty(); });
  if (clear.rects.empty()) return;
  context().write_registers(state_.render);

  clear.label = context().events().label();
  const Color linear = clear.color;
  const uint32_t color_flag = clear.flags & kClearColor;
  uint32_t depth_flags = clear.flags & (kClearDepth | kClearStencil);
  Surface* depth = depth_flags != 0 ? usable_depth_surface() : nullptr;
  const auto submit = [&](SurfaceId color, uint32_t flags) {
    context().bind(color, (flags & ~kClearColor) != 0 ? depth->write_in_engine() : kNoSurface);
    clear.flags = flags;
    context().engine().submit(clear);
  };
  if (depth == nullptr) depth_flags = 0;
  for (const std::shared_ptr<Surface>& target : targets_) {
    if (!target || color_flag == 0) continue;
    if (!target->is_color_target()) {
      target->spoil(fmt::format("a Clear of {}, which is not supported", target->format().name));
      continue;
    }
    clear.color = needs_early_srgb(state_, *target) ? srgb_encoded(linear) : linear;
    // One pass does both surfaces, unless one of them would cut it short for the other.
    const bool with_depth = depth_flags != 0 && area.intersect(target->bounds().rect) ==
                                                    area.intersect(depth->bounds().rect);
    submit(target->clear_in_engine(clear.rects),
           color_flag | (with_depth ? std::exchange(depth_flags, 0) : 0));
  }
  if (depth_flags != 0) submit(kNoSurface, depth_flags);
}

}  // namespace ropsim::d3d9
