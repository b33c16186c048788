#pragma once

#include <algorithm>
#include <cstdint>
#include <vector>

namespace ropsim {

/// Fast clear: remembers which parts of memory still hold the value of a clear, so that filling a
/// line from them needs no access to memory.
class ClearTags {
 public:
  /// From the request for such a line to its data.
  static constexpr uint32_t kLatencyCycles = 2;

  void mark(uint32_t address, uint32_t bytes) {
    cleared_.resize(std::max<size_t>(cleared_.size(), end_of(address, bytes)));
    set(address, bytes, true);
  }

  void written(uint32_t address, uint32_t bytes) { set(address, bytes, false); }

  bool is_cleared(uint32_t address, uint32_t bytes) const {
    return end_of(address, bytes) <= cleared_.size() &&
           std::all_of(cleared_.begin() + address / kGranuleBytes,
                       cleared_.begin() + end_of(address, bytes),
                       [](bool cleared) { return cleared; });
  }

 private:
  /// The shortest line that a cache can have.
  static constexpr uint32_t kGranuleBytes = 32;

  static uint32_t end_of(uint32_t address, uint32_t bytes) {
    return (uint64_t{address} + bytes + kGranuleBytes - 1) / kGranuleBytes;
  }

  void set(uint32_t address, uint32_t bytes, bool cleared) {
    const size_t end = std::min<size_t>(cleared_.size(), end_of(address, bytes));
    for (size_t granule = address / kGranuleBytes; granule < end; ++granule)
      cleared_[granule] = cleared;
  }

  std::vector<bool> cleared_;
};

}  // namespace ropsim
