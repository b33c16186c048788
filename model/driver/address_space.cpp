#include "ropsim/driver/address_space.h"

#include <algorithm>

#include "ropsim/base/error.h"
#include "ropsim/core/pipe_state.h"

namespace ropsim {

uint32_t AddressSpace::allocate(uint64_t bytes) {
  const uint64_t size = std::max<uint64_t>(1, (bytes + kPageBytes - 1) / kPageBytes) * kPageBytes;
  uint64_t candidate = 0;
  for (const auto& [start, end] : ends_) {
    if (start - candidate >= size) break;
    candidate = end;
  }
  if (candidate + size > UINT32_MAX) {
    throw InputError("the unit's 4 GiB of memory has no gap left for another surface");
  }
  ends_[candidate] = candidate + size;
  return static_cast<uint32_t>(candidate);
}

}  // namespace ropsim
