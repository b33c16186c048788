#include "ropsim/driver/fast_clear.h"

#include <algorithm>
#include <bit>

#include "ropsim/core/pipe_state.h"
#include "ropsim/core/srgb.h"

namespace ropsim {
namespace {

std::vector<uint8_t> color_pixel(const ColorState& state, const Color& color) {
  const FormatInfo& format = info(state.format);
  const Channels source = quantize(color, state.precision);
  const uint32_t source_max = state.precision == Precision::kUnorm8 ? 255 : 65535;
  std::array<uint8_t, kWordBytes> pixel{};
  for (size_t channel = 0; channel < 4; ++channel) {
    const BitField field = format.channels[channel];
    uint32_t value = source[channel];
    if (state.srgb != SrgbMode::kOff && channel != kAlpha) {
      value = srgb_encode(value);
    } else if (!format.is_float()) {
      value = rescale_unorm(value, source_max, field.max());
    }
    write_field(pixel.data(), field, value);
  }
  write_field(pixel.data(), format.padding, format.padding.max());
  return {pixel.begin(), pixel.begin() + format.bytes};
}

std::vector<uint8_t> depth_pixel(const FormatInfo& format, const Clear& clear) {
  uint32_t value = unorm_from_float(clear.depth, (1U << format.depth_bits) - 1);
  if (format.depth_bits == 24) value = value << 8 | (format.has_stencil ? clear.stencil : 0);
  const auto pixel = std::bit_cast<std::array<uint8_t, 4>>(value);
  return {pixel.begin(), pixel.begin() + format.bytes};
}

/// Empty if the clear reaches every pixel of the surface.
std::string_view lack_of_cover(const Clear& clear, const QuadFormat& area,
                               const SurfaceDesc& desc) {
  if (desc.width != area.width || desc.height != area.height) {
    return "a clear was not fast: the surface is larger than another that is bound, so only a "
           "part of it is cleared";
  }
  const auto covers = [&](const Rect& rect) {
    return rect.intersect(desc.bounds()) == desc.bounds();
  };
  if (std::ranges::any_of(clear.rects, covers)) return {};
  return "a clear was not fast: no rectangle of it, within the viewport and the scissor, covers "
         "the whole surface";
}

std::string_view lack_of_planes(uint32_t flags, const Caps& caps) {
  if ((flags & kClearDepth) == 0)
    return "a clear was not fast: it clears the stencil without the depth";
  if ((flags & kClearStencil) == 0)
    return "a clear was not fast: it clears the depth of a D24S8 surface without the stencil";
  return caps.stencil == 0 ? "a clear was not fast: without caps.stencil, the stencil of a D24S8 "
                             "surface is left as it is"
                           : "";
}

void add_fills(const Clear& clear, const ClearPass& pass, const StreamState& stream,
               const Caps& caps, ClearPlan& plan) {
  const auto is_clear_of = [&](std::string_view obstacle) {
    if (!obstacle.empty()) plan.obstacles.push_back(obstacle);
    return obstacle.empty();
  };
  const BindTargets& targets = pass.targets;
  const SurfaceDesc color = stream.surface(targets.color);
  if ((pass.flags & kClearColor) != 0 && color.format != Format::kNull &&
      is_clear_of(lack_of_cover(clear, pass.format, color))) {
    RegisterFile registers = stream.registers();
    registers.write(Reg::kColorFormat, static_cast<uint32_t>(color.format));
    registers.write(Reg::kBegin, kClearColor);
    plan.fast.push_back({targets.color, kClearColor,
                         color_pixel(resolve_state(registers, caps).color, clear.color)});
  }
  const SurfaceDesc depth = stream.surface(targets.depth);
  const FormatInfo& format = info(depth.format);
  const uint32_t planes = format.has_stencil ? kClearDepth | kClearStencil : kClearDepth;
  if ((pass.flags & planes) != 0 && depth.format != Format::kNull &&
      is_clear_of(lack_of_cover(clear, pass.format, depth)) &&
      (!format.has_stencil || is_clear_of(lack_of_planes(pass.flags, caps)))) {
    plan.fast.push_back({targets.depth, kClearDepth | kClearStencil, depth_pixel(format, clear)});
  }
}

}  // namespace

std::vector<FastClear> fast_clears(const Clear& clear, const StreamState& stream,
                                   const Caps& caps) {
  ClearPlan plan;
  for (const ClearPass& pass : stream.clear_passes(clear.flags))
    add_fills(clear, pass, stream, caps, plan);
  return plan.fast;
}

ClearPlan plan_clear(const Clear& clear, const StreamState& stream, const Config& config) {
  ClearPlan plan;
  plan.through_pipes = stream.clear_passes(clear.flags);
  for (size_t i = 0; config.memory.fast_clear && i < plan.through_pipes.size(); ++i)
    add_fills(clear, plan.through_pipes[i], stream, config.caps, plan);
  for (const FastClear& fill : plan.fast) {
    for (ClearPass& pass : plan.through_pipes) {
      if (pass.targets.color == fill.surface || pass.targets.depth == fill.surface)
        pass.flags &= ~fill.flags;
    }
  }
  std::erase_if(plan.through_pipes, [](const ClearPass& pass) { return pass.flags == 0; });
  return plan;
}

}  // namespace ropsim
