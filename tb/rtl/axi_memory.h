#pragma once

#include <array>
#include <deque>
#include <vector>

#include "ropsim/memory/clear_tags.h"
#include "ropsim/memory/dram_timing.h"
#include "ropsim/memory/storage.h"
#include "tb/rtl/disturbance.h"
#include "tb/rtl/pipe_model.h"

namespace ropsim::rtl {

/// What the pipes' ports share.
struct SharedMemory {
  explicit SharedMemory(const MemoryConfig& config) : timing(config) {}

  Storage storage;
  DramTiming timing;
  ClearTags clear_tags;
};

/// The AXI4 slave of one pipe. It checks each burst, and is as unkind as the protocol allows: a
/// read sees memory as it was when asked, and a write lands only with its response. When disturbed,
/// it also withholds every handshake at random and reorders answers between IDs.
class AxiMemory {
 public:
  AxiMemory(const Pins& pins, uint32_t port_bytes, SharedMemory& memory, uint64_t stall_seed);

  /// Sets the inputs for cycle `now`. Returns whether anything is transferred in it.
  bool drive(Cycle now);
  /// Forgets every burst, as in a reset.
  void reset();
  bool is_idle() const;

  /// From now on memory starts at this address of the bus.
  void move_to(uint32_t base) { base_ = base; }

  /// Answers some bursts with errors, from now on or no longer.
  void set_failing(bool failing) {
    failing_ = failing;
    has_failed_ = false;
  }
  bool has_failed() const { return has_failed_; }

  /// Whether fast clear served the oldest fill of a cache that has not been asked about yet.
  bool take_fill_was_free(uint32_t id);

 private:
  struct Burst {
    uint8_t id = 0;
    uint32_t address = 0;
    uint32_t beats = 0;
    uint32_t beats_done = 0;
    Cycle due = 0;
    std::vector<uint8_t> bytes;
    std::vector<uint64_t> strobes;  // For each beat.
  };

  Burst checked_burst(const Pins::Address& channel) const;
  bool take_writes(Cycle now);
  bool take_read(Cycle now);
  bool answer_write(Cycle now);
  bool answer_read(Cycle now);
  std::deque<Burst>::iterator next_answer(std::deque<Burst>& bursts, Disturbance& disturbance,
                                          Cycle now);
  uint8_t response();

  Pins pins_;
  uint32_t port_bytes_;
  SharedMemory& memory_;
  Disturbance aw_, w_, b_, ar_, r_;
  uint32_t base_ = 0;
  bool failing_ = false;
  bool has_failed_ = false;
  std::deque<Burst> write_addresses_;
  std::deque<Burst> write_data_;
  Burst arriving_;
  std::deque<Burst> writes_;
  std::deque<Burst> reads_;
  std::array<std::deque<bool>, 2> fill_was_free_;
};

}  // namespace ropsim::rtl
