#include "tb/check/lockstep/timing_error.h"

#include <algorithm>
#include <cmath>

namespace ropsim {
namespace {

double error(const Counters& model, const Counters& rtl, Counter counter) {
  const auto truth = static_cast<double>(rtl[counter]);
  return std::abs(static_cast<double>(model[counter]) - truth) / std::max(truth, 1.0);
}

}  // namespace

void TimingError::add(const FrameResult& frame, std::deque<Counters>& tlm_counters) {
  Counters model;
  for (const WorkStats& work : frame.work) {
    const Counters& modelled = tlm_counters.at(0);
    if (work.kind == WorkKind::kDraw && work.counters[Counter::kCycles] > kLongDrawCycles) {
      worst_long_draw = std::max(worst_long_draw, error(modelled, work.counters, Counter::kCycles));
    }
    model += modelled;
    tlm_counters.pop_front();
  }
  worst_frame = std::max(worst_frame, error(model, frame.counters, Counter::kCycles));
  worst_frame_bytes =
      std::max({worst_frame_bytes, error(model, frame.counters, Counter::kMemoryReadBytes),
                error(model, frame.counters, Counter::kMemoryWriteBytes)});
  tlm += model;
  rtl += frame.counters;
}

}  // namespace ropsim
