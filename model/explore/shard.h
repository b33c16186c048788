#pragma once

#include <cstdint>

namespace ropsim {

/// A share of some numbered work.
struct Shard {
  uint64_t index = 0;  ///< From 0.
  uint64_t count = 1;

  bool owns(uint64_t item) const { return item % count == index; }
};

}  // namespace ropsim
