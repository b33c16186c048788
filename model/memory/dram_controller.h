#pragma once

#include <optional>
#include <queue>
#include <vector>

#include "ropsim/core/counters.h"
#include "ropsim/memory/address_map.h"
#include "ropsim/memory/dram_channel.h"

namespace ropsim {

/// When DRAM finishes each request, in the unit's cycles. A scheduler may prefer a later request,
/// so unlike SimpleMemory it cannot say at once.
///
/// The answers do not depend on how often it is asked, as long as it is asked by next_event().
class DramController {
 public:
  struct Answer {
    void* owner;
    Cycle done;
  };

  explicit DramController(const Config& config);

  /// `owner` comes back in the answer.
  void submit(Cycle now, uint32_t address, uint32_t bytes, bool is_write, void* owner);
  /// The next request that is done by `now`. Those of earlier cycles must have been submitted.
  std::optional<Answer> take_answer(Cycle now);
  /// No answer is due before this. Nothing if no request is waiting.
  std::optional<Cycle> next_event() const;
  /// Makes every choice up to `now`, before which all requests must have been submitted. Returns
  /// the cycle up to which every answer is then known, and can be taken ahead of its time.
  Cycle look_ahead(Cycle now);
  std::optional<Answer> take_known_answer(Cycle until);

  std::vector<Statistic> statistics() const;

 private:
  struct Transfer {
    void* owner = nullptr;
    uint64_t number = 0;
    uint32_t pieces_left = 0;
    DramChannel::Clock end = 0;
  };

  struct Finished {
    Cycle done;
    uint64_t number;
    void* owner;

    bool operator>(const Finished& other) const {
      return std::pair(done, number) > std::pair(other.done, other.number);
    }
  };

  DramChannel::Clock first_clock_of(Cycle cycle) const;
  void serve_until(Cycle now);

  AddressMap map_;
  uint64_t core_khz_;
  uint64_t memory_khz_;
  uint32_t latency_cycles_;
  std::vector<DramChannel> channels_;
  std::vector<Transfer> transfers_;  // By ticket.
  std::vector<uint32_t> free_tickets_;
  uint64_t submitted_ = 0;
  Cycle unserved_from_ = 0;
  std::priority_queue<Finished, std::vector<Finished>, std::greater<>> finished_;
};

}  // namespace ropsim
