#pragma once

#include <deque>

#include "ropsim/core/results.h"

namespace ropsim {

/// How far the TLM model's time and traffic are from the RTL's. Errors are shares of the RTL's.
struct TimingError {
  static constexpr Cycle kLongDrawCycles = 1000;

  Counters tlm;
  Counters rtl;
  double worst_frame = 0;
  double worst_long_draw = 0;
  double worst_frame_bytes = 0;  ///< Read or written.

  /// `frame` has the RTL's counters. The TLM model's, for the same work, are taken from the queue.
  void add(const FrameResult& frame, std::deque<Counters>& tlm_counters);
};

}  // namespace ropsim
