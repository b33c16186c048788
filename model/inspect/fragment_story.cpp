#include "ropsim/inspect/fragment_story.h"

#include <fmt/format.h>

#include <algorithm>
#include <bit>

#include "ropsim/golden/reference.h"

namespace ropsim {
namespace {

constexpr std::array kChannelsAsRead = {kRed, kGreen, kBlue, kAlpha};

std::string value_text(uint32_t bits, Precision precision) {
  if (precision == Precision::kFloat16) return fmt::format("{:.5g}", float_from_half(bits));
  if (precision == Precision::kFloat32) return fmt::format("{}", std::bit_cast<float>(bits));
  return std::to_string(bits);
}

uint32_t stored_depth(Format format, const uint8_t* pixel) {
  const uint8_t bits = info(format).depth_bits;
  return read_field(pixel, {static_cast<uint8_t>(8 * info(format).bytes - bits), bits});
}

std::string depth_text(Format format, uint32_t code) {
  const uint32_t max = (1U << info(format).depth_bits) - 1;
  return fmt::format("{:.6f} ({:#x})", static_cast<double>(code) / std::max(max, 1U), code);
}

std::string test_line(std::string_view test, bool passed, const std::string& detail) {
  return fmt::format("{} the {}: {}\n", passed ? "passed" : "KILLED by", test, detail);
}

bool tell_alpha(const AlphaTestState& test, const IncomingSample& incoming, std::string& text) {
  if (!test.kills()) return true;
  const uint32_t alpha = incoming.colors[0][kAlpha];
  const std::string value = "alpha " + value_text(alpha, test.precision);
  if (test.coverage_samples > 1) {
    const bool covers = reference::alpha_covers(test, alpha, incoming.sample);
    text += test_line("alpha to coverage", covers, value);
    return covers;
  }
  const bool passed = reference::alpha_test(test, alpha);
  text += test_line("alpha test", passed,
                    fmt::format("{} {} reference {}{}", value, name_of(test.func), test.reference,
                                test.precision == Precision::kUnorm8 ? "" : "/255"));
  return passed;
}

bool tell_depth_stencil(const DepthStencilState& state, const IncomingSample& incoming,
                        PixelBytes& pixel, std::string& text) {
  const PixelBytes before = pixel;
  const reference::DepthStencilResult result =
      reference::depth_stencil(state, incoming.back_face, incoming.depth, pixel.data());
  const uint32_t code =
      state.format == Format::kNull ? 0 : stored_depth(state.format, before.data());
  const std::string stored = "stored " + depth_text(state.format, code);
  if (state.bounds) {
    const bool is_inside = code >= state.bounds_min && code <= state.bounds_max;
    text += test_line(
        "depth bounds", is_inside,
        fmt::format("{} within {} to {}", stored, depth_text(state.format, state.bounds_min),
                    depth_text(state.format, state.bounds_max)));
    if (!is_inside) return false;
  }
  const StencilFace& face = state.faces[incoming.back_face ? 1 : 0];
  if (state.stencil && face.func != Compare::kAlways) {
    text += test_line(
        "stencil test", result.stencil_passed,
        fmt::format("reference {} {} stored {}, under mask {:#04x}", state.stencil_reference,
                    name_of(face.func), before[0], state.stencil_mask));
  }
  if (result.stencil_passed && state.depth_func != Compare::kAlways) {
    text += test_line("depth test", result.passed,
                      fmt::format("{} {}{}", depth_text(state.format, incoming.depth),
                                  name_of(state.depth_func), state.accesses() ? " " + stored : ""));
  }
  const StencilOp op = result.passed           ? face.pass
                       : result.stencil_passed ? face.depth_fail
                                               : face.fail;
  if (state.stencil && op != StencilOp::kKeep)
    text += fmt::format("stencil {} -> {}, by {}\n", before[0], pixel[0], name_of(op));
  if (result.passed && state.depth_write) {
    text += fmt::format("depth {} -> {}\n", depth_text(state.format, code),
                        depth_text(state.format, incoming.depth));
  }
  return result.passed;
}

/// A column for each channel that the format has.
class ChannelTable {
 public:
  explicit ChannelTable(const ColorState& state) : state_(state), format_(info(state.format)) {}

  template <typename Cell>
  std::string row(std::string_view name, Cell cell, const std::string& remark = "") const {
    const size_t width = state_.precision == Precision::kFloat32 ? 15 : format_.is_float() ? 11 : 6;
    std::string line = fmt::format("{:14}", name);
    for (const Channel channel : kChannelsAsRead) {
      const bool has_channel = format_.channels[channel].bits != 0;
      if (has_channel || channel == kAlpha) line += fmt::format(" {:>{}}", cell(channel), width);
    }
    return line + (remark.empty() ? "" : "  " + remark) + '\n';
  }

