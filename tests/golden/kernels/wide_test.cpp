#include <gtest/gtest.h>

#include <bit>
#include <functional>
#include <random>
#include <vector>

#include "ropsim/golden/quad_ops.h"
#include "tests/golden/kernels/simd_targets.h"

// Random bytes seldom meet a tie, a denormal or an equal alpha. These tests aim at them.
namespace ropsim {
namespace {

using enum BlendFactor;

/// Words that each have a stored row of their own, with every pixel of the word live.
struct Rows {
  explicit Rows(size_t size) : sources(size), stored(size) {}

  std::vector<Word> sources, stored;
  uint8_t sample = 0;
};

struct Outcome {
  std::vector<Word> stored;
  std::vector<uint8_t> live;

  bool operator==(const Outcome&) const = default;
};

Outcome run(const QuadOps& ops, Precision precision, const Rows& rows) {
  const size_t size = rows.sources.size();
  Outcome outcome{rows.stored, std::vector<uint8_t>(size, (1U << pixels_per_word(precision)) - 1)};
  const std::vector<QuadHeader> headers(size);
  std::vector<uint8_t*> places(size);
  for (size_t i = 0; i < size; ++i) places[i] = reinterpret_cast<uint8_t*>(&outcome.stored[i]);
  std::vector<uint8_t> samples(size, rows.sample);
  const QuadRun quads{size,    headers.data(),      rows.sources.data(),
                      nullptr, outcome.live.data(), places.data(),
                      nullptr, samples.data()};
  ops.alpha_test(quads);
  ops.write_color(quads);
  return outcome;
}

void expect_equal(const RegisterFile& registers, const Rows& rows) {
  const PipeState state = resolve_state(registers, {.format = Caps{}.format | kFormatFloat32Blend});
  const Precision precision = state.color.precision;
  const Outcome expected = run(*make_reference_ops(state), precision, rows);
  on_every_simd_target([&] {
    EXPECT_TRUE(run(*make_kernel_ops(state), precision, rows) == expected) << describe(state);
  });
}

RegisterFile targeting(Format format) {
  RegisterFile registers;
  registers.write(Reg::kColorFormat, static_cast<uint32_t>(format));
  registers.write(Reg::kSrgbWriteEnable, 1);
  return registers;
}

RegisterFile blending(Format format, const BlendEquation& equation) {
  RegisterFile registers = targeting(format);
  registers.write(Reg::kAlphaBlendEnable, 1);
  registers.write(Reg::kSrcBlend, static_cast<uint32_t>(equation.source));
  registers.write(Reg::kDestBlend, static_cast<uint32_t>(equation.destination));
  registers.write(Reg::kBlendOp, static_cast<uint32_t>(equation.op));
  return registers;
}

void fill(std::vector<Word>& words, const std::function<uint16_t()>& next) {
  for (Word& word : words) {
    for (uint32_t& pair : word) {
      pair = next();
      pair |= uint32_t{next()} << 16;
    }
  }
}

/// Every 16-bit value is in every channel of some source.
Rows every_source(std::mt19937& random) {
  Rows rows(65536 / 2);
  for (uint32_t i = 0; i < rows.sources.size(); ++i) {
    const uint32_t left = 2 * i * 0x10001;
    rows.sources[i] = {left, left, left + 0x10001, left + 0x10001};
  }
  fill(rows.stored, std::ref(random));
  return rows;
}

TEST(WideKernels, StoreInvertAndScaleEverySixteenBitValue) {
  std::mt19937 random(1);
  const Rows rows = every_source(random);
  for (const Format format :
       {Format::kA8R8G8B8, Format::kA2B10G10R10, Format::kA16B16G16R16, Format::kA16B16G16R16F}) {
    expect_equal(targeting(format), rows);
    expect_equal(blending(format, {kOne, kZero}), rows);
    expect_equal(blending(format, {kZero, kInvSrcColor}), rows);
    expect_equal(blending(format, {kSrcAlpha, kInvSrcAlpha}), rows);
  }
}

TEST(WideKernels, BlendHalvesAtTheirEdges) {
  constexpr uint16_t kEdges[] = {0,      1,      2,      3,      0x3FF,  0x400,  0x401,
                                 0x1000, 0x3800, 0x3BFF, 0x3C00, 0x3C01, 0x3E00, 0x4C00,
                                 0x7800, 0x7BFF, 0x7C00, 0x7C01, 0x7E00, 0x7FFF};
  std::mt19937 random(2);
  const auto edge = [&] { return kEdges[random() % std::size(kEdges)] | (random() & kHalfSign); };
  Rows rows(2048);
  fill(rows.sources, edge);
  fill(rows.stored, edge);
  for (const NamedValue& op : kBlendOpNames) {
    for (const BlendFactor source : {kOne, kSrcAlpha, kInvDestColor, kSrcAlphaSat}) {
      for (const BlendFactor destination : {kZero, kOne, kDestAlpha, kInvSrcAlpha}) {
        expect_equal(
            blending(Format::kA16B16G16R16F, {source, destination, static_cast<BlendOp>(op.value)}),
            rows);
      }
    }
  }
}

/// 1.5 times an odd significand lies halfway between two halves. A second product that a float's
/// sum would lose must still decide the tie.
TEST(WideKernels, RoundASumOfHalvesOnlyOnce) {
  Rows rows(1024);
  for (uint32_t i = 0; i < rows.sources.size(); ++i) {
    const uint32_t value = (0x6000 + i) * 0x10001;
    const uint32_t with_alpha = (value & 0xFFFF) | 0x3E00 << 16;
    rows.sources[i] = {value, with_alpha, value ^ kHalfSign, with_alpha};
    rows.stored[i] = {0x80010001, 0, 0x00018001, 0x8001};
  }
  expect_equal(blending(Format::kA16B16G16R16F, {kSrcAlpha, kOne}), rows);
}

TEST(WideKernels, BlendFloatsAtTheirEdgesAndTies) {
  constexpr uint32_t kEdges[] = {0,          1,          0x7FFFFF,   0x800000,   0x0C000000,
                                 0x33800000, 0x3F000000, 0x3F7FFFFF, 0x3F800000, 0x3F800001,
                                 0x3FC00000, 0x7F7FFFFF, 0x7F800000, 0x7F800001, 0x7FC00000};
  std::mt19937 random(5);
  Rows rows(512);
  for (std::vector<Word>* words : {&rows.sources, &rows.stored}) {
    for (Word& word : *words) {
      for (uint32_t& bits : word) {
        bits = random() % 4 == 0 ? random() : kEdges[random() % std::size(kEdges)];
        bits ^= random() & 0x80000000;
      }
    }
  }
  // A tie, which only a term that a double's sum would lose can decide.
  rows.sources[0] = {0x3F800001, 0x3F800003, 0x3F800001, 0x3FC00000};
  rows.stored[0] = {0x80000001, 1, 0x80000001, 1};
  for (const Format format : {Format::kR32F, Format::kG32R32F, Format::kA32B32G32R32F}) {
    for (const NamedValue& op : kBlendOpNames) {
      for (const BlendFactor source : {kOne, kSrcAlpha, kInvDestColor, kSrcAlphaSat}) {
        for (const BlendFactor destination :
             {kZero, kOne, kDestAlpha, kInvSrcAlpha, kInvBlendFactor}) {
          RegisterFile registers =
              blending(format, {source, destination, static_cast<BlendOp>(op.value)});
          registers.write(Reg::kBlendFactor, random());
          registers.write(Reg::kColorWriteEnable, random() % 4 == 0 ? random() : 15);
          expect_equal(registers, rows);
        }
      }
    }
  }
}

TEST(WideKernels, TestEverySixteenBitAlpha) {
  std::mt19937 random(3);
  const Rows rows = every_source(random);
  for (const Format format :
       {Format::kA8R8G8B8, Format::kA2R10G10B10, Format::kG16R16, Format::kR16F}) {
    RegisterFile registers = targeting(format);
    registers.write(Reg::kColorWriteEnable, 0);
    registers.write(Reg::kAlphaTestEnable, 1);
    for (uint32_t index = 0; index < 8 * 3; ++index) {
      registers.write(Reg::kAlphaFunc, 1 + index % 8);
      registers.write(Reg::kAlphaRef, std::array{0, 171, 255}[index / 8]);
      expect_equal(registers, rows);
    }
  }
}

TEST(WideKernels, CoverEverySampleWithEverySixteenBitAlpha) {
  std::mt19937 random(4);
  Rows rows = every_source(random);
  for (const Format format :
       {Format::kA4R4G4B4, Format::kA2R10G10B10, Format::kR16F, Format::kR32F}) {
    RegisterFile registers = targeting(format);
    registers.write(Reg::kColorWriteEnable, 0);
    registers.write(Reg::kAlphaToCoverage, 1);
    registers.write(Reg::kSamplesLog2, 3);
    for (rows.sample = 0; rows.sample < 8; ++rows.sample) expect_equal(registers, rows);
  }
}

TEST(WideKernels, TestFloatAlphasAroundEachReference) {
  RegisterFile registers = targeting(Format::kA32B32G32R32F);
  registers.write(Reg::kAlphaTestEnable, 1);
  for (uint32_t index = 0; index < 8 * 256; ++index) {
    const uint32_t reference = index / 8;
    registers.write(Reg::kAlphaFunc, 1 + index % 8);
    registers.write(Reg::kAlphaRef, reference);
    const auto equal = std::bit_cast<uint32_t>(static_cast<float>(reference) / 255);
    const std::array alphas = {equal - 1, equal, equal + 1, 0x7F800000U, 0x7F800001U};
    Rows rows(2 * alphas.size());
    for (uint32_t i = 0; i < rows.sources.size(); ++i) {
      rows.sources[i] = {1, 2, 3, alphas[i / 2] ^ i << 31};
    }
    expect_equal(registers, rows);
  }
}

}  // namespace
}  // namespace ropsim
