#pragma once

#include <limits>

#include "ropsim/tlm/beat_window.h"

namespace ropsim::sc {

/// A cycle that depends on something that has not been worked out yet.
inline constexpr Cycle kUnknown = std::numeric_limits<Cycle>::max();

struct Miss {
  uint32_t slot = 0;
  bool writes_back = false;
  bool fills = false;
  uint32_t victim_address = 0;
  uint32_t line_address = 0;
  Cycle raised = 0;
  Counters* counters = nullptr;  ///< That pay for its traffic.
  Cycle evicted = kUnknown;
  Cycle ready = kUnknown;    ///< For the beat that missed.
  Cycle claimed = kUnknown;  ///< By that beat, which frees the entry.
};

/// The timing of a cache's misses. They pass two steps in order, each at one a cycle or slower:
/// the write-back of the victim, then the request for the fill.
class MissQueue {
 public:
  using Index = uint64_t;

  explicit MissQueue(uint32_t capacity);

  /// The first cycle with a free entry.
  Cycle room_from() const { return after(misses_[pushed_ - capacity_].claimed); }
  void push(const Miss& miss);
  Index pushed() const { return pushed_; }
  Miss& operator[](Index index) { return misses_[index]; }

  /// From when the next write-back, or the next fill request, is on offer to the memory port.
  Cycle write_offered() const { return write_offered_; }
  Cycle read_offered() const { return read_offered_; }
  Miss& next_write() { return misses_[evicted_]; }
  Miss& next_read() { return misses_[requested_]; }

  /// Each returns what to name in its answer.
  Index write_sent(Cycle last_beat);
  Index read_sent(Cycle cycle);
  void write_answered(Index write, Cycle cycle);
  void read_answered(Index miss, Cycle last_beat) { make_ready(misses_[miss], last_beat + 1); }

  /// The earliest `ready` that has become known since forget_news(). Nothing that the stage can do
  /// with the news happens before it, so the stage need not run until then, and runs in longer
  /// goes.
  Cycle news() const { return news_; }
  void forget_news() {
    if (std::exchange(news_, kUnknown) != kUnknown) tell();
  }
  /// Sets `bit` in `changes` whenever an offer or the news may have changed.
  void tell_of_changes(uint32_t& changes, uint32_t bit) {
    changes_ = &changes;
    change_bit_ = bit;
  }

  /// The first cycle with no miss and no write outstanding.
  Cycle idle_from() const {
    return std::max(after(misses_[pushed_ - 1].claimed), after(writes_[written_ - 1].answered));
  }

 private:
  struct Write {
    uint32_t address = 0;
    Cycle answered = 0;
  };

  static Cycle after(Cycle cycle) { return cycle == kUnknown ? kUnknown : cycle + 1; }
  void make_ready(Miss& miss, Cycle cycle) {
    miss.ready = cycle;
    news_ = std::min(news_, cycle);
    tell();
  }
  void tell() {
    if (changes_ != nullptr) *changes_ |= change_bit_;
  }
  void advance();
  Cycle readable_from(uint32_t address, Cycle cycle) const;

  uint32_t capacity_;
  Ring<Miss> misses_;
  Ring<Write> writes_;
  Index pushed_ = kFirstSeq;
  Index evicted_ = kFirstSeq;
  Index requested_ = kFirstSeq;
  Index written_ = kFirstSeq;
  Cycle last_evicted_ = 0;
  Cycle last_requested_ = 0;
  Cycle news_ = kUnknown;
  Cycle write_offered_ = kUnknown;
  Cycle read_offered_ = kUnknown;
  uint32_t* changes_ = nullptr;
  uint32_t change_bit_ = 0;
};

}  // namespace ropsim::sc
