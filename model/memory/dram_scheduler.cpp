#include "ropsim/memory/dram_scheduler.h"

namespace ropsim {
namespace {

class InOrder final : public DramScheduler {
 public:
  size_t pick(std::span<const QueuedRequest> /*queue*/, bool /*bus_is_writing*/) override {
    return 0;
  }
};

/// Takes the oldest request that needs no turn of the bus and whose row is open, or failing that
/// has had the time to open. Otherwise any open row comes first, then the row that opens soonest.
class OpenRowFirst final : public DramScheduler {
 public:
  explicit OpenRowFirst(const MemoryConfig& config) : patience_(4 * config.queue_requests) {}

  size_t pick(std::span<const QueuedRequest> queue, bool bus_is_writing) override {
    if (queue.front().passed_over >= patience_) return 0;
    constexpr int kIndexBits = 16;
    uint64_t best = UINT64_MAX;
    for (size_t i = 0; i < queue.size(); ++i) {
      const QueuedRequest& request = queue[i];
      const uint64_t delay = (request.is_write != bus_is_writing ? 1 : 0) | request.clocks_to_open;
      const uint64_t rank =
          2 * std::min<uint64_t>(delay, 1) + (request.row_is_open ? 0 : 1) + request.clocks_to_open;
      best = std::min(best, rank << kIndexBits | i);
    }
    return best % (1U << kIndexBits);
  }

 private:
  uint32_t patience_;  // So that no request starves.
};

}  // namespace

SchedulerRegistry& dram_schedulers() {
  static SchedulerRegistry registry(
      PolicyKind::kDramScheduler, {{"in-order", SchedulerRegistry::construct<InOrder>},
                                   {"open-row-first", SchedulerRegistry::construct<OpenRowFirst>}});
  return registry;
}

}  // namespace ropsim
