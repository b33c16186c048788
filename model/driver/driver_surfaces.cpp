// The Driver's surfaces: where they lie, how the host reaches them, and resolves.
#include <algorithm>
#include <bit>

#include "ropsim/driver/clear_quads.h"
#include "ropsim/driver/driver.h"

namespace ropsim {
namespace {

SurfaceDesc with_samples(SurfaceDesc desc, uint32_t samples) {
  desc.samples = samples;
  return desc;
}

/// Drops the last samples, or repeats the first ones.
Image with_samples(const Image& image, uint32_t samples) {
  Image changed(with_samples(image.desc, samples));
  for (uint32_t sample = 0; sample < samples; ++sample) {
    std::copy_n(image.sample(0, 0, sample % image.desc.samples), image.offset(0, image.desc.height),
                changed.sample(0, 0, sample));
  }
  return changed;
}

/// In pieces that stay in the processor's cache, and from the end, so that a memory grows once.
void fill(Unit& unit, uint32_t address, uint64_t bytes, std::span<const uint8_t> pixel) {
  std::vector<uint8_t> piece(std::min<uint64_t>(bytes, 256 << 10));
  if (piece.empty()) return;
  std::ranges::copy(pixel, piece.begin());
  for (size_t done = pixel.size(); done < piece.size(); done *= 2)
    std::copy_n(piece.begin(), std::min(done, piece.size() - done), piece.begin() + done);
  while (bytes != 0) {
    const size_t size = std::min<uint64_t>(bytes, piece.size());
    bytes -= size;
    unit.write_memory(address + bytes, std::span(piece).first(size));
  }
}

/// Depth is only copied, so any colour format of its size carries it.
Format resolved_as(Format format) {
  if (!info(format).is_depth()) return format;
  return format == Format::kD16 ? Format::kR5G6B5 : Format::kA8R8G8B8;
}

}  // namespace

void Driver::run(const CreateSurface& create) {
  flush();
  addresses_[create.id] = allocate(stored_desc(create.id));
}

void Driver::run(const DestroySurface& destroy) {
  if (destroy.id == kNoSurface) return;
  flush();
  address_space_.release(addresses_.at(destroy.id));
  addresses_.erase(destroy.id);
  if (const auto node = resolve_addresses_.extract(destroy.id))
    address_space_.release(node.mapped());
  heat_maps_.erase(destroy.id);
}

void Driver::run(const UploadSurface& upload) {
  flush();
  const SurfaceDesc stored = stored_desc(upload.id);
  std::vector<uint8_t> tiled(tiled_bytes(stored));
  if (stored == upload.image->desc) {
    tile(*upload.image, tiled);
  } else {
    tile(with_samples(*upload.image, stored.samples), tiled);
  }
  unit_->write_memory(addresses_.at(upload.id), tiled);
}

void Driver::run(const ReadSurface& read) {
  flush();
  if (read.resolve) {
    Image image = resolved_image(read.id, read.into != nullptr);
    if (read.into) *read.into = std::move(image);
  } else if (read.into) {
    *read.into = download_samples(read.id);
  }
}

Image Driver::peek(SurfaceId id, uint32_t step) {
  const SurfaceDesc desc = stored_desc(id);
  step = std::clamp(step, 1U, kMaxSurfaceSide);
  Image image({desc.format, (desc.width + step - 1) / step, (desc.height + step - 1) / step});
  if (image.bytes.empty()) return image;
  const SurfaceLayout layout{addresses_.at(id), blocks_across(desc.width), info(desc.format).bytes,
                             desc.samples};
  for (uint32_t y = 0; y < desc.height; y += step) {
    for (uint32_t x = 0; x < desc.width; x += step) {
      unit_->read_memory(layout.quad_address(x, y) + (y % 2 * 2 + x % 2) * layout.pixel_bytes,
                         {image.pixel(x / step, y / step), layout.pixel_bytes});
    }
  }
  return image;
}

/// With the samples that the caps allow.
SurfaceDesc Driver::stored_desc(SurfaceId id) const {
  const SurfaceDesc desc = stream_.surface(id);
  return with_samples(desc, std::min(desc.samples, config_.caps.max_samples));
}

uint32_t Driver::allocate(const SurfaceDesc& desc) {
  const uint32_t address = address_space_.allocate(tiled_bytes(desc));
  // Whole pages, since a cache line can be longer than a small surface.
  const uint64_t pages = (tiled_bytes(desc) + kPageBytes - 1) / kPageBytes;
  fill(*unit_, address, pages * kPageBytes, std::array<uint8_t, 1>{});
  return address;
}

void Driver::fill_cleared(SurfaceId id, std::span<const uint8_t> pixel) {
  flush();
  const uint64_t bytes = tiled_bytes(stored_desc(id));
  fill(*unit_, addresses_.at(id), bytes, pixel);
  unit_->mark_cleared(addresses_.at(id), bytes);
}

Image Driver::download(uint32_t address, const SurfaceDesc& desc) {
  // A row of blocks at a time stays in the processor's cache. Samples lie apart in an image.
  const uint32_t step = desc.samples == 1 ? kBlockSide : desc.height;
  Image image, band;
  image.desc = desc;
  image.bytes.reserve(image.offset(0, desc.height * desc.samples));
  std::vector<uint8_t> tiled;
  for (uint32_t top = 0; top < desc.height; top += step, address += tiled.size()) {
    const SurfaceDesc rows{desc.format, desc.width, std::min(step, desc.height - top),
                           desc.samples};
    if (band.desc != rows) band = Image(rows);
    tiled.resize(tiled_bytes(rows));
    unit_->read_memory(address, tiled);
    untile(tiled, band);
    image.bytes.insert(image.bytes.end(), band.bytes.begin(), band.bytes.end());
  }
  return image;
}

Image Driver::download_samples(SurfaceId id) {
  const SurfaceDesc desc = stream_.surface(id);
  if (desc.format == Format::kNull) return Image(desc);
  Image image = download(addresses_.at(id), stored_desc(id));
  if (image.desc != desc) return with_samples(image, desc.samples);
  return image;
}

/// Returns false if the surface needs no resolve.
bool Driver::prepare_resolve(SurfaceId id) {
  const SurfaceDesc desc = stored_desc(id);
  if (desc.samples == 1 || desc.format == Format::kNull) return false;
  if (!resolve_addresses_.contains(id)) {
    flush();
    const uint32_t address = allocate(with_samples(desc, 1));
    resolve_addresses_[id] = address;
  }
  program(Reg::kColorFormat, static_cast<uint32_t>(resolved_as(desc.format)));
  program(Reg::kColorBase, addresses_.at(id) / kPageBytes);
  program(Reg::kColorPitch, blocks_across(desc.width));
  program(Reg::kSamplesLog2, std::countr_zero(desc.samples));
  program(Reg::kResolveBase, resolve_addresses_.at(id) / kPageBytes);
  program_miss_latency();
  return true;
}

/// Returns the address of the surface with one sample a pixel. The unit must be flushed.
uint32_t Driver::resolve(SurfaceId id) {
  if (!prepare_resolve(id)) return addresses_.at(id);
  const SurfaceDesc desc = stored_desc(id);
  const bool is_depth = info(desc.format).is_depth();
  const Format format = resolved_as(desc.format);
  begin(WorkKind::kResolve, call_, kBeginResolve | (is_depth ? kBeginFirstSample : 0));
  frame_.work.back().counters[Counter::kResolves] = 1;
  const Clear area{call_, 0, {desc.bounds()}, {}, 0, 0};
  send(*std::make_unique<ClearQuads>(
      area, QuadFormat{info(format).precision, 0, desc.width, desc.height, desc.samples}));
  flush();
  return resolve_addresses_.at(id);
}

/// The resolve takes its cycles whether or not the pixels are wanted.
Image Driver::resolved_image(SurfaceId id, bool with_pixels) {
  flush();
  Image image;
  image.desc = with_samples(stream_.surface(id), 1);
  if (image.desc.format == Format::kNull) return image;
  const uint32_t address = resolve(id);
  if (with_pixels) return download(address, image.desc);
  return image;
}

}  // namespace ropsim
