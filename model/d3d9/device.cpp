#include "ropsim/d3d9/device.h"

#include <fmt/core.h>

#include "ropsim/d3d9/early_srgb.h"

namespace ropsim::d3d9 {
namespace {

/// Mostly the assembler's vertices.
constexpr uint64_t kDeviceBytes = 1 << 20;

}  // namespace

Device::Device(Context& context, const PresentParameters& parameters, const Traits& traits)
    : Object(context, kDeviceBytes),
      traits_(traits),
      swap_chain_(std::make_shared<SwapChain>(context, parameters)) {
  restore_defaults(parameters);
  bind_implicit_surfaces(parameters);
}

void Device::reset(const PresentParameters& parameters) {
  targets_ = {};
  depth_ = automatic_depth_ = nullptr;
  recording_ = nullptr;
  if (!traits_.is_extended) restore_defaults(parameters);
  swap_chain_->reset(parameters);
  bind_implicit_surfaces(parameters);
}

void Device::restore_defaults(const PresentParameters& parameters) {
  state_ = {};
  state_.render[kRsZEnable] = parameters.depth_format ? 1 : 0;
}

void Device::bind_implicit_surfaces(const PresentParameters& parameters) {
  const Viewport before = state_.viewport;
  set_target(0, swap_chain_->back_buffer(0));
  state_.viewport.min_z = before.min_z;
  state_.viewport.max_z = before.max_z;
  if (parameters.depth_format) {
    depth_ = automatic_depth_ = std::make_shared<Surface>(
        context(), SurfaceFormat(*parameters.depth_format), parameters.extent, kUsageDepthStencil);
  }
}

void Device::begin_state_block() {
  recording_ = std::make_shared<StateBlock>(context(), weak_from_this());
}

std::shared_ptr<VertexLayout> Device::layout_of(uint32_t fvf) {
  std::shared_ptr<VertexLayout>& layout = fvf_layouts_[fvf];
  if (!layout) layout = std::make_shared<VertexLayout>(context(), elements_of_fvf(fvf));
  return layout;
}

void Device::set_palette(uint32_t number, const raster::Palette& palette) {
  palettes_.try_emplace(number, context()).first->second.colors = palette;
}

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

void Device::clear(Clear clear) {
  const Rect area = state_.drawable_area();
  for (Rect& rect : clear.rects) rect = rect.intersect(area);
  std::erase_if(clear.rects, [](const Rect& rect) { return rect.empty(); });
  if (clear.rects.empty()) return;
  context().write_registers(state_.render);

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
