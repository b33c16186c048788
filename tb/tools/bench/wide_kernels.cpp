#include <memory>
#include <random>

#include "ropsim/driver/clear_quads.h"
#include "ropsim/golden/quad_ops.h"
#include "tb/tools/bench/comparison.h"

namespace ropsim::bench {
namespace {

constexpr uint32_t kSide = 256;

/// A layer of random colours from 0 to 1 over a tiled target, in the rasterizer's order.
class WideLayer {
 public:
  explicit WideLayer(const ColorState& state) : target_(tiled_bytes({state.format, kSide, kSide})) {
    const SurfaceLayout layout{0, blocks_across(kSide), state.layout.pixel_bytes};
    const Clear everything{0, kClearColor, {{0, 0, kSide, kSide}}, {}, 0, 0};
    ClearQuads quads(everything, {state.precision, 0, kSide, kSide});
    std::mt19937 random(1);
    const auto fraction = [&] { return static_cast<float>(random() % 4096) / 4095; };
    while (const QuadBatch* batch = quads.next()) {
      for (const QuadHeader& header : std::span(batch->headers).first(batch->size)) {
        Word& word = colors_.emplace_back();
        for (uint32_t pixel = 0; pixel < pixels_per_word(state.precision); ++pixel) {
          const Color color{fraction(), fraction(), fraction(), fraction()};
          set_source_color(word, state.precision, pixel, quantize(color, state.precision));
        }
        headers_.push_back(header);
        live_.push_back(header.mask);
        stored_.push_back(&target_[layout.quad_address(header.x, header.y)]);
      }
    }
  }

  void draw(const QuadOps& ops) {
    for (size_t i = 0; i < colors_.size(); i += QuadBatch::kCapacity) {
      ops.write_color({std::min(QuadBatch::kCapacity, colors_.size() - i), &headers_[i],
                       &colors_[i], nullptr, &live_[i], &stored_[i]});
    }
  }

 private:
  std::vector<uint8_t> target_;
  std::vector<QuadHeader> headers_;
  std::vector<Word> colors_;
  std::vector<uint8_t> live_;
  std::vector<uint8_t*> stored_;
};

/// The 32-bit floats cannot blend, so they are stored.
Comparison against_reference(const std::string& name, Format format) {
  const auto prepare = [format] {
    RegisterFile registers;
    registers.write(Reg::kColorFormat, static_cast<uint32_t>(format));
    registers.write(Reg::kSrgbWriteEnable, 1);
    registers.write(Reg::kAlphaBlendEnable, 1);
    registers.write(Reg::kSrcBlend, static_cast<uint32_t>(BlendFactor::kSrcAlpha));
    registers.write(Reg::kDestBlend, static_cast<uint32_t>(BlendFactor::kInvSrcAlpha));
    const PipeState state = resolve_state(registers, Caps{});
    const auto layer = std::make_shared<WideLayer>(state.color);
    const auto with = [layer](const std::shared_ptr<QuadOps>& ops) {
      return [layer, ops] { layer->draw(*ops); };
    };
    return Race{with(make_kernel_ops(state)), with(make_reference_ops(state)),
                uint64_t{kSide} * kSide, describe(state)};
  };
  return {name, "reference", 4, 5, prepare};
}

}  // namespace

std::vector<Comparison> wide_kernel_comparisons() {
  return {against_reference("kernel-wide-fp16", Format::kA16B16G16R16F),
          against_reference("kernel-wide-10-bit", Format::kA2R10G10B10),
          against_reference("kernel-wide-16-bit", Format::kA16B16G16R16),
          against_reference("kernel-wide-srgb", Format::kA8R8G8B8),
          against_reference("kernel-wide-r32f", Format::kR32F),
          against_reference("kernel-wide-fp32", Format::kA32B32G32R32F)};
}

}  // namespace ropsim::bench
