#include "ropsim/tlm/miss_queue.h"

namespace ropsim::sc {

MissQueue::MissQueue(uint32_t capacity)
    : capacity_(capacity), misses_(capacity), writes_(capacity) {
  for (Index i = 0; i < capacity; ++i) misses_[i].claimed = 0;
}

void MissQueue::push(const Miss& miss) {
  misses_[pushed_++] = miss;
  advance();
}

MissQueue::Index MissQueue::write_sent(Cycle last_beat) {
  Miss& miss = misses_[evicted_++];
  miss.evicted = last_evicted_ = last_beat;
  writes_[written_++] = {miss.victim_address, kUnknown};
  write_offered_ = kUnknown;
  advance();
  return written_ - 1;
}

MissQueue::Index MissQueue::read_sent(Cycle cycle) {
  const Index miss = requested_++;
  last_requested_ = cycle;
  read_offered_ = kUnknown;
  advance();
  return miss;
}

void MissQueue::write_answered(Index write, Cycle cycle) {
  writes_[write].answered = cycle;
  advance();
}

void MissQueue::advance() {
  tell();
  for (; write_offered_ == kUnknown && evicted_ != pushed_; ++evicted_) {
    Miss& miss = misses_[evicted_];
    const Cycle turn = std::max(miss.raised, last_evicted_) + 1;
    if (miss.writes_back) {
      // It needs a place among the outstanding writes, then a cycle to read its first beat.
      write_offered_ = after(std::max(turn, after(writes_[written_ - capacity_].answered)));
      break;
    }
    miss.evicted = last_evicted_ = turn;
  }
  for (; read_offered_ == kUnknown && requested_ != evicted_; ++requested_) {
    Miss& miss = misses_[requested_];
    const Cycle turn = std::max(miss.evicted, last_requested_) + 1;
    if (miss.fills) {
      read_offered_ = readable_from(miss.line_address, turn);
      break;
    }
    last_requested_ = turn;
    make_ready(miss, turn + 1);
  }
}

/// A line is not read while a write to it is outstanding.
Cycle MissQueue::readable_from(uint32_t address, Cycle cycle) const {
  for (Index write = written_ - 1;
       write + capacity_ >= written_ && writes_[write].answered >= cycle; --write) {
    if (writes_[write].address == address) return after(writes_[write].answered);
  }
  return cycle;
}

}  // namespace ropsim::sc
