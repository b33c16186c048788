#include "ropsim/d3d9/swap_chain.h"

#include <fmt/format.h>

#include <algorithm>

#include "ropsim/d3d9/constants.h"
#include "ropsim/d3d9/scaler.h"

namespace ropsim::d3d9 {

SwapChain::SwapChain(Context& context, const PresentParameters& parameters,
                     std::shared_ptr<Scaler> scaler)
    : Object(context), scaler_(scaler ? std::move(scaler) : std::make_shared<Scaler>(context)) {
  reset(parameters);
}

void SwapChain::reset(const PresentParameters& parameters) {
  constexpr uint32_t kMostBackBuffers = 30;
  flips_ = parameters.flips;
  buffers_.clear();
  buffers_.resize(std::clamp(parameters.back_buffer_count, 1U, kMostBackBuffers) +
                  (flips_ ? 1 : 0));
  const SurfaceFormat format(parameters.format);
  for (auto& buffer : buffers_) {
    buffer = scaler_->make_screen(format, parameters.extent, kUsageRenderTarget,
                                  parameters.multisampling);
  }
}

std::shared_ptr<Surface> SwapChain::back_buffer(uint32_t index) const {
  return index < buffers_.size() ? buffers_[index] : nullptr;
}

void SwapChain::present() {
  Surface& shown = *buffers_.front();
  SurfaceId id = kNoSurface;
  if (shown.is_color_target() && shown.format().is_decodable) {
    id = shown.read_in_engine();
  } else {
    context().incomplete(
        fmt::format("a back buffer of format {} gives no picture", shown.format().name));
  }
  context().engine().submit(EndFrame{context().call(), id});
  for (size_t i = 1; flips_ && i < buffers_.size(); ++i) buffers_[i - 1]->swap_pixels(*buffers_[i]);
}

}  // namespace ropsim::d3d9
