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

void add_fills(const Clear& clear, const ClearPass& pass, const StreamState& stream,
               const Caps& caps, std::vector<FastClear>& fills) {
  const QuadFormat& area = pass.format;
  const auto covers = [&](const SurfaceDesc& desc) {
    return desc.format != Format::kNull && desc.width == area.width && desc.height == area.height &&
           std::any_of(clear.rects.begin(), clear.rects.end(), [&](const Rect& rect) {
             return rect.intersect(desc.bounds()) == desc.bounds();
           });
  };
  const BindTargets& targets = pass.targets;
  const SurfaceDesc color = stream.surface(targets.color);
  const SurfaceDesc depth = stream.surface(targets.depth);
  if ((pass.flags & kClearColor) != 0 && covers(color)) {
    RegisterFile registers = stream.registers();
    registers.write(Reg::kColorFormat, static_cast<uint32_t>(color.format));
    registers.write(Reg::kBegin, kClearColor);
    fills.push_back({targets.color, kClearColor,
                     color_pixel(resolve_state(registers, caps).color, clear.color)});
  }
  const FormatInfo& format = info(depth.format);
  const uint32_t needed = format.has_stencil ? kClearDepth | kClearStencil : kClearDepth;
  const bool stencil_can_be_cleared = !format.has_stencil || caps.stencil != 0;
  if ((pass.flags & needed) == needed && stencil_can_be_cleared && covers(depth)) {
    fills.push_back({targets.depth, kClearDepth | kClearStencil, depth_pixel(format, clear)});
  }
}

}  // namespace

std::vector<FastClear> fast_clears(const Clear& clear, const StreamState& stream,
                                   const Caps& caps) {
  std::vector<FastClear> fills;
  for (const ClearPass& pass : stream.clear_passes(clear.flags))
    add_fills(clear, pass, stream, caps, fills);
  return fills;
}

}  // namespace ropsim
