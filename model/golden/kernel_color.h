#pragma once

#include "ropsim/golden/kernel_color_plan.h"
#include "ropsim/golden/quad_ops.h"

namespace ropsim::kernel {

/// The SIMD form of blending and storing, for the formats that take 8-bit sources.
class ColorWrite {
 public:
  explicit ColorWrite(const ColorState& state);

  static bool handles(const ColorState& state) {
    return state.precision == Precision::kUnorm8 || !state.accesses();
  }
  void operator()(const QuadRun& run) const {
    if (kernel_ != nullptr) kernel_(plan_, run);
  }

  using Kernel = void (*)(const ColorPlan&, const QuadRun&);

 private:
  ColorPlan plan_;
  Kernel kernel_ = nullptr;
};

}  // namespace ropsim::kernel
