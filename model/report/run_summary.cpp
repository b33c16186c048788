#include "ropsim/report/run_summary.h"

#include <algorithm>

#include "ropsim/report/analysis.h"

#include "ropsim/driver/fast_clear.h"

namespace ropsim {

std::pair<uint64_t, uint64_t> RunSummary::rank(const Counters& counters) {
  return {counters[Counter::kCycles], pixels(counters)};
}

uint64_t RunSummary::cost(const Counters& counters) {
  return counters[Counter::kCycles] != 0 ? counters[Counter::kCycles] : pixels(counters);
}

void RunSummary::add(const FrameResult& frame) {
  totals_ += frame.counters;
  ++results_;
  worst_frame_cycles_ = std::max(worst_frame_cycles_, frame.counters[Counter::kCycles]);
  for (const Diagnostic& remark : frame.remarks)
    remarks_.report(remark.severity, remark.first_call, remark.message, remark.count);
  add_span(frame);
  for (const WorkStats& work : frame.work) add_work(frame.index, work);
  if (frame.image) ++pictures_;
  const auto rank_of_frame = [](const FrameResult& one) {
    return std::pair(one.image.has_value(), rank(one.counters));
  };
  if (costliest_frame_ && rank_of_frame(frame) <= rank_of_frame(*costliest_frame_)) return;
  if (!frame.image && frame.passes.empty()) return;
  costliest_frame_ = {frame.index, frame.call,  frame.counters, {},
                      {},          frame.image, frame.heat,     frame.passes};
  costliest_passes_ = pass_totals(frame);
}

bool RunSummary::had_fast_clear() const {
  return std::ranges::count(remarks(), kFastClearRemark, &Diagnostic::message) != 0;
}

void RunSummary::add_span(const FrameResult& frame) {
  if (spans_.size() == kMaxSpans && spans_.back().frames == frames_per_span_) {
    frames_per_span_ *= 2;
    for (size_t i = 0; i < kMaxSpans / 2; ++i) {
      Span joined = spans_[2 * i];
      joined.frames = frames_per_span_;
      joined.counters += spans_[2 * i + 1].counters;
      spans_[i] = joined;
    }
    spans_.resize(kMaxSpans / 2);
  }
  if (spans_.empty() || spans_.back().frames == frames_per_span_)
    spans_.push_back({frame.index, 0, {}});
  ++spans_.back().frames;
  spans_.back().counters += frame.counters;
}

void RunSummary::add_work(uint64_t frame, const WorkStats& work) {
  const bool is_flush = work.kind == WorkKind::kFlush;
  const std::string state = is_flush ? "cache flush" : describe(work.state);
  const bool has_room = states_.size() < kMaxStates || states_.contains(state);
  StateTotal& total = states_[has_room ? state : "other states"];
  ++total.uses;
  total.counters += work.counters;
  if (is_flush) return;

  const auto cheaper = std::find_if(
      costliest_work_.begin(), costliest_work_.end(),
      [&](const Work& kept) { return rank(kept.stats.counters) < rank(work.counters); });
  costliest_work_.insert(cheaper, {frame, work});
  if (costliest_work_.size() > kMaxCostliest) costliest_work_.pop_back();
}

}  // namespace ropsim
