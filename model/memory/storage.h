#pragma once

#include <cstdint>
#include <span>
#include <vector>

namespace ropsim {

/// The contents of the unit's memory. It grows to hold what the host writes.
class Storage {
 public:
  bool contains(uint64_t address, uint64_t bytes) const { return address + bytes <= bytes_.size(); }
  /// Valid until the next write().
  uint8_t* data() { return bytes_.data(); }

  /// Throws SimulationError beyond what has been written.
  void read(uint32_t address, std::span<uint8_t> bytes) const;
  void write(uint32_t address, std::span<const uint8_t> bytes);

 private:
  std::vector<uint8_t> bytes_;
};

}  // namespace ropsim
