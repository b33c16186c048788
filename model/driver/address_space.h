#pragma once

#include <cstdint>
#include <map>

namespace ropsim {

/// Hands out page-aligned ranges of the unit's 32-bit memory, lowest first.
class AddressSpace {
 public:
  /// Throws InputError if no gap is large enough.
  uint32_t allocate(uint64_t bytes);
  void release(uint32_t address);
  /// The end of each range in use, by its start.
  const std::map<uint64_t, uint64_t>& ranges() const { return ends_; }

 private:
  std::map<uint64_t, uint64_t> ends_;
  std::map<uint64_t, uint64_t> gaps_{{0, UINT32_MAX}};  // Likewise. No two touch.
};

}  // namespace ropsim
