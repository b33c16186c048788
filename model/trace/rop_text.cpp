#include "ropsim/trace/rop_text.h"

#include <fmt/format.h>

#include <algorithm>
#include <bit>

#include "ropsim/trace/rop_words.h"

namespace ropsim::rop {
namespace {

/// As few of the four values as spread to all of them.
std::string spread_text(const std::array<std::string, 4>& values) {
  const size_t count = values[0] != values[2] || values[1] != values[3] ? 4
                       : values[0] != values[1]                         ? 2
                                                                        : 1;
  std::string text;
  for (size_t i = 0; i < count; ++i) text += " " + values[i];
  return text;
}

std::string colors_text(const Word& word, Precision precision) {
  std::array<std::string, 4> colors;
  for (uint32_t i = 0; i < 4; ++i)
    colors[i] = source_text(source_color(word, precision, i), precision);
  return spread_text(colors);
}

std::string depths_text(const Word& word) {
  std::array<std::string, 4> depths;
  for (uint32_t i = 0; i < 4; ++i) depths[i] = fmt::format("0x{:X}", word[i]);
  return " depth" + spread_text(depths);
}

/// What a covered quad has beyond its first colour and its first sample.
std::string further_text(const QuadBatch& batch, size_t index, const QuadFormat& format) {
  std::string text;
  for (uint32_t output = 1; output < kMaxColorOutputs; ++output) {
    if (!format.has_output(output)) continue;
    text +=
        fmt::format(" color{}{}", output,
                    colors_text(batch.colors_of(output)[index], format.output_precision(output)));
  }
  if (format.samples == 1) return text;
  const SampleCoverage coverage = batch.coverage[index];
  if (coverage != cover_samples(batch.headers[index].mask, format.samples))
    text += fmt::format(" coverage {:0{}X}", coverage, format.samples);
  for (uint32_t sample = 1; sample < format.samples; ++sample) {
    const Word& depths = batch.depths_of(sample)[index];
    if (depths != batch.depths[index])
      text += fmt::format(" sample {}{}", sample, depths_text(depths));
  }
  return text;
}

}  // namespace

std::string value_text(const RegisterInfo& reg, uint32_t value) {
  const std::string_view name = name_of(reg.values, value);
  if (!name.empty()) return std::string(name);
  if (reg.reg == Reg::kBlendFactor) return fmt::format("{:08X}", value);
  return value < 256 ? std::to_string(value) : fmt::format("0x{:X}", value);
}

std::string flags_text(const BeginDraw& draw) {
  return std::string(draw.shader_depth ? " shader_depth" : "") +
         (draw.shader_kills ? " shader_kills" : "") + (draw.second_source ? " second_source" : "");
}

std::string quad_text(const QuadBatch& batch, size_t index, const QuadFormat& format) {
  const QuadHeader& quad = batch.headers[index];
  // An empty quad carries nothing but its set-ups.
  const Word color = quad.mask != 0 ? batch.colors[index] : Word{};
  std::string text =
      fmt::format("quad {} {}{}", quad.x, quad.y, colors_text(color, format.precision));
  if (quad.mask != 0xF) text += fmt::format(" mask {}", quad.mask);
  if (quad.mask != 0) {
    if (batch.depths[index] != Word{}) text += depths_text(batch.depths[index]);
    text += further_text(batch, index, format);
  }
  if (quad.back_face != 0) text += " back";
  if (quad.setups != 0) text += fmt::format(" setups {}", quad.setups);
  return text;
}

std::string clear_text(const Clear& clear, std::span<const ClearPass> passes) {
  uint32_t named = clear.flags & kClearAll;
  if (std::bit_cast<Word>(clear.color) != Word{}) named |= kClearColor;
  if (std::bit_cast<uint32_t>(clear.depth) != 0) named |= kClearDepth;
  if (clear.stencil != 0) named |= kClearStencil;
  std::string text = "clear";
  if ((named & kClearColor) != 0) text += " color " + color_text(clear.color);
  if ((named & kClearDepth) != 0) text += " z " + real_text(clear.depth);
  if ((named & kClearStencil) != 0) text += fmt::format(" stencil {}", clear.stencil);
  if (named != clear.flags || named == 0) text += fmt::format(" flags {}", clear.flags);
  const auto is_whole = [&clear](const ClearPass& pass) {
    const Rect bounds = SurfaceDesc{Format::kNull, pass.format.width, pass.format.height}.bounds();
    return clear.rects[0].intersect(bounds) == bounds;
  };
  if (clear.rects.size() == 1 && std::all_of(passes.begin(), passes.end(), is_whole)) return text;
  for (const Rect& rect : clear.rects.empty() ? std::vector<Rect>(1) : clear.rects) {
    text += fmt::format(" rect {} {} {} {}", rect.left, rect.top,
                        std::max<int64_t>(0, int64_t{rect.right} - rect.left),
                        std::max<int64_t>(0, int64_t{rect.bottom} - rect.top));
  }
  return text;
}

}  // namespace ropsim::rop
