#include "ropsim/d3d9/lock_table.h"

#include <fmt/core.h>

#include <algorithm>
#include <cstring>
#include <functional>

#include "ropsim/core/error.h"

namespace ropsim::d3d9 {
namespace {

/// From the first byte of a mapped box to just past its last.
uint64_t mapped_size(const ByteBox& bytes, const Mapping& mapping) {
  return uint64_t{mapping.slice_pitch} * (bytes.slices - 1) +
         uint64_t{mapping.row_pitch} * (bytes.rows - 1) + bytes.row_bytes;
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
      const size_t at = bytes.offset + slice * surface.slice_pitch() + row * surface.row_pitch();
      std::memcpy(&out[at + first - start], &data[first - offset], last - first);
    }
  }
}

void LockTable::lock(const std::shared_ptr<Buffer>& buffer, uint32_t offset, uint64_t address) {
  // Programs write past the size that they asked for, and drivers let them.
  const size_t size = buffer->bytes.size() - std::min<size_t>(offset, buffer->bytes.size());
  add({buffer, {address}, size, offset, {}}, buffer->context().limits());
}

void LockTable::lock(const std::shared_ptr<Surface>& surface, const Box& box,
                     const Mapping& mapping) {
  const Box inside = box.intersect(surface->bounds());
  const bool starts_inside =
      !inside.empty() && box.rect.left >= 0 && box.rect.top >= 0 && box.front >= 0;
  if (!starts_inside) return;
  const uint64_t size = std::max<uint64_t>(mapped_size(surface->locate(inside), mapping), 1);
  add({surface, mapping, size, 0, inside}, surface->context().limits());
}

void LockTable::unlock(const Object& resource) {
  const auto is_its = [&](const Lock& lock) { return lock.resource.lock().get() == &resource; };
  const auto is_open = [&](const Lock& lock) { return is_its(lock) && !lock.unlocked; };
  const auto open = std::find_if(locks_.begin(), locks_.end(), is_open);
  if (open != locks_.end()) open->unlocked = true;
  // Unlock does not say which of a buffer's locks it ends, so all last until the last one does.
  if (std::none_of(locks_.begin(), locks_.end(), is_open)) std::erase_if(locks_, is_its);
}

bool LockTable::write(uint64_t address, std::span<const uint8_t> data) {
  const Lock* nearest = nullptr;
  for (const Lock& lock : locks_) {
    const uint64_t start = lock.mapping.address;
    if (address < start || address - start >= lock.size || lock.resource.expired()) continue;
    if (nearest == nullptr || start >= nearest->mapping.address) nearest = &lock;
  }
  if (nearest == nullptr) return false;
  const uint64_t offset = address - nearest->mapping.address;
  const std::shared_ptr<Object> resource = nearest->resource.lock();
  if (auto* buffer = dynamic_cast<Buffer*>(resource.get())) {
    std::copy_n(data.begin(), std::min<uint64_t>(data.size(), nearest->size - offset),
                &buffer->bytes[nearest->buffer_offset + offset]);
  } else {
    write_mapped(dynamic_cast<Surface&>(*resource), nearest->box, nearest->mapping, offset, data);
  }
  return true;
}

void LockTable::add(Lock lock, const Limits& limits) {
  std::erase_if(locks_, [](const Lock& other) { return other.resource.expired(); });
  if (locks_.size() >= limits.open_locks) {
    // A lock that is never ended keeps all the later ones of its resource here.
    const auto ended = std::find_if(locks_.begin(), locks_.end(), std::mem_fn(&Lock::unlocked));
    if (ended == locks_.end()) {
      throw InputError(fmt::format("the open locks exceed the limit of {}", limits.open_locks));
    }
    locks_.erase(ended);
  }
  locks_.push_back(std::move(lock));
}

}  // namespace ropsim::d3d9
