#include <gtest/gtest.h>

#include <cstring>
#include <random>
#include <vector>

#include "ropsim/golden/golden_unit.h"
#include "ropsim/golden/kernel_batch.h"
#include "tests/golden/kernels/simd_targets.h"

namespace ropsim {
namespace {

constexpr uint32_t kFactors[] = {1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16, 17};
constexpr size_t kMostQuads = 11;
constexpr size_t kSurfaceBytes = kMostQuads * 64;

/// Runs the kernels and the reference on the same seeded quads.
class Kernels : public testing::Test {
 protected:
  struct Result {
    alignas(16) std::array<uint8_t, kSurfaceBytes> color, depth;
    std::array<uint8_t, kMostQuads> alpha_passed{}, stencil_passed{}, passed{};
    std::array<uint16_t, kMostQuads> strobes{};

    bool operator==(const Result&) const = default;
  };

  Kernels() {
    for (uint8_t& byte : pool_) {
      constexpr uint8_t kEdges[] = {0, 0, 1, 127, 128, 254, 255, 255};
      byte = below(3) == 0 ? kEdges[below(8)] : below(256);
    }
  }

  uint32_t below(uint32_t limit) { return random_() % limit; }
  void fill(void* bytes, size_t size) {
    std::memcpy(bytes, &pool_[below(pool_.size() - size)], size);
  }
  void set(Reg reg, uint32_t value) { registers_.write(reg, value); }
  void set(Reg reg, Format format) { set(reg, static_cast<uint32_t>(format)); }

  void expect_equal() {
    const PipeState state = resolve_state(registers_, caps_);
    make_quads(state);
    const Result expected = run(*make_reference_ops(state), state);
    on_every_simd_target(
        [&] { ASSERT_TRUE(run(*make_kernel_ops(state), state) == expected) << describe(state); });
  }

  void randomize_depth_and_stencil() {
    for (const Reg reg : {Reg::kZFunc, Reg::kStencilFunc, Reg::kStencilFail, Reg::kStencilZFail,
                          Reg::kStencilPass, Reg::kCcwStencilFunc, Reg::kCcwStencilFail,
                          Reg::kCcwStencilZFail, Reg::kCcwStencilPass}) {
      set(reg, 1 + below(8));
    }
    for (const Reg reg : {Reg::kZWriteEnable, Reg::kStencilEnable, Reg::kTwoSidedStencilMode}) {
      set(reg, below(2));
    }
    for (const Reg reg : {Reg::kStencilRef, Reg::kStencilMask, Reg::kStencilWriteMask}) {
      set(reg, pool_[below(pool_.size())]);
    }
    set(Reg::kZEnable, below(4));
  }

  RegisterFile registers_;
  Caps caps_;

 private:
  void make_quads(const PipeState& state) {
    fill(start_.color.data(), start_.color.size());
    fill(start_.depth.data(), start_.depth.size());
    // A solid run is whole quads in memory order, but for a flaw now and then. Others often repeat.
    const bool is_solid = below(3) == 0;
    const auto is_regular = [&] { return is_solid && below(24) != 0; };
    size_ = is_solid ? kMostQuads - below(4) : 1 + below(kMostQuads);
    fill(colors_.data(), sizeof colors_);
    fill(seconds_.data(), sizeof seconds_);
    fill(depths_.data(), sizeof depths_);
    const uint32_t pixels = pixels_per_word(state.color.precision);
    for (size_t i = 0; i < size_; ++i) {
      samples_[i] = below(state.samples);
      places_[i] = is_regular() ? i : below(5);
      const uint32_t part = ((1U << pixels) - 1) << below(4) / pixels * pixels;
      headers_[i] = {static_cast<uint16_t>(2 * below(8)), static_cast<uint16_t>(2 * below(8)),
                     static_cast<uint8_t>((is_regular() || below(2) == 0 ? 15 : below(16)) & part),
                     static_cast<uint8_t>(below(2))};
      if (state.depth.format != Format::kNull) make_depths(state.depth, i);
    }
  }

