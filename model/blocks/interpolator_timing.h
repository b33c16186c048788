#pragma once

#include <algorithm>

#include "ropsim/config/config.h"
#include "ropsim/core/counters.h"

namespace ropsim {

/// When the interpolator sends each quad and register write, in order. What it sends in one cycle
/// is at the pipe's input in the next.
class InterpolatorTiming {
 public:
  explicit InterpolatorTiming(const InterpolatorConfig& config) : config_(config) {}

  void wait_until(Cycle cycle) {
    if (cycle <= cycle_) return;
    cycle_ = cycle;
    sent_ = 0;
  }

  /// Set-up overlaps the quads of the primitive before, so only small primitives wait for it.
  void set_up(uint32_t primitives) {
    if (primitives == 0) return;
    wait_until(std::max(next_setup_, cycle_) + Cycle{primitives - 1} * config_.setup_cycles);
    next_setup_ = cycle_ + config_.setup_cycles;
  }

  /// Hierarchical Z takes a tile. Its test too overlaps the quads of the tile before.
  void test_tile(uint32_t pixels, uint32_t pixels_per_cycle) {
    const uint64_t start = std::max(next_test_, cycle_ * pixels_per_cycle);
    wait_until(start / pixels_per_cycle);
    next_test_ = start + pixels;
  }
  /// The cycle after the latest thing that it did.
  Cycle busy_until() const { return cycle_ + 1; }

  /// `room_from` is the first cycle with a free place in the pipe's queue.
  Cycle send_quad(Cycle room_from) {
    wait_until(std::max(room_from, sent_ == config_.quads_per_cycle ? cycle_ + 1 : 0));
    ++sent_;
    return cycle_;
  }

  /// A write goes to every pipe, and has a cycle to itself.
  Cycle send_register_write() {
    if (sent_ != 0) wait_until(cycle_ + 1);
    return cycle_++;
  }

 private:
  InterpolatorConfig config_;
  Cycle cycle_ = 0;
  uint32_t sent_ = 0;  // In cycle_.
  Cycle next_setup_ = 0;
  uint64_t next_test_ = 0;  // In the time of one pixel at the rate of hierarchical Z.
};

}  // namespace ropsim
