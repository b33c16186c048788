#include <bit>

#include "Valpha_tests.h"
#include "ropsim/core/quad.h"
#include "ropsim/golden/reference.h"
#include "tb/signoff/exhaustive/sweep.h"

namespace ropsim::exhaustive {
namespace {

using Tests = Clocked<Valpha_tests>;

/// Gives each pixel of a word its own alpha, and tries every function. Returns the comparisons.
uint64_t compare_word(AlphaTestState state, uint32_t first_alpha, uint32_t alpha_max) {
  const uint32_t pixels = pixels_per_word(state.precision);
  const auto alpha_of = [&](uint32_t pixel) { return (first_alpha + pixel * 77) & alpha_max; };
  Word word{};
  for (uint32_t pixel = 0; pixel < pixels; ++pixel) {
    set_source_color(word, state.precision, pixel, {0, 0, 0, alpha_of(pixel)});
  }
  Valpha_tests& pins = Tests::pins();
  pins.reference_i = state.reference;
  pins.precision_i = static_cast<uint8_t>(state.precision);
  pins.unorm_bits_i = state.unorm_bits;
  std::copy(word.begin(), word.end(), pins.color_i.data());
  Tests::tick();
  for (uint32_t func = 1; func <= 8; ++func) {
    state.func = static_cast<Compare>(func);
    for (uint32_t pixel = 0; pixel < pixels; ++pixel) {
      const bool passed = (pins.passed_o[func - 1] >> pixel & 1) != 0;
      if (passed == reference::alpha_test(state, alpha_of(pixel))) continue;
      report_difference(passed, !passed,
                        {{"function", func},
                         {"alpha", alpha_of(pixel)},
                         {"reference", state.reference},
                         {"pixel", pixel}});
    }
  }
  return 8 * pixels;
}

Sweep every_alpha(const std::string& name, Precision precision, uint8_t unorm_bits) {
  return {"alpha test, " + name, 256, [=](uint8_t reference) {
            const uint32_t max = precision == Precision::kUnorm8 ? 255 : 65535;
            uint64_t compared = 0;
            for (uint32_t alpha = 0; alpha <= max; ++alpha) {
              compared += compare_word({{}, reference, precision, unorm_bits}, alpha, max);
            }
            return compared;
          }};
}

/// Every upper half, with lower halves of 0 and of the reference's own; and the 65,536 floats
/// around the reference.
uint64_t sweep_floats(uint8_t reference) {
  const AlphaTestState state{{}, reference, Precision::kFloat32};
  const auto bits = std::bit_cast<uint32_t>(static_cast<float>(reference) / 255);
  uint64_t compared = 0;
  for (uint32_t i = 0; i < 65536; ++i) {
    for (const uint32_t alpha : {i << 16, i << 16 | (bits & 65535), bits + i - 32768}) {
      compared += compare_word(state, alpha, UINT32_MAX);
    }
  }
  return compared;
}

}  // namespace

std::vector<Sweep> alpha_test_sweeps() {
  return {every_alpha("8 bits", Precision::kUnorm8, 8),
          every_alpha("16 bits rounded to 8", Precision::kUnorm16, 8),
          every_alpha("16 bits rounded to 10", Precision::kUnorm16, 10),
          every_alpha("16 bits", Precision::kUnorm16, 16),
          every_alpha("halves", Precision::kFloat16, 8),
          {"alpha test, chosen floats", 256, sweep_floats}};
}

}  // namespace ropsim::exhaustive