  /// Half of them equal what is stored.
  void make_depths(const DepthStencilState& state, size_t quad) {
    const BitField field = state.format == Format::kD16 ? BitField{0, 16} : BitField{8, 24};
    for (size_t pixel = 0; pixel < 4; ++pixel) {
      const size_t at = (4 * places_[quad] + pixel) * state.layout.pixel_bytes;
      uint32_t& depth = depths_[quad][pixel];
      depth = below(2) == 0 ? read_field(&start_.depth[at], field) : depth & field.max();
    }
  }

  Result run(const QuadOps& ops, const PipeState& state) const {
    Result result = start_;
    // Exactly as long as the run, for the sanitizers.
    const std::vector colors(colors_.begin(), colors_.begin() + size_);
    std::array<uint8_t*, kMostQuads> stored{};
    std::array<DepthOutcome, kMostQuads> outcomes{};
    std::array<uint8_t, kMostQuads>& live = result.passed;
    const QuadRun quads{size_,       headers_.data(), colors.data(),   depths_.data(),
                        live.data(), stored.data(),   seconds_.data(), samples_.data()};
    const auto point_at = [&](uint8_t* surface, const SurfaceLayout& layout) {
      for (size_t i = 0; i < size_; ++i) {
        stored[i] = live[i] != 0 ? surface + 4 * places_[i] * layout.pixel_bytes : nullptr;
      }
    };
    for (size_t i = 0; i < size_; ++i) {
      live[i] = headers_[i].mask;
      outcomes[i] = {0xAA, 0xAAAA};
    }
    ops.alpha_test(quads);
    result.alpha_passed = live;
    point_at(result.depth.data(), state.depth.layout);
    ops.depth_stencil(quads, outcomes.data());
    point_at(result.color.data(), state.color.layout);
    ops.write_color(quads);
    for (size_t i = 0; i < size_; ++i) {
      result.stencil_passed[i] = outcomes[i].stencil_passed;
      result.strobes[i] = outcomes[i].strobes;
    }
    return result;
  }

