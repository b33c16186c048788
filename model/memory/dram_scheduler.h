#pragma once

#include <cstdint>
#include <span>

#include "ropsim/config/config.h"
#include "ropsim/config/policy.h"

namespace ropsim {

/// A request in a DRAM channel's queue. Clocks are the memory's.
struct QueuedRequest {
  uint32_t bank = 0;
  uint32_t row = 0;
  uint32_t bytes = 0;
  bool is_write = false;
  bool is_load = false;  ///< For scan-out or textures, not for the unit.
  bool row_is_open = false;
  uint64_t clocks_to_open = 0;  ///< Left until its row can be open; banks work while it waits.
  uint32_t passed_over = 0;     ///< How often a younger request was served first.
};

/// Chooses the request that a channel serves next. Each channel has its own. No choice can change a
/// pixel, since accesses that depend on each other are never in the queue together.
class DramScheduler {
 public:
  virtual ~DramScheduler() = default;
  /// Returns an index of `queue`, which is never empty and has the oldest first.
  virtual size_t pick(std::span<const QueuedRequest> queue, bool bus_is_writing) = 0;
};

using SchedulerRegistry = PolicyRegistry<DramScheduler, const MemoryConfig&>;

/// The choices of memory.scheduler.
SchedulerRegistry& dram_schedulers();

}  // namespace ropsim
