#pragma once

#include <deque>
#include <memory>
#include <optional>
#include <vector>

#include "ropsim/memory/channel_tally.h"
#include "ropsim/memory/dram_scheduler.h"

namespace ropsim {

/// One channel of DRAM: its queue, banks and data bus. It counts in the memory's clocks.
///
/// A request is chosen when its command could follow the one before without a gap on the bus. Its
/// bank is taken to have begun on its row as soon as the request was in the queue and the bank was
/// free, so a queue hides the changes of rows even when it is served in order.
class DramChannel {
 public:
  using Clock = uint64_t;
  static constexpr Clock kNever = UINT64_MAX;

  struct Request {
    QueuedRequest what;
    Clock arrived = 0;
    uint32_t ticket = 0;
  };

  struct Served {
    uint32_t ticket;
    Clock end;  ///< Of its data.
  };

  explicit DramChannel(const Config& config);

  void push(const Request& request);
  /// kNever while the unit waits for nothing. The steady loads catch up later.
  Clock next_choice() const;
  /// Makes that choice, for which every request that arrives by then must have been pushed. Returns
  /// nothing if it fell on a steady load.
  std::optional<Served> serve();

  ChannelTally tally() const;

 private:
  struct Timings {
    Clock read_latency, write_latency, activate, precharge, row_cycle, write_recovery;
    Clock write_to_read, read_to_write, refresh, refresh_interval;
  };

  static constexpr uint64_t kClosed = UINT64_MAX;

  struct Bank {
    uint64_t open_row = kClosed;
    Clock closable_from = 0;
    Clock openable_from = 0;
  };

  /// Reads of `bytes` at a steady rate, each row in turn for `reads_per_row` of them.
  struct Load {
    uint32_t bytes;
    uint32_t reads_per_row;
    uint32_t first_row;
    double interval;
    uint64_t sent = 0;
    Clock next = 0;
  };

  struct Entry {
    Clock arrived;
    Clock queued;
    uint32_t ticket;
  };

  static Timings timings_of(const Config& config);
  void add_load(double bytes_per_clock, uint32_t bytes, uint32_t bytes_per_row);
  Request next_of(Load& load);
  void admit(Clock now);
  void refresh(Clock now);
  Clock activation(const Bank& bank, Clock queued) const;
  size_t choose(Clock now);
  Clock transfer(const QueuedRequest& request, const Entry& entry, Clock now);

  Timings timings_;
  uint32_t burst_bytes_;
  Clock burst_clocks_;
  size_t capacity_;
  double cycles_per_clock_;
  std::string scheduler_name_;
  std::unique_ptr<DramScheduler> scheduler_;
  std::vector<Bank> banks_;
  std::vector<Load> loads_;

  std::deque<Request> outside_;  // Of the queue, for now.
  std::vector<QueuedRequest> queue_;
  std::vector<Entry> entries_;  // Beside queue_.
  size_t unserved_ = 0;         // Of the unit's requests.
  uint32_t loads_in_a_row_ = 0;

  Clock last_choice_ = 0;
  Clock choose_from_ = 0;
  Clock bus_free_from_ = 0;
  bool writing_ = false;
  Clock next_refresh_;
  ChannelTally tally_;  // With clocks in place of cycles.
};

}  // namespace ropsim