  std::string values(std::string_view name, const Channels& values,
                     const std::string& remark = "") const {
    return row(
        name, [&](Channel channel) { return value_text(values[channel], state_.precision); },
        remark);
  }

  std::string stored(std::string_view name, const PixelBytes& pixel,
                     const std::string& remark = "") const {
    const auto cell = [&](Channel channel) {
      const BitField field = format_.channels[channel];
      return field.bits == 0 ? "-" : value_text(read_field(pixel.data(), field), format_.precision);
    };
    return row(name, cell, remark);
  }

 private:
  const ColorState& state_;
  const FormatInfo& format_;
};

template <typename Part>
std::string name_for_both(const ColorState& state, Part BlendEquation::*part) {
  if (state.rgb.*part == state.alpha.*part) return std::string(name_of(state.rgb.*part));
  return fmt::format("{}, alpha {}", name_of(state.rgb.*part), name_of(state.alpha.*part));
}

/// The unit works at 8 or 16 bits, whatever the format stores.
std::string scale_remark(const ColorState& state) {
  const bool is_wide = state.precision == Precision::kUnorm16;
  if (!is_wide && state.precision != Precision::kUnorm8) return "";
  const auto differs = [&](const BitField& field) {
    return field.bits != 0 && field.bits != (is_wide ? 16 : 8);
  };
  if (std::ranges::none_of(info(state.format).channels, differs)) return "";
  return is_wide ? "of 65535" : "of 255";
}

std::string write_remark(const ColorState& state) {
  std::string written;
  bool is_masked = false;
  for (const Channel channel : kChannelsAsRead) {
    const bool is_written = (state.write_mask >> channel & 1) != 0;
    if (is_written) written += "BGRA"[channel];
    is_masked |= !is_written && info(state.format).channels[channel].bits != 0;
  }
  std::string remark = state.blend ? ", " + name_for_both(state, &BlendEquation::op) : "";
  if (state.srgb != SrgbMode::kOff) remark += ", sRGB";
  if (state.dither) remark += ", dithered";
  if (is_masked) remark += ", writing only " + written;
  return remark.empty() ? "" : remark.substr(2);
}

std::string tell_target(const PipeState& pipe, uint32_t n, const IncomingSample& incoming,
                        PixelBytes& pixel) {
  const ColorState& state = pipe.target(n);
  const Channels& source = incoming.colors[n];
  const Channels second = pipe.dual_source ? incoming.colors[1] : Channels{};
  const PixelBytes before = pixel;
  reference::write_color(state, source, second, incoming.x, incoming.y, pixel.data());
  if (pipe.is_clear) {
    return fmt::format("colour {} -> {}\n", pixel_text(state.format, before.data()),
                       pixel_text(state.format, pixel.data()));
  }
  const ChannelTable table(state);
  std::string text = table.row(
      fmt::format("target {}", n), [](Channel channel) { return std::string(1, "BGRA"[channel]); },
      std::string(info(state.format).name));
  text += table.stored("  before", before) + table.values("  source", source, scale_remark(state));
  if (pipe.dual_source) text += table.values("  source 2", second);
  if (state.blend) {
    const reference::BlendTerms terms =
        reference::blend_terms(state, source, second, before.data());
    if (terms.source != source) text += table.values("  encoded", terms.source);
    text += table.values("    times", terms.source_factors,
                         name_for_both(state, &BlendEquation::source));
    text += table.values("  destination", terms.destination);
    text += table.values("    times", terms.destination_factors,
                         name_for_both(state, &BlendEquation::destination));
  }
  return text + table.stored("  after", pixel, write_remark(state));
}

}  // namespace

std::string tell_sample(const PipeState& state, const IncomingSample& incoming,
                        StoredSample& stored) {
  std::string text;
  if (!tell_alpha(state.alpha_test, incoming, text) ||
      !tell_depth_stencil(state.depth, incoming, stored.depth, text)) {
    return text;
  }
  bool writes_color = false;
  for (uint32_t n = 0; n < kMaxColorOutputs; ++n) {
    if (!state.target(n).accesses()) continue;
    text += tell_target(state, n, incoming, stored.colors[n]);
    writes_color = true;
  }
  return writes_color || state.is_clear ? text : text + "writes no colour\n";
}

std::string pixel_text(Format format, const uint8_t* pixel) {
  const FormatInfo& layout = info(format);
  if (layout.is_depth()) {
    return "depth " + depth_text(format, stored_depth(format, pixel)) +
           (layout.has_stencil ? fmt::format(", stencil {}", pixel[0]) : "");
  }
  std::string text;
  for (const Channel channel : kChannelsAsRead) {
    const BitField field = layout.channels[channel];
    if (field.bits == 0) continue;
    text += fmt::format("{}{} {}", text.empty() ? "" : ", ", "BGRA"[channel],
                        value_text(read_field(pixel, field), layout.precision));
  }
  return "(" + text + ")";
}

}  // namespace ropsim
