// The device's render targets and depth surface: binding them for draws, and clearing them.

#include <fmt/format.h>

#include "ropsim/d3d9/blit.h"
#include "ropsim/d3d9/device.h"
#include "ropsim/d3d9/early_srgb.h"
#include "ropsim/d3d9/event_stack.h"
#include "ropsim/d3d9/scaler.h"
#include "ropsim/d3d9/stand_ins.h"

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

bool may_write_depth(const DeviceState& state) {
  return (state.is_on(kRsZEnable) && state.is_on(Reg::kZWriteEnable)) ||
         state.is_on(Reg::kStencilEnable);
}

/// A mask of the captured samples, spread or thinned to those that the surface has.
uint32_t sample_mask_for(const Surface& surface, uint32_t captured_mask) {
  const uint32_t captured = surface.captured().multisampling.samples();
  if (captured == surface.samples()) return captured_mask;
  uint32_t mask = 0;
  for (uint32_t sample = 0; sample < surface.samples(); ++sample)
    mask |= (captured_mask >> sample * captured / surface.samples() & 1) << sample;
  return mask;
}

/// A depth texture that draws only test can be sampled meanwhile, and is not read back each time.
SurfaceId use_depth(Surface& depth, const DeviceState& state) {
  return may_write_depth(state) || depth.place.texture == nullptr ? depth.write_in_engine()
                                                                  : depth.read_in_engine();
}

}  // namespace

void Device::set_target(uint32_t index, std::shared_ptr<Surface> surface) {
  if (index == 0) {
    if (!surface) return;
    state_.viewport = {0, 0, surface->captured().extent.width, surface->captured().extent.height};
    state_.scissor = surface->captured_bounds().rect;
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
  return target.captured().extent.texels() == 1 && !writes_target(state_, outputs, 0) &&
         !targets_[1] && !targets_[2] && !targets_[3];
}

Surface& Device::leading_surface() const {
  if (!first_target_is_a_dummy({})) return *targets_[0];
  for (const std::shared_ptr<Surface>& target : std::span(targets_).subspan(1)) {
    if (target && target->format().unit != Format::kNull) return *target;
  }
  return depth_ ? *depth_ : *targets_[0];
}

void Device::settle_samples() {
  Scaler& scaler = *scaler_;
  if (scaler.is_idle()) return;
  Surface& leader = leading_surface();
  scaler.settle_samples(leader);
  for (const std::shared_ptr<Surface>& target : targets_) {
    if (target) scaler.match_samples(*target, leader);
  }
  if (depth_) scaler.match_samples(*depth_, leader);
}

Surface* Device::depth_surface_for_draw(const PixelOutputs& outputs) {
  // Even untested, it gives a NULL target its size and samples.
  const bool is_needed = state_.is_on(kRsZEnable) || state_.is_on(Reg::kStencilEnable) ||
                         has_depth_bounds(state_) || targets_[0]->format().unit == Format::kNull;
  Surface* depth = is_needed ? usable_depth_surface() : nullptr;
  if (depth == nullptr) return nullptr;
  const Extent& size = targets_[0]->captured().extent;
  const Extent& room = depth->captured().extent;
  if (!first_target_is_a_dummy(outputs) && (room.width < size.width || room.height < size.height)) {
    context().warn("a depth surface that is smaller than the render target is left out");
    return nullptr;
  }
  using enum StandIns::Access;
  return &StandIns::depth_for(*depth, leading_surface(), may_write_depth(state_) ? kWrite : kRead);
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
  const bool takes_mask = first->samples() > 1 && multisampling.is_maskable();
  mask = takes_mask ? sample_mask_for(*first, mask) : info(Reg::kMultisampleMask).reset;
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
  StandIns::update(*depth_);
  copy_box(*depth_, depth_->captured_bounds(), destination, 0, 0);
}

void Device::clear(Clear clear) {
  settle_samples();
  const Surface& leader = leading_surface();
  const Rect area = leader.scale().of(state_.drawable_area());
  const std::vector<Rect> given = clear.rects;
  const auto rects_on = [&](const Surface& surface) {
    std::vector<Rect> rects;
    rects.reserve(given.size());
    for (const Rect& rect : given)
      rects.push_back(surface.scale().of(rect.intersect(state_.drawable_area())));
    std::erase_if(rects, [](const Rect& rect) { return rect.empty(); });
    return rects;
  };
  clear.rects = rects_on(leader);
  if (clear.rects.empty()) return;
  context().write_registers(state_.render);

  clear.label = context().events().label();
  const Color linear = clear.color;
  const uint32_t color_flag = clear.flags & kClearColor;
  uint32_t depth_flags = clear.flags & (kClearDepth | kClearStencil);
  Surface* depth = depth_flags != 0 ? usable_depth_surface() : nullptr;
  if (depth != nullptr) {
    const Rect whole = leader.bounds().rect;
    const bool replaces =
        (depth_flags & kClearDepth) != 0 && clear.rects[0].intersect(whole) == whole;
    using enum StandIns::Access;
    depth = &StandIns::depth_for(*depth, leader, replaces ? kReplace : kWrite);
  }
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
    clear.rects = rects_on(*target);
    // One pass does both surfaces, unless one of them would cut it short for the other.
    const bool with_depth =
        depth_flags != 0 && target->is_resized() == leader.is_resized() &&
        area.intersect(target->bounds().rect) == area.intersect(depth->bounds().rect);
    submit(target->clear_in_engine(clear.rects),
           color_flag | (with_depth ? std::exchange(depth_flags, 0) : 0));
  }
  if (depth_flags == 0) return;
  clear.rects = rects_on(leader);
  submit(kNoSurface, depth_flags);
}

}  // namespace ropsim::d3d9
