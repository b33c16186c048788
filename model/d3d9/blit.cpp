#include "ropsim/d3d9/blit.h"

#include <fmt/core.h>

#include <cstring>

#include "ropsim/d3d9/texture.h"
#include "ropsim/d3d9/vector_math.h"

namespace ropsim::d3d9 {
namespace {

int32_t width_of(const Rect& rect) { return rect.right - rect.left; }
int32_t height_of(const Rect& rect) { return rect.bottom - rect.top; }

bool check_inside(const Surface& surface, const Box& box) {
  if (!box.empty() && box.intersect(surface.bounds()) == box) return true;
  surface.context().incomplete("a copy or fill was skipped: its rectangle is outside the surface");
  return false;
}

std::span<uint8_t> write_dirty(Surface& surface, const Box& box) {
  const Surface::Place& place = surface.place;
  if (place.texture != nullptr) place.texture->add_dirty_box(place.face, place.level, box);
  return surface.write(box);
}

void inherit_spoilage(const Surface& source, Surface& destination) {
  if (!source.spoiled_by().empty()) destination.spoil(source.spoiled_by());
}

bool have_one_layout(const SurfaceFormat& a, const SurfaceFormat& b) {
  return a.code == b.code || (a.unit && a.unit == b.unit);
}

void copy_bytes(Surface& source, const Box& from, Surface& destination, const Box& to) {
  std::span<const uint8_t> in = source.read();
  std::vector<uint8_t> before;
  if (&source == &destination) {
    before.assign(in.begin(), in.end());
    in = before;
  }
  const std::span<uint8_t> out = write_dirty(destination, to);
  const ByteBox read = source.locate(from);
  const ByteBox written = destination.locate(to);
  for (size_t slice = 0; slice < read.slices && !in.empty(); ++slice) {
    for (size_t row = 0; row < std::min(read.rows, written.rows); ++row) {
      std::memcpy(
          &out[written.offset + slice * destination.slice_pitch() + row * destination.row_pitch()],
          &in[read.offset + slice * source.slice_pitch() + row * source.row_pitch()],
          std::min(read.row_bytes, written.row_bytes));
    }
  }
}

/// The two source texels that a destination texel mixes along one axis.
struct Tap {
  size_t first;
  size_t second;
  float weight;  // Of the second.
};

Tap tap_at(int64_t index, int64_t size, int64_t source_start, int64_t source_size, bool bilinear) {
  // In units of 1 / (2 size) source texels.
  const int64_t unit = 2 * size;
  const int64_t centre = (2 * index + 1) * source_size;
  const int64_t position = bilinear ? std::max<int64_t>(0, centre - size) : centre;
  const int64_t texel = position / unit;
  return {static_cast<size_t>(source_start + texel),
          static_cast<size_t>(source_start + std::min(texel + 1, source_size - 1)),
          bilinear ? static_cast<float>(position % unit) / static_cast<float>(unit) : 0};
}

Color mix(const Color& a, const Color& b, float weight) {
  if (weight == 0) return a;
  return to_color(to_vector(a) + (to_vector(b) - to_vector(a)) * weight);
}

void resample(Surface& source, const Box& from, Surface& destination, const Box& to,
              bool bilinear) {
  const Extent& extent = source.extent();
  const Allocation scratch(source.context(), extent.texels() * sizeof(Color));
  const std::vector<Color> texels = raster::decode_texels(source.texels(), extent);
  std::vector<Tap> columns(width_of(to.rect));
  for (size_t x = 0; x < columns.size(); ++x) {
    columns[x] = tap_at(x, width_of(to.rect), from.rect.left, width_of(from.rect), bilinear);
  }
  const SurfaceFormat& format = destination.format();
  uint8_t* const corner = write_dirty(destination, to).data() + destination.locate(to).offset;
  for (int32_t z = 0; z < from.back - from.front; ++z) {
    const Color* slice = &texels[size_t{extent.width} * extent.height * (from.front + z)];
    for (int32_t y = 0; y < height_of(to.rect); ++y) {
      const Tap row = tap_at(y, height_of(to.rect), from.rect.top, height_of(from.rect), bilinear);
      const Color* upper = slice + row.first * extent.width;
      const Color* lower = slice + row.second * extent.width;
      uint8_t* pixel = corner + z * destination.slice_pitch() + y * destination.row_pitch();
      for (const Tap& x : columns) {
        format.encode(mix(mix(upper[x.first], upper[x.second], x.weight),
                          mix(lower[x.first], lower[x.second], x.weight), row.weight),
                      pixel);
        pixel += format.layout.block_bytes;
      }
    }
  }
}

void transfer(Surface& source, const Box& from, Surface& destination, const Box& to,
              bool bilinear) {
  if (!check_inside(source, from) || !check_inside(destination, to)) return;
  const bool same_size =
      width_of(from.rect) == width_of(to.rect) && height_of(from.rect) == height_of(to.rect);
  if (same_size && have_one_layout(source.format(), destination.format())) {
    copy_bytes(source, from, destination, to);
  } else if (source.format().is_decodable && destination.format().is_encodable()) {
    resample(source, from, destination, to, bilinear);
  } else {
    destination.spoil(fmt::format("a copy from {} to {}, which is not supported",
                                  source.format().name, destination.format().name));
  }
  inherit_spoilage(source, destination);
}

}  // namespace

void copy_box(Surface& source, const Box& box, Surface& destination, int32_t x, int32_t y) {
  // The checks come first so that the sums cannot overflow.
  const Box origin{{std::min(x, 0), std::min(y, 0), std::max(x, 1), std::max(y, 1)}};
  if (!check_inside(source, box) || !check_inside(destination, origin)) return;
  const Rect to{x, y, x + width_of(box.rect), y + height_of(box.rect)};
  transfer(source, box, destination, {to, box.front, box.back}, false);
}

void stretch_rect(Surface& source, const Rect& from, Surface& destination, const Rect& to,
                  bool bilinear) {
  transfer(source, {from}, destination, {to}, bilinear);
}

void fill_rect(Surface& surface, const Rect& rect, uint32_t argb) {
  const Box box{rect};
  if (!check_inside(surface, box)) return;
  const SurfaceFormat& format = surface.format();
  const Color color = color_from_argb(argb);
  if (surface.is_color_target()) {
    Context& context = surface.context();
    context.write_register(Reg::kSrgbWriteEnable, 0);
    context.bind(surface.clear_in_engine({&rect, 1}), kNoSurface);
    context.engine().submit(Clear{context.call(), kClearColor, {rect}, color, 0, 0});
  } else if (format.is_encodable()) {
    const ByteBox bytes = surface.locate(box);
    uint8_t* const corner = write_dirty(surface, box).data() + bytes.offset;
    for (size_t x = 0; x < bytes.row_bytes; x += format.layout.block_bytes) {
      format.encode(color, corner + x);
    }
    for (size_t row = 1; row < bytes.rows; ++row) {
      std::memcpy(corner + row * surface.row_pitch(), corner, bytes.row_bytes);
    }
  } else {
    surface.spoil(fmt::format("a ColorFill of {}, which is not supported", format.name));
  }
}

}  // namespace ropsim::d3d9
