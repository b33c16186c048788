#include "ropsim/d3d9/blit.h"

#include <fmt/format.h>

#include <cstring>

#include "ropsim/d3d9/event_stack.h"
#include "ropsim/d3d9/resample.h"
#include "ropsim/d3d9/texture.h"

namespace ropsim::d3d9 {
namespace {

/// One axis of a copy: where it starts and how far it runs, on each side.
struct Axis {
  int64_t from, from_size, to, to_size;
  /// The destination texels, counted from `to`, that lie in their surface and whose centres map
  /// into the source surface.
  int64_t first = 0, last = 0;

  void cut(int64_t source_side, int64_t destination_side) {
    const auto is_outside = [&](int64_t index) {
      const int64_t texel = from + (2 * index + 1) * from_size / (2 * to_size);
      return texel < 0 || texel >= source_side;
    };
    first = std::max<int64_t>(0, -to);
    last = std::min(to_size, destination_side - to);
    while (first < last && is_outside(first)) ++first;
    while (first < last && is_outside(last - 1)) --last;
  }
  bool is_whole() const { return first == 0 && last == to_size; }
};

/// Far beyond any surface, and small enough for the products of Axis.
constexpr int32_t kFar = 1 << 28;

Axis axis_of(int64_t from, int64_t from_end, int64_t to, int64_t to_end) {
  const auto near = [](int64_t edge) { return std::clamp<int64_t>(edge, -kFar, kFar); };
  return {near(from), near(from_end) - near(from), near(to), near(to_end) - near(to)};
}

/// A source that would shrink to nothing keeps one texel.
Axis scaled_axis(const Axis& axis, const AxisScale& source, const AxisScale& destination) {
  int64_t from = source.edge(axis.from);
  int64_t from_end = source.edge(axis.from + axis.from_size);
  if (from == from_end) from_end = 1 + (from = axis.from * source.to / source.from);
  return axis_of(from, from_end, destination.edge(axis.to),
                 destination.edge(axis.to + axis.to_size));
}

void warn_of_overhang(Surface& surface) {
  surface.context().warn("a copy or fill reaches outside a surface, and is cut to it");
}

std::span<uint8_t> write_dirty(Surface& surface, const Box& box) {
  const Surface::Place& place = surface.place;
  if (place.texture != nullptr) place.texture->add_dirty_box(place.face, place.level, box);
  return surface.write(box);
}

void inherit_spoilage(const Surface& source, Surface& destination) {
  if (!source.spoiled_by().empty()) destination.spoil(source.spoiled_by());
}

/// Sample s of the source goes to sample s, unless the counts differ, or did in the capture. Then
/// the source is resolved and goes to every sample.
void copy_bytes(Surface& source, const Box& from, Surface& destination, const Box& to) {
  const bool keeps_samples =
      source.samples() == destination.samples() &&
      source.captured().multisampling.samples() == destination.captured().multisampling.samples();
  std::span<const uint8_t> in = keeps_samples ? source.read_samples() : source.read();
  std::vector<uint8_t> before;
  if (&source == &destination) {
    before.assign(in.begin(), in.end());
    in = before;
  }
  const std::span<uint8_t> out = write_dirty(destination, to);
  const ByteBox read = source.locate(from);
  const ByteBox written = destination.locate(to);
  for (size_t slice = 0; slice < read.slices * destination.samples() && !in.empty(); ++slice) {
    const size_t first = read.offset + (keeps_samples ? slice : 0) * source.slice_pitch();
    for (size_t row = 0; row < std::min(read.rows, written.rows); ++row) {
      std::memcpy(
          &out[written.offset + slice * destination.slice_pitch() + row * destination.row_pitch()],
          &in[first + row * source.row_pitch()], std::min(read.row_bytes, written.row_bytes));
    }
  }
}

std::vector<Tap> taps_of(const Axis& axis, int64_t source_side, bool bilinear) {
  const int64_t lowest = std::max<int64_t>(axis.from, 0);
  const int64_t highest = std::min(axis.from + axis.from_size, source_side) - 1;
  // In units of 1 / (2 to_size) source texels.
  const int64_t unit = 2 * axis.to_size;
  std::vector<Tap> taps;
  for (int64_t index = axis.first; index < axis.last; ++index) {
    const int64_t centre = axis.from * unit + (2 * index + 1) * axis.from_size;
    const int64_t position = bilinear ? std::max(lowest * unit, centre - axis.to_size) : centre;
    const int64_t texel = position / unit;
    taps.push_back({static_cast<uint32_t>(texel),
                    static_cast<uint32_t>(std::min(texel + 1, highest)),
                    bilinear ? static_cast<float>(position % unit) / static_cast<float>(unit) : 0});
  }
  return taps;
}

void copy_resampled(Surface& source, const std::vector<Tap>& columns, const std::vector<Tap>& rows,
                    Surface& destination, const Box& to) {
  raster::TexelData texels = source.texels();
  std::vector<uint8_t> before;
  if (&source == &destination) {
    before.assign(texels.bytes.begin(), texels.bytes.end());
    texels.bytes = before;
  }
  const std::span<const uint8_t> in = texels.bytes;
  const ByteBox written = destination.locate(to);
  uint8_t* const corner = write_dirty(destination, to).data() + written.offset;
  for (size_t slice = 0; slice < written.slices; ++slice) {
    texels.bytes = in.subspan((to.front + slice) * source.slice_pitch());
    constexpr size_t kRowsBetweenChecks = 256;
    for (size_t row = 0; row < rows.size(); row += kRowsBetweenChecks) {
      if (row != 0) source.context().check_for_stop();
      resample(source.format(), texels, columns,
               std::span(rows).subspan(row, std::min(kRowsBetweenChecks, rows.size() - row)),
               destination.format(),
               corner + slice * destination.slice_pitch() + row * destination.row_pitch(),
               destination.row_pitch());
    }
  }
  for (size_t sample = 1; sample < destination.samples(); ++sample) {
    for (size_t row = 0; row < written.rows; ++row) {
      uint8_t* const first = corner + row * destination.row_pitch();
      std::memcpy(first + sample * destination.slice_pitch(), first, written.row_bytes);
    }
  }
}

/// `slices` gives the front and back, which are the same on both sides.
void transfer(Surface& source, Axis x, Axis y, const Box& slices, Surface& destination,
              bool bilinear) {
  if (std::min({x.from_size, x.to_size, y.from_size, y.to_size}) <= 0) return;
  if (source.format().unit == Format::kNull || destination.format().unit == Format::kNull) return;
  if (source.is_resized() || destination.is_resized()) {
    x = scaled_axis(x, source.scale().x, destination.scale().x);
    y = scaled_axis(y, source.scale().y, destination.scale().y);
    if (std::min({x.from_size, x.to_size, y.from_size, y.to_size}) <= 0) return;
  }
  x.cut(source.extent().width, destination.extent().width);
  y.cut(source.extent().height, destination.extent().height);
  if (!x.is_whole() || !y.is_whole()) warn_of_overhang(source);
  const auto box_at = [&](int64_t left, int64_t top) {
    const auto edge = [](int64_t value) { return static_cast<int32_t>(value); };
    return Box{{edge(left + x.first), edge(top + y.first), edge(left + x.last), edge(top + y.last)},
               std::max(slices.front, 0),
               std::min({slices.back, source.bounds().back, destination.bounds().back})};
  };
  const Box to = box_at(x.to, y.to);
  if (to.empty()) return;
  const bool same_size = x.from_size == x.to_size && y.from_size == y.to_size;
  if (same_size && have_one_layout(source.format(), destination.format())) {
    copy_bytes(source, box_at(x.from, y.from), destination, to);
  } else if (can_resample(source.format(), destination.format())) {
    copy_resampled(source, taps_of(x, source.extent().width, bilinear),
                   taps_of(y, source.extent().height, bilinear), destination, to);
  } else {
    destination.spoil(fmt::format("a copy from {} to {}, which is not supported",
                                  source.format().name, destination.format().name));
  }
  inherit_spoilage(source, destination);
  for (int32_t slice = to.front; slice < to.back; ++slice) {
    if (source.is_filled(slice)) destination.mark_filled(slice);
  }
}

}  // namespace

void copy_box(Surface& source, const Box& box, Surface& destination, int32_t x, int32_t y) {
  const auto unscaled = [](int64_t from, int64_t from_end, int64_t to) {
    Axis axis = axis_of(from, from_end, to, to);
    axis.to_size = axis.from_size;
    return axis;
  };
  transfer(source, unscaled(box.rect.left, box.rect.right, x),
           unscaled(box.rect.top, box.rect.bottom, y), box, destination, false);
}

void stretch_rect(Surface& source, const Rect& from, Surface& destination, const Rect& to,
                  bool bilinear) {
  transfer(source, axis_of(from.left, from.right, to.left, to.right),
           axis_of(from.top, from.bottom, to.top, to.bottom), {}, destination, bilinear);
}

void fill_rect(Surface& surface, const Rect& wanted, uint32_t argb) {
  if (wanted.empty() || surface.format().unit == Format::kNull) return;
  const Rect inside = wanted.intersect(surface.captured_bounds().rect);
  if (inside != wanted) warn_of_overhang(surface);
  const Rect rect = surface.scale().of(inside);
  if (rect.empty()) return;
  const Box box{rect};
  const SurfaceFormat& format = surface.format();
  const Color color = color_from_argb(argb);
  if (surface.is_color_target()) {
    Context& context = surface.context();
    context.write_register(Reg::kSrgbWriteEnable, 0);
    context.bind(surface.clear_in_engine({&rect, 1}), kNoSurface);
    context.engine().submit(
        Clear{context.call(), kClearColor, {rect}, color, 0, 0, context.events().label()});
  } else if (format.is_encodable()) {
    const ByteBox bytes = surface.locate(box);
    surface.mark_filled(0);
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
