#pragma once

#include <algorithm>
#include <deque>

#include "ropsim/memory/line_block.h"

/// A bus that all pipes share on their way to memory. It carries one line at a time.
class RingBus final : public ropsim::LineBlock {
 public:
  explicit RingBus(uint32_t bytes_per_cycle) : bytes_per_cycle_(bytes_per_cycle) {}

  void start(ropsim::LineTransfer& line, ropsim::Cycle now) override {
    const size_t cycles = (line.data.size() + bytes_per_cycle_ - 1) / bytes_per_cycle_;
    free_from_ = std::max(free_from_, now) + cycles;
    under_way_.push_back({&line, free_from_});
  }

  ropsim::Cycle next_step() const override {
    return under_way_.empty() ? kNever : under_way_.front().arrives;
  }

  void step() override {
    const Trip trip = under_way_.front();
    under_way_.pop_front();
    pass_on(*trip.line, trip.arrives);
  }

 private:
  struct Trip {
    ropsim::LineTransfer* line;
    ropsim::Cycle arrives;
  };

  uint32_t bytes_per_cycle_;
  ropsim::Cycle free_from_ = 0;
  std::deque<Trip> under_way_;
};
