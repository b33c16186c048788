#pragma once

#include <systemc>

#include "ropsim/core/counters.h"

namespace ropsim::sc {

/// Converts between cycles and simulated time. It does not tick.
class Clock {
 public:
  explicit Clock(double mhz)
      : period_(std::max<uint64_t>(1, sc_core::sc_time(1 / mhz, sc_core::SC_US).value())) {}

  /// As sc_time_stamp(), but without a call into the library.
  const sc_core::sc_time& time() const { return context_->time_stamp(); }
  sc_core::sc_time time_of(Cycle cycle) const {
    return sc_core::sc_time::from_value(cycle * period_);
  }

  /// The first cycle that starts at or after `delay` from now.
  Cycle cycle_after(const sc_core::sc_time& delay) const {
    return (time().value() + delay.value() + period_ - 1) / period_;
  }
  Cycle now() const { return time().value() / period_; }

  /// Zero for a cycle that has begun.
  sc_core::sc_time delay_until(Cycle cycle) const {
    const uint64_t now = time().value();
    return sc_core::sc_time::from_value(std::max(cycle * period_, now) - now);
  }

 private:
  uint64_t period_;
  const sc_core::sc_simcontext* context_ = sc_core::sc_get_curr_simcontext();
};

}  // namespace ropsim::sc
