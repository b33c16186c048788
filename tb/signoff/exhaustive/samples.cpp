#include <algorithm>
#include <bit>

#include "Vsamples.h"
#include "ropsim/base/random.h"
#include "ropsim/core/image.h"
#include "ropsim/core/quad.h"
#include "ropsim/golden/reference.h"
#include "tb/signoff/exhaustive/sweep.h"

namespace ropsim::exhaustive {
namespace {

using Samples = Clocked<Vsamples>;
using Bytes = std::array<uint8_t, kWordBytes>;

/// Gives each pixel of a word its own alpha. Returns the comparisons.
uint64_t compare_coverage(Precision precision, uint32_t first_alpha, uint32_t alpha_max) {
  const uint32_t pixels = pixels_per_word(precision);
  const auto alpha_of = [&](uint32_t pixel) { return (first_alpha + pixel * 77) & alpha_max; };
  Word word{};
  for (uint32_t pixel = 0; pixel < pixels; ++pixel)
    set_source_color(word, precision, pixel, {0, 0, 0, alpha_of(pixel)});
  Vsamples& pins = Samples::pins();
  pins.precision_i = static_cast<uint8_t>(precision);
  std::ranges::copy(word, pins.word_i.data());
  pins.covers_i = 1;
  Samples::tick();
  pins.covers_i = 0;
  const AlphaTestState state{.precision = precision, .coverage_samples = kMaxSamples};
  for (uint32_t sample = 0; sample < kMaxSamples; ++sample) {
    for (uint32_t pixel = 0; pixel < pixels; ++pixel) {
      const bool kept = (pins.kept_o[sample] >> pixel & 1) != 0;
      if (kept == reference::alpha_covers(state, alpha_of(pixel), sample)) continue;
      report_difference(kept ? 1 : 0, kept ? 0 : 1,
                        {{"alpha", alpha_of(pixel)}, {"sample", sample}, {"pixel", pixel}});
    }
  }
  return uint64_t{kMaxSamples} * pixels;
}

Sweep every_alpha(const std::string& name, Precision precision) {
  const uint32_t max = precision == Precision::kUnorm8 ? 255 : 65535;
  return {"coverage, " + name, (max + 1) / 256, [=](uint32_t part) {
            uint64_t compared = 0;
            for (uint32_t alpha = part * 256; alpha < (part + 1) * 256; ++alpha)
              compared += compare_coverage(precision, alpha, max);
            return compared;
          }};
}

/// Every upper half with a lower half of 0, and its neighbours. That has both sides of each eighth.
uint64_t cover_floats(uint32_t part) {
  uint64_t compared = 0;
  for (uint32_t upper = part * 256; upper < (part + 1) * 256; ++upper) {
    for (const uint32_t alpha : {(upper << 16) - 1, upper << 16, (upper << 16) + 1})
      compared += compare_coverage(Precision::kFloat32, alpha, UINT32_MAX);
  }
  return compared;
}

Bytes resolve_in_rtl(const FormatInfo& format, std::span<const Bytes> samples) {
  constexpr int kLatency = 7;
  Vsamples& pins = Samples::pins();
  pins.format_i = static_cast<uint8_t>(format.format);
  pins.precision_i = static_cast<uint8_t>(format.precision);
  pins.count_log2_i = std::countr_zero(samples.size());
  pins.gather_i = pins.first_i = 1;
  for (const Bytes& sample : samples) {
    std::ranges::copy(std::bit_cast<Word>(sample), pins.word_i.data());
    Samples::tick();
    pins.first_i = 0;
  }
  pins.gather_i = 0;
  pins.finish_i = 1;
  Samples::tick();
  pins.finish_i = 0;
  Samples::tick(kLatency - 1);
  return std::bit_cast<Bytes>(pins.mean_o.m_storage);
}

uint64_t compare_mean(const FormatInfo& format, std::span<const Bytes> samples) {
  const Bytes mean = resolve_in_rtl(format, samples);
  const uint32_t pixels = std::min(4U, kWordBytes / format.bytes);
  Bytes expected{};
  for (uint32_t at = 0; at < pixels * format.bytes; at += format.bytes) {
    std::array<const uint8_t*, kMaxSamples> starts{};
    for (size_t i = 0; i < samples.size(); ++i) starts[i] = &samples[i][at];
    reference::resolve_pixel(format.format, {starts.data(), samples.size()}, &expected[at]);
  }
  for (uint32_t byte = 0; byte < pixels * format.bytes; ++byte) {
    if (mean[byte] == expected[byte]) continue;
    report_difference(mean[byte], expected[byte],
                      {{"format", static_cast<uint32_t>(format.format)},
                       {"samples", samples.size()},
                       {"byte", byte},
                       {"first sample's word", std::bit_cast<Word>(samples[0])[byte / 4]},
                       {"second's", std::bit_cast<Word>(samples[1])[byte / 4]}});
  }
  return pixels;
}

/// Floats cancel, tie and lose bits only if they are alike, so a sample is the first one with few
/// or many bits changed: the signs, the exponents, or the low end of each fraction.
Bytes sample_like(Random& random, const Bytes& first) {
  Word word = std::bit_cast<Word>(first);
  for (uint32_t& part : word) {
    part ^= random.bits() & random.pick({0U, 0x00030003U, 0x80008000U, 0x80038003U, 0x0C000C00U,
                                         0x8F808000U, 0x83FF83FFU, 0xFFFFFFFFU});
  }
  return std::bit_cast<Bytes>(word);
}

uint64_t resolve_chosen(uint32_t part) {
  constexpr uint32_t kWordsOfEachKind = 40;
  Random random(1, part);
  uint64_t compared = 0;
  for (const FormatInfo& format : all_formats()) {
    if (format.bytes == 0 || format.is_depth()) continue;
    for (uint32_t i = 0; i < 3 * kWordsOfEachKind; ++i) {
      Word first{};
      for (uint32_t& bits : first) {
        // Zeros, denormals, and exponents at their top, as well as any value.
        bits = random.bits() & random.pick({~0U, ~0U, 0x80FF87FFU, 0x80038003U});
        bits |= random.pick({0U, 0U, 0U, 0x7F007800U, 0x7F807C00U});
      }
      std::vector<Bytes> samples = {std::bit_cast<Bytes>(first)};
      while (samples.size() < 2U << i % 3) samples.push_back(sample_like(random, samples.front()));
      compared += compare_mean(format, samples);
    }
  }
  return compared;
}

}  // namespace

std::vector<Sweep> sample_sweeps() {
  return {every_alpha("8 bits", Precision::kUnorm8),
          every_alpha("16 bits", Precision::kUnorm16),
          every_alpha("halves", Precision::kFloat16),
          {"coverage, chosen floats", 256, cover_floats},
          {"resolve, chosen samples", 1024, resolve_chosen}};
}

}  // namespace ropsim::exhaustive
