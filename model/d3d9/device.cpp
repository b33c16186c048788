#include "ropsim/d3d9/device.h"

#include "ropsim/d3d9/scaler.h"

namespace ropsim::d3d9 {
namespace {

/// Mostly the assembler's vertices.
constexpr uint64_t kDeviceBytes = 1 << 20;

}  // namespace

Device::Device(Context& context, const PresentParameters& parameters, const Traits& traits)
    : Object(context, kDeviceBytes),
      traits_(traits),
      scaler_(std::make_shared<Scaler>(context)),
      swap_chain_(std::make_shared<SwapChain>(context, parameters, scaler_)) {
  restore_defaults(parameters);
  bind_implicit_surfaces(parameters);
}

void Device::reset(const PresentParameters& parameters) {
  targets_ = {};
  depth_ = automatic_depth_ = nullptr;
  recording_ = nullptr;
  context().evict_managed_textures();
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
    depth_ = automatic_depth_ =
        scaler_->make_screen(SurfaceFormat(*parameters.depth_format), parameters.extent,
                             kUsageDepthStencil, parameters.multisampling);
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

void Device::set_palette(uint32_t number, const raster::Palette& palette, bool is_whole) {
  StoredPalette& stored = palettes_.try_emplace(number, context()).first->second;
  stored.colors = palette;
  stored.is_whole = is_whole;
}

void Device::report_losses() {
  const uint32_t planes = state_.is_on(kRsClipping) ? state_.render[kRsClipPlaneEnable] : 0;
  for (uint32_t i = 0; i < kClipPlaneCount; ++i) {
    if ((planes >> i & 1) == 0 || !is_lost(state_.clip_planes[i])) continue;
    if (state_.layout->is_transformed()) break;
    context().incomplete(
        "a clip plane is left out: apitrace 6.1 and older record only the first coefficient of "
        "SetClipPlane");
    break;
  }
  const auto palette = palettes_.find(state_.palette);
  if (palette == palettes_.end() || palette->second.is_whole) return;
  for (const std::shared_ptr<Texture>& texture : state_.textures) {
    if (!texture || !texture->level(0, 0)->format().layout.uses_palette) continue;
    return context().incomplete(
        "a palette lacks its colours: the capture holds only part of SetPaletteEntries");
  }
}

}  // namespace ropsim::d3d9
