#include <fmt/core.h>
#include <pixman.h>

#include <algorithm>
#include <ctime>
#include <limits>
#include <memory>
#include <random>

#include "ropsim/core/clear_quads.h"
#include "ropsim/golden/golden_unit.h"
#include "tb/bench/comparison.h"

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

/// One layer of shaded quads through the whole golden unit: addresses, counters and the blend.
class GoldenLayer final : private QuadStream {
 public:
  GoldenLayer() {
    const std::vector<uint32_t> target = random_pixels(2);
    unit_.write_memory(0, {reinterpret_cast<const uint8_t*>(target.data()), 4 * kPixels});
    unit_.write_register(Reg::kColorFormat, static_cast<uint32_t>(kTarget.format));
    unit_.write_register(Reg::kColorPitch, blocks_across(kTarget.width));
    unit_.write_register(Reg::kAlphaBlendEnable, 1);

    // A clear walks the target in the order in which the rasterizer would.
    const Clear everything{0, kClearColor, {kTarget.bounds()}, {}, 0, 0};
    ClearQuads quads(everything, {Precision::kUnorm8, 0, kTarget.width, kTarget.height});
    std::mt19937 random(1);
    while (const QuadBatch* batch = quads.next()) {
      for (Word& colors : batches_.emplace_back(*batch).colors) {
        std::ranges::generate(colors, std::ref(random));
      }
    }
  }

  void draw(const BlendEquation& equation) {
    unit_.write_register(Reg::kSrcBlend, static_cast<uint32_t>(equation.source));
    unit_.write_register(Reg::kDestBlend, static_cast<uint32_t>(equation.destination));
    unit_.write_register(Reg::kBlendOp, static_cast<uint32_t>(equation.op));
    unit_.begin(0, {});
    next_ = 0;
    unit_.draw(*this);
    unit_.flush();
  }

 private:
  const QuadBatch* next() override {
    return next_ < batches_.size() ? &batches_[next_++] : nullptr;
  }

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
      layer.draw(equation);
      best = std::min(best, std::clock() - start);
    }
  }
  return std::ranges::max(times, {}, [](const auto& time) { return time.first; }).second;
}

Race race_pixman(bool slowest) {
  const auto layer = std::make_shared<GoldenLayer>();
  const BlendEquation equation = slowest
                                     ? slowest_equation(*layer)
                                     : BlendEquation{BlendFactor::kOne, BlendFactor::kInvSrcAlpha};
  return {
      [layer, equation] { layer->draw(equation); }, PixmanOver(), kPixels,
      fmt::format("{}/{} {}, pixman {}", name_of(equation.source), name_of(equation.destination),
                  name_of(equation.op), pixman_version_string())};
}

}  // namespace

std::vector<Comparison> kernel_comparisons() {
  return {{"kernel-over", "pixman OVER", 1.5, 9, [] { return race_pixman(false); }},
          {"kernel-slowest", "pixman OVER", 0.5, 9, [] { return race_pixman(true); }}};
}

}  // namespace ropsim::bench
