#include "ropsim/d3d9/surface.h"

#include <fmt/format.h>

#include <algorithm>

#include "ropsim/base/error.h"
#include "ropsim/d3d9/constants.h"
#include "ropsim/d3d9/stand_ins.h"
#include "ropsim/d3d9/texture.h"

namespace ropsim::d3d9 {
namespace {

uint64_t byte_size(const raster::TexelFormatInfo& layout, const Extent& extent) {
  return uint64_t{layout.row_bytes(extent.width)} * layout.rows(extent.height) * extent.depth;
}

Box box_of(const Extent& extent) {
  return {{0, 0, static_cast<int32_t>(extent.width), static_cast<int32_t>(extent.height)},
          0,
          static_cast<int32_t>(extent.depth)};
}

}  // namespace

int64_t AxisScale::edge(int64_t captured) const {
  // The ceiling of captured * to / from - 1/2. Division rounds a negative quotient up by itself.
  const int64_t doubled = 2 * captured * to - from;
  return (doubled + (doubled > 0 ? 2 * int64_t{from} - 1 : 0)) / (2 * int64_t{from});
}

Rect Scale::of(const Rect& captured) const {
  if (is_identity()) return captured;
  const auto edge = [](const AxisScale& axis, int32_t at) {
    constexpr int64_t kOutside = 2 * int64_t{kMaxSurfaceSide};
    return static_cast<int32_t>(std::clamp(axis.edge(at), -kOutside, kOutside));
  };
  return {edge(x, captured.left), edge(y, captured.top), edge(x, captured.right),
          edge(y, captured.bottom)};
}

const Extent& checked_extent(const Extent& extent) {
  const auto [shortest, longest] = std::minmax({extent.width, extent.height, extent.depth});
  if (shortest != 0 && longest <= raster::Texture::kMaxSide) return extent;
  throw InputError(fmt::format("a size of {}x{}x{} is outside the limit of 1 to {} a side",
                               extent.width, extent.height, extent.depth,
                               raster::Texture::kMaxSide));
}

Surface::Surface(Context& context, const SurfaceFormat& format, const Extent& extent,
                 uint32_t usage, const Multisampling& multisampling)
    : Object(context, byte_size(format.layout, checked_extent(extent)) * multisampling.samples()),
      format_(format),
      extent_(extent),
      usage_(usage) {
  if (is_target()) multisampling_ = multisampling;
  is_multisampled = samples() > 1;
  captured_ = {extent_, multisampling_};
}

Surface::~Surface() {
  if (pixels_.id != kNoSurface) context().retire_surface(pixels_.id);
}

const Object& Surface::owner() const {
  if (place.texture != nullptr) return *place.texture;
  return *this;
}

Box Surface::bounds() const { return box_of(extent_); }

Box Surface::captured_bounds() const { return box_of(captured_.extent); }

void Surface::add_samples(const Multisampling& multisampling) {
  added_samples_.emplace(context(),
                         byte_size(format_.layout, extent_) * (multisampling.samples() - 1));
  if (version_ != 0) {
    const size_t bytes = read_samples().size();
    pixels_.host.resize(bytes * multisampling.samples());
    for (size_t at = bytes; at < pixels_.host.size(); at += bytes)
      std::copy_n(pixels_.host.data(), bytes, &pixels_.host[at]);
    pixels_.newer = Newer::kHost;
  }
  if (pixels_.id != kNoSurface) context().retire_surface(std::exchange(pixels_.id, kNoSurface));
  multisampling_ = multisampling;
  is_multisampled = true;
}

bool Surface::is_cube_face() const {
  return place.texture != nullptr && place.texture->level(1, 0) != nullptr;
}

ByteBox Surface::locate(const Box& box) const {
  const raster::TexelFormatInfo& layout = format_.layout;
  const size_t left = size_t{box.rect.left / layout.block_width} * layout.block_bytes;
  const size_t top = box.rect.top / layout.block_height;
  return {box.front * slice_pitch() + top * row_pitch() + left,
          layout.row_bytes(box.rect.right) - left, layout.rows(box.rect.bottom) - top,
          static_cast<size_t>(box.back - box.front)};
}

bool Surface::is_target() const {
  return format_.unit && extent_.depth == 1 &&
         (usage_ & (kUsageRenderTarget | kUsageDepthStencil)) != 0;
}

std::span<const uint8_t> Surface::read() {
  if (samples() == 1) return read_samples();
  fetch_resolved();
  return pixels_.resolved;
}

bool Surface::fetch_resolved() {
  if (samples() == 1) return fetch();
  if (place.texture == nullptr || resolved_version_ != version_) {
    const auto image = std::make_shared<Image>();
    context().engine().submit(ReadSurface{read_in_engine(), image, true});
    pixels_.resolved_lacks = context().seek().fetched;
    pixels_.resolved = std::move(image->bytes);
    pixels_.resolved.resize(byte_size(format_.layout, extent_));
    resolved_version_ = version_;
  }
  context().seek().used.add(pixels_.resolved_lacks);
  return pixels_.resolved_lacks.empty();
}

bool Surface::fetch() {
  if (pixels_.newer == Newer::kEngine) {
    pixels_.host = context().engine().read(pixels_.id).bytes;
    pixels_.lacks = context().seek().fetched;
    pixels_.newer = Newer::kNeither;
  }
  context().seek().used.add(pixels_.lacks);
  return pixels_.lacks.empty();
}

std::span<const uint8_t> Surface::read_samples() {
  fetch();
  pixels_.host.resize(byte_size(format_.layout, extent_) * samples());
  return pixels_.host;
}

raster::TexelData Surface::texels() {
  return {format_.sampled_as, read(), row_pitch(), slice_pitch()};
}

std::span<uint8_t> Surface::write(const Box& box) {
  if (box == bounds()) {
    pixels_.newer = Newer::kHost;
    pixels_.spoiled_by.clear();
    pixels_.lacks.clear();
  }
  read_samples();
  pixels_.lacks = context().seek().used;
  pixels_.newer = Newer::kHost;
  ++version_;
  return pixels_.host;
}

SurfaceId Surface::read_in_engine() {
  report_if_spoiled();
  if (pixels_.id == kNoSurface) pixels_.id = context().create_surface(desc());
  if (pixels_.newer == Newer::kHost) {
    const auto image = std::make_shared<Image>();
    image->desc = desc();
    image->bytes = pixels_.host;
    context().seek().used.add(pixels_.lacks);
    context().engine().submit(UploadSurface{pixels_.id, image});
    pixels_.newer = Newer::kNeither;
  }
  return pixels_.id;
}

SurfaceId Surface::write_in_engine() {
  const SurfaceId id = read_in_engine();
  pixels_.newer = Newer::kEngine;
  pixels_.host = std::vector<uint8_t>();
  mark_filled(0);
  ++version_;
  return id;
}

SurfaceId Surface::clear_in_engine(std::span<const Rect> rects) {
  const Rect whole = bounds().rect;
  const auto covers = [&](const Rect& rect) { return rect.intersect(whole) == whole; };
  if (std::any_of(rects.begin(), rects.end(), covers)) pixels_.spoiled_by.clear();
  return write_in_engine();
}

void Surface::swap_pixels(Surface& other) {
  std::swap(pixels_, other.pixels_);
  ++version_;
  ++other.version_;
}

void Surface::spoil(std::string reason) { pixels_.spoiled_by = std::move(reason); }

void Surface::mark_filled(uint32_t slice) {
  pixels_.filled.resize(extent_.depth);
  pixels_.filled[slice] = true;
}

void Surface::report_if_spoiled() const {
  if (!spoiled_by().empty()) context().incomplete("a surface in use lacks " + spoiled_by());
  if (awaits_data && version_ == 0) {
    context().incomplete("a surface in use lacks the data of a lock that is still open");
  }
}

}  // namespace ropsim::d3d9
