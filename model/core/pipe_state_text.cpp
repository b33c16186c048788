#include <fmt/format.h>

#include "ropsim/core/pipe_state.h"

namespace ropsim {
namespace {

std::string describe(const BlendEquation& equation) {
  if (is_min_or_max(equation.op)) return std::string(name_of(equation.op));
  return fmt::format("{}/{} {}", name_of(equation.source), name_of(equation.destination),
                     name_of(equation.op));
}

std::string describe(const StencilFace& face) {
  return fmt::format("{} {}/{}/{}", name_of(face.func), name_of(face.fail),
                     name_of(face.depth_fail), name_of(face.pass));
}

std::string describe(const DepthStencilState& depth) {
  std::string text;
  if (depth.depth_func != Compare::kAlways || depth.depth_write) {
    text += fmt::format(", {} {}{}", info(depth.format).name, name_of(depth.depth_func),
                        depth.depth_write ? " write" : "");
  }
  if (depth.stencil) {
    const std::string front = describe(depth.faces[0]);
    const std::string back = describe(depth.faces[1]);
    text += fmt::format(", stencil {} ref {}", front, depth.stencil_reference);
    if (back != front) text += ", CCW " + back;
  }
  if (depth.bounds)
    text += fmt::format(", bounds {:#x} to {:#x}", depth.bounds_min, depth.bounds_max);
  return text;
}

std::string describe(const ColorState& color) {
  std::string text;
  if (color.blend) text += ", blend " + describe(color.rgb);
  if (color.alpha != color.rgb) text += ", alpha blend " + describe(color.alpha);
  if (color.srgb == SrgbMode::kEncodeAfterBlend) text += ", sRGB";
  if (color.srgb == SrgbMode::kEncodeBeforeBlend) text += ", sRGB before the blend";
  if (color.dither) text += ", dither";
  std::string written;
  bool masks_some = false;
  for (const Channel channel : {kRed, kGreen, kBlue, kAlpha}) {
    const bool is_written = (color.write_mask >> channel & 1) != 0;
    if (is_written) written += "BGRA"[channel];
    masks_some |= !is_written && info(color.format).channels[channel].bits != 0;
  }
  if (masks_some) text += written.empty() ? ", no colour write" : ", writes " + written;
  return text;
}

}  // namespace

std::string describe(const PipeState& state) {
  std::string text(info(state.color.format).name);
  if (state.samples > 1) text += fmt::format(" {}x", state.samples);
  if (state.is_resolve()) {
    return "resolve " + text + (state.resolve == ResolveMode::kMean ? "" : ", sample 0");
  }
  if (state.is_clear) text.insert(0, "clear ");
  const uint32_t all_samples = (1U << state.samples) - 1;
  if ((state.sample_mask & all_samples) != all_samples) {
    text += fmt::format(", sample mask {:#x}", state.sample_mask & all_samples);
  }
  const AlphaTestState& test = state.alpha_test;
  if (test.coverage_samples > 1) text += ", alpha to coverage";
  if (test.func != Compare::kAlways) {
    text += fmt::format(", alpha test {} {}", name_of(test.func), test.reference);
  }
  text += describe(state.depth) + describe(state.color);
  for (uint32_t n = 1; n < kMaxColorOutputs; ++n) {
    const ColorState& color = state.target(n);
    if (!color.accesses()) continue;
    text += fmt::format("; target {} {}{}", n, info(color.format).name, describe(color));
  }
  return text;
}

}  // namespace ropsim
