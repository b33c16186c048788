#include "ropsim/golden/quad_ops.h"
#include "ropsim/golden/reference.h"

namespace ropsim {
namespace {

template <typename Visit>
void for_each_live_pixel(const QuadRun& run, size_t quad, Visit visit) {
  for (uint32_t pixel = 0; pixel < 4; ++pixel) {
    if ((run.live[quad] >> pixel & 1) != 0) visit(pixel);
  }
}

class ReferenceOps final : public QuadOps {
 public:
  explicit ReferenceOps(const PipeState& state) : state_(state) {}

  void alpha_test(const QuadRun& run) const override {
    for (size_t quad = 0; quad < run.size; ++quad) {
      for_each_live_pixel(run, quad, [&](uint32_t pixel) {
        const AlphaTestState& test = state_.alpha_test;
        const uint32_t alpha = source_color(run.colors[quad], test.precision, pixel)[kAlpha];
        const uint32_t sample = run.samples != nullptr ? run.samples[quad] : 0;
        const bool passes = test.coverage_samples > 1 ? reference::alpha_covers(test, alpha, sample)
                                                      : reference::alpha_test(test, alpha);
        if (!passes) run.live[quad] ^= 1U << pixel;
      });
    }
  }

  void depth_stencil(const QuadRun& run, DepthOutcome* outcomes) const override {
    const DepthStencilState& state = state_.depth;
    for (size_t quad = 0; quad < run.size; ++quad) {
      DepthOutcome outcome{};
      for_each_live_pixel(run, quad, [&](uint32_t pixel) {
        const uint32_t offset = pixel * state.layout.pixel_bytes;
        const reference::DepthStencilResult result = reference::depth_stencil(
            state, run.headers[quad].back_face != 0, run.depths[quad][pixel],
            state.accesses() ? run.stored[quad] + offset : nullptr);
        if (result.stencil_passed) outcome.stencil_passed |= 1U << pixel;
        if (!result.passed) run.live[quad] ^= 1U << pixel;
        outcome.strobes |= result.strobes << offset;
      });
      if (outcomes != nullptr) outcomes[quad] = outcome;
    }
  }

  void write_color(const QuadRun& run) const override {
    const ColorState& state = state_.color;
    if (!state.accesses()) return;
    for (size_t quad = 0; quad < run.size; ++quad) {
      for_each_live_pixel(run, quad, [&](uint32_t pixel) {
        const QuadHeader& header = run.headers[quad];
        const Word second = state.uses_second_source() ? run.second_colors[quad] : Word{};
        reference::write_color(state, source_color(run.colors[quad], state.precision, pixel),
                               source_color(second, state.precision, pixel), header.x + pixel % 2,
                               header.y + pixel / 2,
                               run.stored[quad] + pixel * state.layout.pixel_bytes);
      });
    }
  }

 private:
  PipeState state_;
};

}  // namespace

std::unique_ptr<QuadOps> make_reference_ops(const PipeState& state) {
  return std::make_unique<ReferenceOps>(state);
}

}  // namespace ropsim