  std::mt19937 random_{20260101};
  std::array<uint8_t, 65536> pool_{};
  size_t size_ = 0;
  Result start_{};
  std::array<QuadHeader, kMostQuads> headers_{};
  std::array<Word, kMostQuads> colors_{}, seconds_{}, depths_{};
  std::array<uint8_t, kMostQuads> samples_{};
  std::array<size_t, kMostQuads> places_{};
};

TEST_F(Kernels, BlendEveryFormatWithEveryFactorPairAndOperation) {
  set(Reg::kAlphaBlendEnable, 1);
  set(Reg::kBegin, kBeginDualSource);
  for (const FormatInfo& format : all_formats()) {
    if (format.is_depth()) continue;
    set(Reg::kColorFormat, format.format);
    for (uint32_t index = 0; index < 17 * 17 * 5 * 2 && !HasFailure(); ++index) {
      set(Reg::kSrcBlend, kFactors[index % 17]);
      set(Reg::kDestBlend, kFactors[index / 17 % 17]);
      set(Reg::kBlendOp, 1 + index / 289 % 5);
      set(Reg::kSeparateAlphaBlendEnable, index / 1445);
      set(Reg::kSrcBlendAlpha, kFactors[below(17)]);
      set(Reg::kDestBlendAlpha, kFactors[below(17)]);
      set(Reg::kBlendOpAlpha, 1 + below(5));
      set(Reg::kBlendFactor, below(~0U));
      set(Reg::kDitherEnable, below(2));
      set(Reg::kSrgbWriteEnable, below(3) == 0);
      caps_.primitive_misc ^= below(2) * kMiscPostBlendSrgbConvert;
      set(Reg::kColorWriteEnable, below(4) == 0 ? below(16) : 15);
      expect_equal();
    }
  }
}

TEST_F(Kernels, StoreAndBlendByAlphaUnderEveryWriteMask) {
  constexpr uint32_t kAlphaFactors[] = {1, 2, 5, 6};
  for (const FormatInfo& format : all_formats()) {
    if (format.is_depth()) continue;
    set(Reg::kColorFormat, format.format);
    for (uint32_t index = 0; index < 16 * 16 * 2 && !HasFailure(); ++index) {
      set(Reg::kColorWriteEnable, index % 16);
      set(Reg::kSrcBlend, kAlphaFactors[index / 16 % 4]);
      set(Reg::kDestBlend, kAlphaFactors[index / 64 % 4]);
      set(Reg::kAlphaBlendEnable, index / 256);
      set(Reg::kSeparateAlphaBlendEnable, below(4) == 0);
      set(Reg::kSrgbWriteEnable, below(8) == 0);
      set(Reg::kDitherEnable, below(2));
      expect_equal();
    }
  }
}

TEST_F(Kernels, TestAlphaWithEveryFunctionAndReference) {
  set(Reg::kAlphaTestEnable, 1);
  for (const Format format : {Format::kA8R8G8B8, Format::kA2R10G10B10, Format::kG16R16,
                              Format::kA16B16G16R16F, Format::kR32F}) {
    set(Reg::kColorFormat, format);
    for (uint32_t index = 0; index < 8 * 256 && !HasFailure(); ++index) {
      set(Reg::kAlphaFunc, 1 + index % 8);
      set(Reg::kAlphaRef, index / 8);
      expect_equal();
    }
  }
}

TEST_F(Kernels, TurnAlphaIntoCoverageInRunsOfMixedSamples) {
  set(Reg::kAlphaToCoverage, 1);
  for (uint32_t round = 0; round < 1000 && !HasFailure(); ++round) {
    set(Reg::kColorFormat, below(static_cast<uint32_t>(Format::kD16)));
    set(Reg::kSamplesLog2, 1 + below(3));
    expect_equal();
  }
}

TEST_F(Kernels, TestAndClearDepthAndStencil) {
  set(Reg::kColorFormat, Format::kX8R8G8B8);
  for (const Format format : {Format::kNull, Format::kD16, Format::kD24X8, Format::kD24S8}) {
    set(Reg::kDepthFormat, format);
    for (int round = 0; round < (format == Format::kD24S8 ? 6000 : 500) && !HasFailure(); ++round) {
      randomize_depth_and_stencil();
      set(Reg::kBegin, below(8) == 0 ? below(2048) : 0);
      // The pool is rich in these bytes, so some stored depths lie on a bound.
      const uint32_t depth_max = (1U << info(format).depth_bits) - 1;
      set(Reg::kDepthBounds, below(3) == 0);
      set(Reg::kDepthBoundsMin, std::array{0U, 1U, 0x7F00U}[below(3)]);
      set(Reg::kDepthBoundsMax, std::array{0U, depth_max / 2, depth_max - 1, depth_max}[below(4)]);
      expect_equal();
    }
  }
}

/// SRCALPHA/ZERO gives each product of two bytes.
TEST(KernelRounding, MatchesTheReferenceForEveryProduct) {
  for (const Format format : {Format::kA8R8G8B8, Format::kR5G6B5, Format::kA4R4G4B4, Format::kL8}) {
    for (const uint32_t dither : {0, 1}) {
      RegisterFile registers;
      registers.write(Reg::kColorFormat, static_cast<uint32_t>(format));
      registers.write(Reg::kAlphaBlendEnable, 1);
      registers.write(Reg::kSrcBlend, static_cast<uint32_t>(BlendFactor::kSrcAlpha));
      registers.write(Reg::kDitherEnable, dither);
      const PipeState state = resolve_state(registers, Caps{});
      const auto products = [](const QuadOps& ops) {
        std::vector<Word> results(65536 / 4);
        for (uint32_t quad = 0; quad < results.size(); ++quad) {
          const QuadHeader header{static_cast<uint16_t>(quad & 2), static_cast<uint16_t>(quad & 6)};
          Word color;
          for (uint32_t i = 0; i < 4; ++i)
            color[i] = quad / 64 << 24 | (quad % 64 * 4 + i) * 0x10101;
          uint8_t live = 15;
          auto* const stored = reinterpret_cast<uint8_t*>(&results[quad]);
          ops.write_color({1, &header, &color, nullptr, &live, &stored});
        }
        return results;
      };
      const std::vector<Word> expected = products(*make_reference_ops(state));
      on_every_simd_target(
          [&] { EXPECT_TRUE(products(*make_kernel_ops(state)) == expected) << describe(state); });
    }
  }
}

QuadBatch random_batch(size_t size, uint32_t side) {
  std::mt19937 random(size);
  QuadBatch batch{};
  while (!batch.full()) {
    const auto even = [&] { return static_cast<uint16_t>(random() % side & ~1U); };
    const auto word = [&](uint32_t mask) {
      Word lanes;
      for (uint32_t& lane : lanes) lane = random() & mask;
      return lanes;
    };
    batch.push({even(), even(), static_cast<uint8_t>(random() % 16), 1, 0xFFFF}, word(~0U),
               word(0xFFFFFF));
  }
  batch.size = size;
  return batch;
}

TEST(KernelBatch, LocatesAndCountsLikeTheScalarCode) {
  const SurfaceLayout layout{4096, blocks_across(1500), 4};
  std::vector<uint8_t> memory(layout.quad_address(1498, 1498) + kWordBytes + 1024);
  for (const size_t size : {0, 1, 7, 33, 255, 256}) {
    const QuadBatch batch = random_batch(size, 1500);
    on_every_simd_target([&] {
      kernel::BatchMasks masks{};
      kernel::BatchPlaces places{};
      kernel::MaskCount left = kernel::copy_masks(batch, masks);
      kernel::locate_quads(batch, layout, memory.data(), places);
      for (size_t i = 0; i < size; ++i) {
        const QuadHeader& quad = batch.headers[i];
        ASSERT_EQ(masks[i], quad.mask);
        ASSERT_EQ(places[i] - memory.data(), layout.quad_address(quad.x, quad.y));
        left.quads -= quad.mask != 0 ? 1 : 0;
        left.pixels -= count_pixels(quad.mask);
      }
      EXPECT_EQ(left.quads, 0U);
      EXPECT_EQ(left.pixels, 0U);
    });
  }
}

/// An observer makes the unit take one quad at a time, with none of the batch code.
TEST_F(Kernels, UnitCountsAndDrawsTheSameWithAndWithoutAnObserver) {
  struct Ignore final : QuadObserver {
    void retired(const RetiredQuad& /*quad*/) override {}
  } observer;
  set(Reg::kColorFormat, Format::kA8R8G8B8);
  set(Reg::kDepthFormat, Format::kD24S8);
  set(Reg::kDepthBase, 1);
  set(Reg::kColorPitch, 2);
  set(Reg::kDepthPitch, 2);
  set(Reg::kAlphaRef, 100);
  std::array<GoldenUnit, 2> units = {GoldenUnit(Caps{}),
                                     GoldenUnit(Caps{}, GoldenForm::kReference)};
  units[1].observe(&observer);
  std::array<std::vector<uint8_t>, 2> memory;
  for (size_t i = 0; i < 2; ++i) {
    memory[i].resize(2 * kPageBytes, 0x80);
    units[i].write_memory(0, memory[i]);
  }
  for (size_t round = 1; round <= QuadBatch::kCapacity; ++round) {
    randomize_depth_and_stencil();
    set(Reg::kAlphaTestEnable, below(2));
    set(Reg::kAlphaFunc, 1 + below(8));
    const QuadBatch batch = random_batch(round, 32);
    for (size_t i = 0; i < 2; ++i) {
      for (const RegisterInfo& entry : register_map()) {
        if (entry.holds_state()) units[i].write_register(entry.reg, registers_[entry.reg]);
      }
      SingleBatch quads(batch);
      units[i].begin(0, {});
      units[i].draw(quads);
      units[i].read_memory(0, memory[i]);
    }
    ASSERT_TRUE(units[0].flush() == units[1].flush()) << describe(units[0].state());
    ASSERT_TRUE(memory[0] == memory[1]) << describe(units[0].state());
  }
}

}  // namespace
}  // namespace ropsim
