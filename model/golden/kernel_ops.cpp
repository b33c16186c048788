#include "ropsim/golden/kernel_color.h"
#include "ropsim/golden/kernel_tests.h"
#include "ropsim/golden/quad_ops.h"

namespace ropsim {
namespace {

/// Sources wider than 8 bits take the reference's alpha test and blend.
class KernelOps final : public QuadOps {
 public:
  explicit KernelOps(const PipeState& state)
      : alpha_test_(state.alpha_test),
        depth_stencil_(state.depth),
        write_color_(state.color),
        has_alpha_kernel_(kernel::AlphaTest::handles(state.alpha_test)),
        has_color_kernel_(kernel::ColorWrite::handles(state.color)) {
    if (!has_alpha_kernel_ || !has_color_kernel_) reference_ = make_reference_ops(state);
  }

  void alpha_test(const QuadRun& run) const override {
    has_alpha_kernel_ ? alpha_test_(run) : reference_->alpha_test(run);
  }
  void depth_stencil(const QuadRun& run, DepthOutcome* outcomes) const override {
    depth_stencil_(run, outcomes);
  }
  void write_color(const QuadRun& run) const override {
    has_color_kernel_ ? write_color_(run) : reference_->write_color(run);
  }

 private:
  kernel::AlphaTest alpha_test_;
  kernel::DepthStencilTest depth_stencil_;
  kernel::ColorWrite write_color_;
  bool has_alpha_kernel_;
  bool has_color_kernel_;
  std::unique_ptr<QuadOps> reference_;
};

}  // namespace

std::unique_ptr<QuadOps> make_kernel_ops(const PipeState& state) {
  return std::make_unique<KernelOps>(state);
}

}  // namespace ropsim
