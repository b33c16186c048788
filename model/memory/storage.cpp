#include "ropsim/memory/storage.h"

#include <fmt/format.h>

#include <algorithm>

#include "ropsim/base/error.h"

namespace ropsim {

void Storage::read(uint32_t address, std::span<uint8_t> bytes) const {
  if (!contains(address, bytes.size())) {
    throw SimulationError(
        fmt::format("read of {} bytes at {:#x}, outside memory", bytes.size(), address));
  }
  std::copy_n(bytes_.begin() + address, bytes.size(), bytes.begin());
}

void Storage::write(uint32_t address, std::span<const uint8_t> bytes) {
  if (!contains(address, bytes.size())) bytes_.resize(address + bytes.size());
  std::copy(bytes.begin(), bytes.end(), bytes_.begin() + address);
}

}  // namespace ropsim
