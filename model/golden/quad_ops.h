#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>

#include "ropsim/core/pipe_state.h"
#include "ropsim/core/quad.h"

namespace ropsim {

/// One sample each of consecutive quads, as parallel arrays.
struct QuadRun {
  size_t size = 0;
  const QuadHeader* headers = nullptr;
  const Word* colors = nullptr;
  const Word* depths = nullptr;
  /// The pixels still alive. Each test narrows it; a quad with none is passed over.
  uint8_t* live = nullptr;
  /// Where each quad's first pixel is stored, for the surface in question. Valid if the state
  /// accesses the surface and the quad has live pixels, whose bytes alone may change. Quads may
  /// share a place; they take effect in order.
  uint8_t* const* stored = nullptr;
  /// The second source of each quad, laid out like `colors`. Valid if the blend uses it.
  const Word* second_colors = nullptr;
  /// Which sample each entry stands for, for alpha to coverage. Null means sample 0.
  const uint8_t* samples = nullptr;
};

/// What the stencil and depth tests did, apart from narrowing QuadRun::live. One entry a quad.
struct DepthOutcome {
  uint8_t stencil_passed;  ///< Includes those outside the depth bounds.
  uint16_t strobes;        ///< The bytes written, from the quad's first pixel.
};

/// The three stages' work for one state and its target 0. It knows nothing of addresses, caches or
/// time.
class QuadOps {
 public:
  virtual ~QuadOps() = default;
  virtual void alpha_test(const QuadRun& run) const = 0;
  /// The reference and the kernels also take null for `outcomes`, and are faster then.
  virtual void depth_stencil(const QuadRun& run, DepthOutcome* outcomes) const = 0;
  virtual void write_color(const QuadRun& run) const = 0;
};

/// The scalar reference.
std::unique_ptr<QuadOps> make_reference_ops(const PipeState& state);
/// SIMD kernels, chosen for this state and this processor.
std::unique_ptr<QuadOps> make_kernel_ops(const PipeState& state);

}  // namespace ropsim
