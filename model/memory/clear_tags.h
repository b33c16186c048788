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
    set(address, bytes, 1);
  }

  void written(uint32_t address, uint32_t bytes) { set(address, bytes, 0); }

  bool is_cleared(uint32_t address, uint32_t bytes) const {
    const uint32_t end = end_of(address, bytes);
    if (end > cleared_.size()) return false;
    return std::all_of(cleared_.data() + address / kGranuleBytes, cleared_.data() + end,
                       [](uint8_t cleared) { return cleared != 0; });
  }

 private:
  /// The shortest line that a cache can have.
  static constexpr uint32_t kGranuleBytes = 32;

  static uint32_t end_of(uint32_t address, uint32_t bytes) {
    return (uint64_t{address} + bytes + kGranuleBytes - 1) / kGranuleBytes;
  }

  void set(uint32_t address, uint32_t bytes, uint8_t cleared) {
    const size_t first = address / kGranuleBytes;
    const size_t end = std::min<size_t>(cleared_.size(), end_of(address, bytes));
    if (first < end) std::fill(cleared_.data() + first, cleared_.data() + end, cleared);
  }

  std::vector<uint8_t> cleared_;
};

}  // namespace ropsim
