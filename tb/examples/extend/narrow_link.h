#pragma once

#include <algorithm>

#include "ropsim/tlm/plain_stage.h"

/// A link from the depth test to the blender that carries only so many live pixels a clock.
class NarrowLink final : public ropsim::sc::PlainStage {
 public:
  NarrowLink(const ropsim::Config& config, ropsim::sc::BeatWindow& window, uint32_t pixels)
      : PlainStage("link", config, window, /*latency_cycles=*/2), pixels_(pixels) {}

 private:
  uint32_t cycles_for(const ropsim::sc::Work& /*work*/, ropsim::sc::Seq beat) override {
    const uint32_t live = ropsim::count_pixels(window().live[beat]);
    return std::max(1U, (live + pixels_ - 1) / pixels_);
  }

  uint32_t pixels_;
};
