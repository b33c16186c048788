#include "ropsim/driver/address_space.h"

#include <algorithm>

#include "ropsim/base/error.h"
#include "ropsim/core/pipe_state.h"

namespace ropsim {

uint32_t AddressSpace::allocate(uint64_t bytes) {
  const uint64_t size = std::max<uint64_t>(1, (bytes + kPageBytes - 1) / kPageBytes) * kPageBytes;
  const auto gap = std::ranges::find_if(
      gaps_, [size](const auto& one) { return one.second - one.first >= size; });
  if (gap == gaps_.end())
    throw InputError("the unit's 4 GiB of memory has no gap left for another surface");
  const auto [start, end] = *gap;
  gaps_.erase(gap);
  if (start + size != end) gaps_[start + size] = end;
  ends_[start] = start + size;
  return static_cast<uint32_t>(start);
}

void AddressSpace::release(uint32_t address) {
  const auto range = ends_.extract(address);
  if (!range) return;
  const auto above = gaps_.extract(range.mapped());
  const auto gap = gaps_.emplace(address, above ? above.mapped() : range.mapped()).first;
  if (gap == gaps_.begin() || std::prev(gap)->second != address) return;
  std::prev(gap)->second = gap->second;
  gaps_.erase(gap);
}

}  // namespace ropsim
