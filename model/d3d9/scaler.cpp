#include "ropsim/d3d9/scaler.h"

#include <fmt/format.h>

#include <algorithm>
#include <bit>

#include "ropsim/base/error.h"
#include "ropsim/d3d9/constants.h"

namespace ropsim::d3d9 {
namespace {

constexpr size_t kMostScreens = 64;
constexpr const char* kOtherShape = "it does not have the back buffer's shape";

/// Whether one factor takes the screen's sides to within a pixel of the extent's, as halving with
/// any rounding does.
bool has_shape_of(const Extent& extent, const Extent& screen) {
  if (extent.texels() == 1) return false;
  // Shadow maps and reflections are square. So is a small table, whose rounding would hide that.
  if (extent.width == extent.height)
    return screen.width == screen.height && extent.width <= screen.width;
  const int64_t skew =
      int64_t{extent.width} * screen.height - int64_t{extent.height} * screen.width;
  return std::abs(skew) < int64_t{screen.width} + screen.height;
}

bool has_size_of(const Extent& a, const Extent& b) {
  return a.width == b.width && a.height == b.height;
}

std::string samples_text(uint32_t samples) {
  return fmt::format("{} sample{}", samples, samples == 1 ? "" : "s");
}

const char* kind_of(const SurfaceFormat& format, bool is_texture) {
  if (format.is_depth()) return is_texture ? "depth texture" : "depth surface";
  return is_texture ? "render target texture" : "render target";
}

std::string surface_name(const char* kind, const SurfaceFormat& format, const Extent& extent) {
  return fmt::format("the {}x{} {} {}", extent.width, extent.height, format.name, kind);
}

void note_left(Context& context, const std::string& name, const char* reason) {
  context.note(fmt::format("{} is left as captured: {}", name, reason));
}

}  // namespace

std::shared_ptr<Surface> Scaler::make_screen(const SurfaceFormat& format, const Extent& extent,
                                             uint32_t usage, const Multisampling& multisampling) {
  const bool is_color = usage == kUsageRenderTarget;
  const char* const kind = is_color ? "back buffer" : kind_of(format, false);
  if (is_idle() || checked_extent(extent).texels() == 1) {
    if (!is_idle()) note_left(context_, surface_name(kind, format, extent), "it is a dummy");
    return std::make_shared<Surface>(context_, format, extent, usage, multisampling);
  }
  auto surface = make(kind, format, {extent, multisampling}, usage, scaled_like(extent, extent),
                      wanted_samples(multisampling));
  surface->has_settled_samples = true;
  if (is_color) {
    std::erase_if(screens_, [](const Screen& screen) { return screen.back_buffer.expired(); });
    if (screens_.size() == kMostScreens) screens_.pop_back();
    screens_.insert(screens_.begin(), {surface, extent, multisampling.samples() > 1});
  }
  return surface;
}

std::shared_ptr<Surface> Scaler::make_target(const SurfaceFormat& format, const Extent& extent,
                                             uint32_t usage, const Multisampling& multisampling) {
  const char* const kind = kind_of(format, false);
  Screen* const screen = screen_shaped_like(checked_extent(extent));
  if (screen == nullptr) {
    if (!is_idle()) note_left(context_, surface_name(kind, format, extent), kOtherShape);
    return std::make_shared<Surface>(context_, format, extent, usage, multisampling);
  }
  const bool is_multisampled = multisampling.samples() > 1;
  screen->program_multisamples |= is_multisampled;
  return make(kind, format, {extent, multisampling}, usage, scaled_like(extent, screen->captured),
              is_multisampled ? wanted_samples(multisampling) : multisampling);
}

Extent Scaler::texture_extent(const SurfaceFormat& format, const Extent& extent, uint32_t usage,
                              bool is_cube) {
  if (is_idle() || (usage & (kUsageRenderTarget | kUsageDepthStencil)) == 0) return extent;
  const std::string name = surface_name(kind_of(format, true), format, extent);
  const Screen* const screen = is_cube ? nullptr : screen_shaped_like(extent);
  if (screen == nullptr) {
    note_left(context_, name, is_cube ? "it is a cube map" : kOtherShape);
    return extent;
  }
  const Extent scaled = scaled_like(extent, screen->captured);
  if (!has_size_of(scaled, extent))
    context_.note(fmt::format("{} is scaled to {}x{}", name, scaled.width, scaled.height));
  return scaled;
}

void Scaler::settle_samples(Surface& surface) {
  if (workload_.samples <= 1 || std::exchange(surface.has_settled_samples, true)) return;
  const Surface::Captured& captured = surface.captured();
  const Screen* const screen = screen_shaped_like(captured.extent);
  if (screen == nullptr || captured.multisampling.samples() > 1 || !surface.is_target() ||
      surface.format().unit == Format::kNull || surface.place.level != 0 ||
      surface.is_cube_face()) {
    return;
  }
  if (has_size_of(captured.extent, screen->captured) && !screen->program_multisamples)
    return add_samples(surface);
  context_.note(fmt::format("{} keeps its one sample: {}", text_of(surface),
                            has_size_of(captured.extent, screen->captured)
                                ? "the program multisamples other surfaces, and not this one"
                                : "it does not have the back buffer's size"));
}

void Scaler::match_samples(Surface& surface, const Surface& leader) {
  if (leader.samples() > 1 && leader.captured().multisampling.samples() == 1 &&
      surface.samples() == 1 && surface.captured().multisampling.samples() == 1 &&
      has_size_of(surface.extent(), leader.extent()) && surface.is_target() &&
      surface.format().unit != Format::kNull) {
    add_samples(surface);
  }
}

void Scaler::add_samples(Surface& surface) {
  surface.add_samples(wanted_samples({}));
  surface.has_settled_samples = true;
  context_.note(fmt::format("{} gets {}, and is resolved where the program reads it",
                            text_of(surface), samples_text(surface.samples())));
}

Scaler::Screen* Scaler::screen_shaped_like(const Extent& extent) {
  Screen* found = nullptr;
  for (Screen& screen : screens_) {
    if (screen.back_buffer.expired()) continue;
    if (has_size_of(extent, screen.captured)) return &screen;
    if (found == nullptr && has_shape_of(extent, screen.captured)) found = &screen;
  }
  return found;
}

Extent Scaler::scaled_like(const Extent& extent, const Extent& screen) const {
  if (!workload_.has_resolution()) return extent;
  const auto side = [](uint64_t length, uint64_t from, uint64_t to) {
    return std::max<uint64_t>(1, (length * to + from / 2) / from);
  };
  const uint64_t width = side(extent.width, screen.width, workload_.width);
  const uint64_t height = side(extent.height, screen.height, workload_.height);
  if (std::max(width, height) > kMaxSurfaceSide) {
    throw InputError(fmt::format(
        "at {}, a surface of {}x{} would grow to {}x{}, past the limit of {} a side",
        workload_.resolution_text(), extent.width, extent.height, width, height, kMaxSurfaceSide));
  }
  return {static_cast<uint32_t>(width), static_cast<uint32_t>(height)};
}

/// A program without multisampling has had no reason to keep MULTISAMPLEMASK in order.
Multisampling Scaler::wanted_samples(const Multisampling& captured) const {
  const uint32_t samples = workload_.samples;
  if (samples == 0 || (samples == captured.samples() && captured.is_exact())) return captured;
  if (samples == 1) return {};
  if (captured.samples() > 1 && captured.is_maskable()) return {samples, 0};
  return {Multisampling::kNonMaskable, static_cast<uint32_t>(std::countr_zero(samples))};
}

std::shared_ptr<Surface> Scaler::make(const char* kind, const SurfaceFormat& format,
                                      const Surface::Captured& captured, uint32_t usage,
                                      const Extent& extent, const Multisampling& multisampling) {
  auto surface = std::make_shared<Surface>(context_, format, extent, usage, multisampling);
  surface->stand_for(captured);
  const uint32_t before = captured.multisampling.samples();
  std::string change;
  if (surface->is_resized())
    change = fmt::format("is scaled to {}x{}", extent.width, extent.height);
  if (multisampling.samples() != before) {
    change += fmt::format("{}gets {} in place of {}", change.empty() ? "" : " and ",
                          samples_text(multisampling.samples()), before);
  }
  if (!change.empty())
    context_.note(fmt::format("{} {}", surface_name(kind, format, captured.extent), change));
  return surface;
}

std::string text_of(const Surface& surface) {
  return surface_name(kind_of(surface.format(), surface.place.texture != nullptr), surface.format(),
                      surface.captured().extent);
}

}  // namespace ropsim::d3d9
