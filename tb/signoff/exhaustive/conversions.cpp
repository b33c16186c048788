#include <array>
#include <bit>

#include "Vconversions.h"
#include "Vdither.h"
#include "ropsim/core/srgb.h"
#include "ropsim/golden/reference.h"
#include "ropsim/golden/reference_half.h"
#include "tb/signoff/exhaustive/sweep.h"

namespace ropsim::exhaustive {
namespace {

using Conversions = Clocked<Vconversions>;
using Dither = Clocked<Vdither>;

constexpr uint32_t kFull8 = 255 * 255;
constexpr uint32_t kFull16 = 65535U * 65535U;

/// Returns 1, for the count.
uint64_t compare(uint64_t rtl, uint64_t reference, Inputs inputs) {
  if (rtl != reference) report_difference(rtl, reference, inputs);
  return 1;
}

const Vconversions& convert(uint32_t value) {
  Conversions::pins().value_i = value;
  Conversions::tick(3);
  return Conversions::pins();
}

/// A function of one value, below `count`.
template <typename Output, typename Reference>
Sweep every_value(const std::string& name, uint32_t count, Output output, Reference reference) {
  return {name, count / 256, [=](uint32_t part) {
            uint64_t compared = 0;
            for (uint32_t value = part * 256; value < (part + 1) * 256; ++value) {
              compared += compare(output(convert(value)), reference(value), {{"value", value}});
            }
            return compared;
          }};
}

/// Every code of every channel. None has more than 16 bits, so a pixel that repeats a 16-bit count
/// reaches them all.
uint64_t widen(const FormatInfo& format, uint32_t lane_bits) {
  const auto one = static_cast<uint32_t>((1 << lane_bits) - 1);
  Conversions::pins().format_i = static_cast<uint8_t>(format.format);
  uint64_t compared = 0;
  for (uint32_t count = 0; count < 65536; ++count) {
    const uint32_t low = count << 16 | count;
    const auto pixel = std::bit_cast<std::array<uint8_t, 8>>(std::array{low, ~low});
    const Vconversions& pins = convert(low);
    const uint64_t widened = lane_bits == 8 ? pins.widened8_o : pins.widened16_o;
    for (uint32_t channel = 0; channel < 4; ++channel) {
      const BitField field = format.channels[channel];
      if (field.bits == 0 && channel != kAlpha) continue;
      const uint32_t expected =
          field.bits == 0 ? one : rescale_unorm(read_field(pixel.data(), field), field.max(), one);
      compared += compare(widened >> lane_bits * channel & one, expected,
                          {{"D3DFORMAT", format.d3d_format}, {"pixel", low}, {"channel", channel}});
    }
  }
  return compared;
}

uint64_t widen_format(uint32_t part) {
  const FormatInfo& format = all_formats()[part + 1];
  return (format.precision == Precision::kUnorm8 ? widen(format, 8) : 0) +
         (format.precision == Precision::kUnorm16 || format.supports_srgb() ? widen(format, 16)
                                                                            : 0);
}

uint64_t narrow_8(uint32_t part) {
  const uint32_t width = Conversions::pins().width_i = std::array{1, 4, 5, 6}[part];
  uint64_t compared = 0;
  for (uint32_t sum = 0; sum <= kFull8; ++sum) {
    compared += compare(convert(sum).narrowed8_o, rescale_unorm(sum, kFull8, (1 << width) - 1),
                        {{"sum", sum}, {"width", width}});
  }
  return compared;
}

/// Every 16-bit colour, and the sums on both sides of every step. The formal proof has the rest.
uint64_t narrow_16(uint32_t part) {
  const uint32_t width = Conversions::pins().width_i = std::array{2, 8, 10}[part];
  const uint32_t max = (1 << width) - 1;
  uint64_t compared = 0;
  const auto narrow = [&](uint32_t sum) {
    compared += compare(convert(sum).narrowed16_o, rescale_unorm(sum, kFull16, max),
                        {{"sum", sum}, {"width", width}});
  };
  for (uint32_t color = 0; color < 65536; ++color) narrow(color * 65535);
  for (uint64_t code = 0; code < max; ++code) {
    const uint32_t below_step = (2 * code + 1) * kFull16 / (2 * max);
    narrow(below_step);
    narrow(below_step + 1);
  }
  return compared;
}

uint64_t narrow_for_a_store(uint32_t part) {
  const uint32_t width = Conversions::pins().width_i = std::array{2, 8, 10}[part];
  uint64_t compared = 0;
  for (uint32_t color = 0; color < 65536; ++color) {
    compared += compare(convert(color).stored_o, rescale_unorm(color, 65535, (1 << width) - 1),
                        {{"color", color}, {"width", width}});
  }
  return compared;
}

constexpr std::array kDithered = {Format::kR5G6B5, Format::kA1R5G5B5, Format::kX1R5G5B5,
                                  Format::kA4R4G4B4};

/// The four pixels of the quad at (x, y), from what the RTL has put out.
uint64_t compare_dithered(const ColorState& state, const Channels& source, uint32_t x, uint32_t y) {
  uint64_t compared = 0;
  for (uint32_t i = 0; i < 4; ++i) {
    std::array<uint8_t, 4> pixel = {255, 255};
    reference::write_color(state, source, x + i % 2, y + i / 2, pixel.data());
    for (uint32_t channel = 0; channel < 4; ++channel) {
      const BitField field = info(state.format).channels[channel];
      if (field.bits == 0) continue;
      compared +=
          compare(Dither::pins().result_o[i] >> 8 * channel & 255, read_field(pixel.data(), field),
                  {{"D3DFORMAT", info(state.format).d3d_format},
                   {"sum", source[kRed] + 255 * (state.blend_factor & 255)},
                   {"x", x + i % 2},
                   {"y", y + i / 2},
                   {"channel", channel}});
    }
  }
  return compared;
}

/// With a source alpha of 1 over white, a colour's sum is source + 255 * BLENDFACTOR: any sum at
/// all.
uint64_t dither(uint32_t part) {
  const BlendEquation equation{BlendFactor::kSrcAlpha, BlendFactor::kBlendFactor};
  ColorState state;
  state.format = kDithered[part / 256];
  state.blend = state.dither = true;
  state.rgb = state.alpha = equation;
  state.blend_factor = part % 256 * 0x01010101;
  state.write_mask = info(state.format).has_alpha() ? 15 : 7;
  Vdither& pins = Dither::pins();
  pins.format_i = static_cast<uint8_t>(state.format);
  pins.blend_factor_i = state.blend_factor;

  constexpr uint32_t kLag = 8;  // The latency, less the tick that takes a quad in.
  uint64_t compared = 0;
  for (uint32_t step = 0; step < 1024 + kLag; ++step) {
    pins.parity_i = step % 4;
    pins.source_i = 1 << 24 | step / 4 % 256 * 0x010101;
    Dither::tick();
    if (step < kLag) continue;
    const uint32_t done = step - kLag;
    compared += compare_dithered(state, {done / 4, done / 4, done / 4, 1}, done % 2 * 2, done & 2);
  }
  return compared;
}

auto byte_as(Precision precision) {
  return [=](uint32_t byte) { return quantize(static_cast<float>(byte) / 255, precision); };
}

}  // namespace

std::vector<Sweep> conversion_sweeps() {
  using Pins = const Vconversions&;
  // clang-format off
  return {
      {"widening", static_cast<uint32_t>(Format::kA16B16G16R16), widen_format},
      {"narrowing from 8 bits", 4, narrow_8},
      {"narrowing from 16 bits", 3, narrow_16},
      {"narrowing for a store", 3, narrow_for_a_store},
      {"dithering", kDithered.size() * 256, dither},
      every_value("sRGB to linear", 256, [](Pins pins) { return pins.srgb_decoded_o; }, srgb_decode),
      every_value("linear to sRGB", 65536, [](Pins pins) { return pins.srgb_encoded_o; }, srgb_encode),
      every_value("1 - half", 65536, [](Pins pins) { return pins.half_inverse_o; }, reference::invert_half),
      every_value("byte to half", 256, [](Pins pins) { return pins.half_of_byte_o; }, byte_as(Precision::kFloat16)),
      every_value("byte to float", 256, [](Pins pins) { return pins.float_of_byte_o; }, byte_as(Precision::kFloat32)),
  };
  // clang-format on
}

}  // namespace ropsim::exhaustive
