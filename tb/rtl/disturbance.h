#pragma once

#include <cstdint>

#include "ropsim/base/random.h"

namespace ropsim::rtl {

/// Decides when one signal of the bench is withheld. Each has its own mood, which changes now and
/// then, so that a run has calm stretches, scattered stalls and long blockages.
class Disturbance {
 public:
  /// With a seed of 0 it never stalls.
  Disturbance(uint64_t seed, uint64_t stream) : active_(seed != 0), random_(seed, stream) {}

  bool active() const { return active_; }
  Random& random() { return random_; }

  bool stalls() {
    if (!active_) return false;
    if (cycles_left_-- == 0) {
      percent_ = random_.pick({0U, 0U, 0U, 10U, 50U, 90U, 100U});
      cycles_left_ = random_.below(percent_ == 100 ? 60 : 300);
    }
    return random_.percent(percent_);
  }

 private:
  bool active_;
  Random random_;
  uint32_t percent_ = 0;
  uint32_t cycles_left_ = 0;
};

}  // namespace ropsim::rtl
