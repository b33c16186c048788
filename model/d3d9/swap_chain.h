#pragma once

#include <memory>
#include <vector>

#include "ropsim/d3d9/surface.h"

namespace ropsim::d3d9 {

/// What matters of D3DPRESENT_PARAMETERS.
struct PresentParameters {
  Extent extent;
  uint32_t format = 0;
  uint32_t back_buffer_count = 1;
  bool is_multisampled = false;  ///< Only tells that the program asked for it.
  bool flips = false;
  std::optional<uint32_t> depth_format;
  Multisampling multisampling{};  ///< Of the back buffers and the automatic depth buffer.
};

class Scaler;

class SwapChain final : public Object {
 public:
  /// `scaler` is that of its device, if it has one.
  SwapChain(Context& context, const PresentParameters& parameters,
            std::shared_ptr<Scaler> scaler = nullptr);

  /// Replaces the buffers.
  void reset(const PresentParameters& parameters);
  /// Null if there is no such buffer.
  std::shared_ptr<Surface> back_buffer(uint32_t index) const;
  /// Ends a frame. Unless the chain flips, the back buffer keeps its pixels.
  void present();

 private:
  std::shared_ptr<Scaler> scaler_;
  std::vector<std::shared_ptr<Surface>> buffers_;  // In a flipping chain the front buffer is last.
  bool flips_ = false;
};

}  // namespace ropsim::d3d9
