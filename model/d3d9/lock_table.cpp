#include "ropsim/d3d9/lock_table.h"

#include <fmt/format.h>

#include <algorithm>
#include <cstring>

#include "ropsim/base/error.h"
#include "ropsim/d3d9/buffer_record.h"
#include "ropsim/d3d9/constants.h"
#include "ropsim/raster/texture.h"

namespace ropsim::d3d9 {
namespace {

/// From the first byte of a mapped box to just past its last.
uint64_t mapped_size(const ByteBox& bytes, const Mapping& mapping) {
  return uint64_t{mapping.slice_pitch} * (bytes.slices - 1) +
         uint64_t{mapping.row_pitch} * (bytes.rows - 1) + bytes.row_bytes;
}

void write_buffer(Buffer& buffer, uint64_t offset, std::span<const uint8_t> data) {
  if (offset >= buffer.bytes.size()) return;
  data = data.first(std::min<uint64_t>(data.size(), buffer.bytes.size() - offset));
  const uint64_t first = std::max(offset, buffer.record->read_while_locked().begin);
  const uint64_t last = std::min(offset + data.size(), buffer.record->read_while_locked().end);
  if (first < last && std::memcmp(&buffer.bytes[first], &data[first - offset], last - first) != 0) {
    buffer.context().incomplete(
        "an earlier draw read a locked vertex buffer or index buffer, whose data the capture "
        "records only now");
  }
  std::copy(data.begin(), data.end(), &buffer.bytes[offset]);
  buffer.record->fill(offset, offset + data.size());
}

/// ATI1 and ATI2 pose as one byte a texel, though their blocks follow each other without gaps.
bool has_false_pitch(const Surface& surface, const Mapping& mapping) {
  const uint32_t format = surface.format().code;
  return (format == four_cc("ATI1") || format == four_cc("ATI2")) &&
         mapping.row_pitch < surface.row_pitch();
}

}  // namespace

void write_mapped(Surface& surface, const Box& box, const Mapping& mapping, uint64_t offset,
                  std::span<const uint8_t> data) {
  if (surface.format().is_substituted) {
    return surface.spoil(fmt::format("what was written to it as {}", surface.format().name));
  }
  const ByteBox bytes = surface.locate(box);
  if (bytes.row_bytes == 0) return;
  const bool fills_box = offset == 0 && data.size() >= mapped_size(bytes, mapping);
  const std::span<uint8_t> out = surface.write(fills_box ? box : Box{});
  for (size_t slice = 0; slice < bytes.slices; ++slice) {
    for (size_t row = 0; row < bytes.rows; ++row) {
      const uint64_t start = uint64_t{mapping.slice_pitch} * slice + mapping.row_pitch * row;
      const uint64_t first = std::max(start, offset);
      const uint64_t last = std::min(start + bytes.row_bytes, offset + data.size());
      if (first >= last) continue;
      surface.mark_filled(box.front + slice);
      const size_t at = bytes.offset + slice * surface.slice_pitch() + row * surface.row_pitch();
      std::memcpy(&out[at + first - start], &data[first - offset], last - first);
    }
  }
}

void LockTable::lock(const std::shared_ptr<Buffer>& buffer, uint32_t offset, uint64_t address) {
  // Programs write past the size that they asked for, and drivers let them.
  const size_t size = buffer->bytes.size() - std::min<size_t>(offset, buffer->bytes.size());
  add({buffer, {address}, std::max<size_t>(size, 1), offset, {}}, buffer->context().limits());
}

void LockTable::lock(const std::shared_ptr<Surface>& surface, const Box& box,
                     const Mapping& mapping, bool writes) {
  // Direct3D checks no rectangle. It hands out the address that its corner would have.
  Lock lock{surface, mapping, 1, 0, box.intersect(surface->bounds())};
  constexpr int32_t kFar = -static_cast<int32_t>(raster::Texture::kMaxSide);
  if (lock.box.empty() || std::min({box.rect.left, box.rect.top, box.front}) < kFar) return;
  const auto pitch = static_cast<int64_t>(mapping.row_pitch);
  const auto slice_pitch = static_cast<int64_t>(mapping.slice_pitch);
  const raster::TexelFormatInfo& layout = surface->format().layout;
  if (has_false_pitch(*surface, mapping)) {
    lock.lead = -(box.front * slice_pitch + box.rect.top * pitch + box.rect.left);
    lock.box = surface->bounds();
    lock.mapping = {mapping.address, surface->row_pitch(), surface->slice_pitch()};
  } else {
    lock.lead =
        (lock.box.front - box.front) * slice_pitch +
        (lock.box.rect.top - box.rect.top) / layout.block_height * pitch +
        int64_t{(lock.box.rect.left - box.rect.left) / layout.block_width} * layout.block_bytes;
  }
  const auto box_bytes = static_cast<int64_t>(mapped_size(surface->locate(lock.box), lock.mapping));
  lock.size = std::max<int64_t>(lock.lead + box_bytes, 1);
  lock.awaits_data = surface->awaits_data = writes && layout.block_bytes != 0;
  add(std::move(lock), surface->context().limits());
}

void LockTable::unlock(const Object& resource) {
  const auto is_its = [&](const Lock& lock) { return lock.resource.lock().get() == &resource; };
  const auto is_open = [&](const Lock& lock) { return is_its(lock) && lock.unlocks_due != 0; };
  const auto open = std::find_if(locks_.begin(), locks_.end(), is_open);
  if (open == locks_.end()) return;
  --open->unlocks_due;
  const std::shared_ptr<Object> object = open->resource.lock();
  if (auto* surface = dynamic_cast<Surface*>(object.get())) {
    if (open->awaits_data) surface->spoil("the data of a lock that the capture did not record");
    surface->awaits_data = false;
  }
  // Unlock does not say which of a buffer's locks it ends, so all last until the last one does.
  if (std::any_of(locks_.begin(), locks_.end(), is_open)) return;
  if (auto* buffer = dynamic_cast<Buffer*>(object.get())) buffer->record->end_locks();
  std::erase_if(locks_, is_its);
}

bool LockTable::write(uint64_t address, std::span<const uint8_t> data) {
  Lock* nearest = nullptr;
  for (Lock& lock : locks_) {
    const uint64_t start = lock.mapping.address;
    if (address < start || address - start >= lock.size || lock.resource.expired()) continue;
    if (nearest == nullptr || start >= nearest->mapping.address) nearest = &lock;
  }
  if (nearest == nullptr) return false;
  const uint64_t offset = address - nearest->mapping.address;
  const std::shared_ptr<Object> resource = nearest->resource.lock();
  if (auto* buffer = dynamic_cast<Buffer*>(resource.get())) {
    write_buffer(*buffer, nearest->buffer_offset + offset, data);
    return true;
  }
  auto& surface = dynamic_cast<Surface&>(*resource);
  nearest->awaits_data = surface.awaits_data = false;
  const int64_t within = static_cast<int64_t>(offset) - nearest->lead;
  if (within < 0) data = data.subspan(std::min<uint64_t>(data.size(), -within));
  write_mapped(surface, nearest->box, nearest->mapping, std::max<int64_t>(within, 0), data);
  return true;
}

void LockTable::add(Lock lock, const Limits& limits) {
  // A lock replaces an earlier one of the same bytes, so a program that never unlocks has few.
  const std::shared_ptr<Object> resource = lock.resource.lock();
  std::erase_if(locks_, [&](const Lock& other) {
    const bool is_same = other.resource.lock() == resource &&
                         other.mapping.address == lock.mapping.address &&
                         other.buffer_offset == lock.buffer_offset;
    if (is_same) lock.unlocks_due += other.unlocks_due;
    return is_same || other.resource.expired();
  });
  if (locks_.size() >= limits.open_locks) {
    // A lock that is never ended keeps all the later ones of its resource here.
    const auto ended = std::find_if(locks_.begin(), locks_.end(),
                                    [](const Lock& other) { return other.unlocks_due == 0; });
    if (ended == locks_.end()) {
      throw InputError(fmt::format("the open locks exceed the limit of {}", limits.open_locks));
    }
    locks_.erase(ended);
  }
  locks_.push_back(std::move(lock));
}

}  // namespace ropsim::d3d9
