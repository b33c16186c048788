#include "ropsim/d3d9/object_table.h"

namespace ropsim::d3d9 {

void ObjectTable::hand_out(uint64_t address, const std::shared_ptr<Object>& object,
                           uint64_t next_call) {
  if (address == 0 || !object) return;
  // The address of a live object is not reused, so its Release went unseen.
  if (const auto former = find(address)) held_.erase(&former->owner());
  entries_[address] = {object, next_call};
  held_[&object->owner()] = object;

  if (entries_.size() < sweep_size_) return;
  std::erase_if(entries_, [](const auto& entry) { return entry.second.object.expired(); });
  sweep_size_ = 2 * entries_.size() + 64;
}

void ObjectTable::release(uint64_t address, uint64_t call) {
  const auto object = find(address);
  // Another thread may have been given the address while this call was on its way out.
  if (object && call >= entries_.at(address).since_call) held_.erase(&object->owner());
}

std::shared_ptr<Object> ObjectTable::find(uint64_t address) const {
  const auto entry = entries_.find(address);
  return entry == entries_.end() ? nullptr : entry->second.object.lock();
}

}  // namespace ropsim::d3d9
