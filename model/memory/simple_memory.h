#pragma once

#include <cstdint>
#include <vector>

#include "ropsim/config/config.h"
#include "ropsim/core/counters.h"
#include "ropsim/core/results.h"
#include "ropsim/released/names.h"

namespace ropsim {

/// When the simple memory finishes each request. Channels serve requests in arrival order. A
/// transfer holds its channel's bus for its share of the bandwidth, plus a turnaround if it changes
/// direction. Opening a row holds only its bank, so it can hide behind other banks' transfers.
class SimpleMemory {
 public:
  explicit SimpleMemory(const MemoryConfig& config);

  /// The cycle from which a read's data, or a write's response, is at the requester's port.
  /// `now` must not decrease from call to call.
  Cycle access(Cycle now, uint32_t address, uint32_t bytes, bool is_write);

  std::vector<Statistic> statistics() const;

 private:
  /// Cycles in fixed point, as a transfer need not take a whole number of them.
  using Ticks = uint64_t;
  static constexpr int kTickBits = 20;

  struct Bank {
    uint32_t open_row = UINT32_MAX;
    Ticks free_at = 0;
  };

  struct Channel {
    Ticks free_at = 0;
    bool writing = false;
    std::vector<Bank> banks;
    uint64_t read_bytes = 0, write_bytes = 0, requests = 0, rows_opened = 0, turnarounds = 0;
  };

  Ticks transfer(Ticks now, uint32_t address, uint32_t bytes, bool is_write);

  MemoryConfig config_;
  Ticks ticks_per_byte_;
  std::vector<Channel> channels_;
};

}  // namespace ropsim
