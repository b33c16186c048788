#include <fmt/format.h>
#include <pixman.h>

#include <algorithm>
#include <ctime>
#include <limits>
#include <memory>
#include <optional>
#include <random>

#include "ropsim/driver/clear_quads.h"
#include "ropsim/golden/golden_unit.h"
#include "tb/tools/bench/comparison.h"

namespace ropsim::bench {
namespace {

constexpr SurfaceDesc kTarget{Format::kA8R8G8B8, 1024, 768};
constexpr size_t kPixels = size_t{kTarget.width} * kTarget.height;

std::vector<uint32_t> random_pixels(uint32_t seed) {
  std::vector<uint32_t> pixels(kPixels);
  std::ranges::generate(pixels, std::mt19937(seed));
  return pixels;
}

class PixmanOver {
 public:
  void operator()() const {
    pixman_image_composite32(PIXMAN_OP_OVER, source_.get(), nullptr, target_.get(), 0, 0, 0, 0, 0,
                             0, kTarget.width, kTarget.height);
  }

 private:
  static std::shared_ptr<pixman_image_t> random_image(uint32_t seed) {
    pixman_image_t* const image =
        pixman_image_create_bits(PIXMAN_a8r8g8b8, kTarget.width, kTarget.height, nullptr, 0);
    std::ranges::copy(random_pixels(seed), pixman_image_get_data(image));
    return {image, pixman_image_unref};
  }

  std::shared_ptr<pixman_image_t> source_ = random_image(1);
  std::shared_ptr<pixman_image_t> target_ = random_image(2);
};

/// A layer of random quads over a tiled target, in the order in which the rasterizer would send
/// them.
class GoldenLayer final : private QuadStream {
 public:
  GoldenLayer() {
    unit_.write_memory(0, {memory(), 4 * kPixels});
    const SurfaceLayout layout{0, blocks_across(kTarget.width), 4};
    const Clear everything{0, kClearColor, {kTarget.bounds()}, {}, 0, 0};
    ClearQuads quads(everything, {Precision::kUnorm8, 0, kTarget.width, kTarget.height});
    std::mt19937 random(1);
    while (const QuadBatch* walked = quads.next()) {
      QuadBatch& batch = batches_.emplace_back(*walked);
      for (size_t i = 0; i < batch.size; ++i) {
        std::ranges::generate(batch.colors[i], std::ref(random));
        const QuadHeader& header = headers_.emplace_back(batch.headers[i]);
        colors_.push_back(batch.colors[i]);
        live_.push_back(header.mask);
        stored_.push_back(memory() + layout.quad_address(header.x, header.y));
      }
    }
    set(Reg::kColorFormat, kTarget.format);
    set(Reg::kColorPitch, layout.pitch_blocks);
    set(Reg::kAlphaBlendEnable, 1);
  }

  /// The blend kernel alone, a batch's worth at a call.
  void blend(const BlendEquation& equation) {
    set(equation);
    const std::unique_ptr<QuadOps> ops = make_kernel_ops(resolve_state(registers_, Caps{}));
    for (size_t i = 0; i < colors_.size(); i += QuadBatch::kCapacity) {
      ops->write_color({std::min(QuadBatch::kCapacity, colors_.size() - i), &headers_[i],
                        &colors_[i], nullptr, &live_[i], &stored_[i]});
    }
  }

  /// The whole unit, which also reads the headers, works out the addresses and counts.
  void draw(const BlendEquation& equation) {
    set(equation);
    unit_.begin(0, {});
    next_ = 0;
    unit_.draw(*this);
    unit_.flush();
  }

 private:
  uint8_t* memory() { return reinterpret_cast<uint8_t*>(target_.data()); }

  template <typename Value>
  void set(Reg reg, Value value) {
    registers_.write(reg, static_cast<uint32_t>(value));
    unit_.write_register(reg, static_cast<uint32_t>(value));
  }
  void set(const BlendEquation& equation) {
    set(Reg::kSrcBlend, equation.source);
    set(Reg::kDestBlend, equation.destination);
    set(Reg::kBlendOp, equation.op);
  }

  const QuadBatch* next() override {
    return next_ < batches_.size() ? &batches_[next_++] : nullptr;
  }

  RegisterFile registers_;
  std::vector<uint32_t> target_ = random_pixels(2);
  std::vector<QuadHeader> headers_;
  std::vector<Word> colors_;
  std::vector<uint8_t> live_;
  std::vector<uint8_t*> stored_;

  GoldenUnit unit_{Caps{}};
  std::vector<QuadBatch> batches_;
  size_t next_ = 0;
};

/// By the best of a few tries, so that a disturbance does not choose.
BlendEquation slowest_equation(GoldenLayer& layer) {
  std::vector<std::pair<std::clock_t, BlendEquation>> times;
  const auto factors = std::span(kBlendFactorNames).first(15);
  for (const NamedValue& op : kBlendOpNames) {
    for (const NamedValue& source : factors) {
      for (const NamedValue& destination : factors) {
        times.push_back(
            {std::numeric_limits<std::clock_t>::max(),
             {static_cast<BlendFactor>(source.value), static_cast<BlendFactor>(destination.value),
              static_cast<BlendOp>(op.value)}});
      }
    }
  }
  for (int round = 0; round < 3; ++round) {
    for (auto& [best, equation] : times) {
      const std::clock_t start = std::clock();
      layer.blend(equation);
      best = std::min(best, std::clock() - start);
    }
  }
  return std::ranges::max(times, {}, [](const auto& time) { return time.first; }).second;
}

using Work = void (GoldenLayer::*)(const BlendEquation&);

/// With no equation, the slowest.
Comparison against_pixman(const std::string& name, double goal, Work work,
                          std::optional<BlendEquation> given) {
  const auto prepare = [work, given] {
    const auto layer = std::make_shared<GoldenLayer>();
    const BlendEquation equation = given ? *given : slowest_equation(*layer);
    return Race{
        [=] { (*layer.*work)(equation); }, PixmanOver(), kPixels,
        fmt::format("{}/{} {}, pixman {}", name_of(equation.source), name_of(equation.destination),
                    name_of(equation.op), pixman_version_string())};
  };
  return {name, "pixman OVER", goal, 9, prepare};
}

}  // namespace

std::vector<Comparison> kernel_comparisons() {
  constexpr BlendEquation kOver{BlendFactor::kOne, BlendFactor::kInvSrcAlpha};
  return {against_pixman("kernel-over", 1.5, &GoldenLayer::blend, kOver),
          against_pixman("kernel-slowest", 0.5, &GoldenLayer::blend, std::nullopt),
          against_pixman("golden-unit-over", 0, &GoldenLayer::draw, kOver)};
}

}  // namespace ropsim::bench
