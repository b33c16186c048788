#include "tb/rtl/pipe_monitor.h"

#include <algorithm>
#include <cstring>

#include "ropsim/base/error.h"

namespace ropsim::rtl {
namespace {

/// rop_pkg::beat_e
enum class BeatKind : uint8_t { kPixels, kFactor, kGather, kResolve };

WordWrite write_on(const Pins::Write& pins) {
  WordWrite write;
  std::memcpy(write.data.data(), pins.data, kWordBytes);
  write.strobes = pins.strobes;
  return write;
}

/// The counter registers that follow the beats, and so belong to the work that has just retired.
const std::vector<Counter>& event_counters() {
  static const std::vector<Counter> kCounters = [] {
    std::vector<Counter> counters;
    for (const CounterInfo& entry : all_counters()) {
      const bool is_cause = std::ranges::find(kCycleCauses, entry.counter) != kCycleCauses.end();
      if (entry.register_index != 0 && !is_cause && entry.counter != Counter::kCapsViolations)
        counters.push_back(entry.counter);
    }
    return counters;
  }();
  return kCounters;
}

}  // namespace

PipeMonitor::PipeMonitor(const Pins& pins, const Config& config, AxiMemory& memory)
    : pins_(pins), config_(config), memory_(memory), booked_(pins.counters.size()) {}

void PipeMonitor::expect_quad(Work& work) {
  if (shares_.empty() || shares_.back().work != &work) shares_.push_back({&work, 0});
  ++shares_.back().unretired;
  ++work.unretired;
}

bool PipeMonitor::watch(Cycle now, QuadObserver* observer) {
  if (observer != nullptr && pins_.depth_write.valid != 0)
    depth_writes_.push_back(write_on(pins_.depth_write));
  if (pins_.retire.valid == 0) return false;
  if (shares_.empty() || (observer != nullptr && depth_writes_.empty())) {
    throw SimulationError("a quad retired that was never sent");
  }
  Work& work = *shares_.front().work;
  const uint32_t beat = pins_.retired_beat;  // rop_pkg::beat_t
  const auto kind = static_cast<BeatKind>(beat >> 11);
  const bool is_last = (beat >> 4 & 1) != 0;
  if (is_last) {
    --work.unretired;
    --shares_.front().unretired;
  }

  const uint64_t fields = pins_.retired_quad;  // rop_pkg::quad_t
  RetiredQuad quad;
  quad.x = (fields >> 28 & 0xFFF) * 2;
  quad.y = (fields >> 16 & 0xFFF) * 2;
  quad.alpha_passed = fields >> 8 & 15;
  quad.passed = fields & 15;
  quad.cycle = now;
  quad.sample = beat >> 8 & 7;
  quad.target = kind == BeatKind::kResolve ? 1 : beat >> 6 & 3;
  if (HeatMap* heat = work.heat;
      heat != nullptr && heat->cell(quad.x, quad.y) < heat->stall_cycles.size()) {
    heat->stall_cycles[heat->cell(quad.x, quad.y)] += now - idle_from_;
  }
  idle_from_ = now + 1;
  if (observer != nullptr) {
    quad.depth = depth_writes_.front();
    depth_writes_.pop_front();
    quad.color = write_on(pins_.retire);
    if (kind == BeatKind::kFactor || kind == BeatKind::kGather) {
      if (quad.color.strobes != 0 || quad.depth.strobes != 0)
        throw SimulationError("a beat that only brings an operand wrote to a cache");
    } else if (work.part_pixels == 4) {
      observer->retired(quad);
    } else {
      parts_.add(quad, beat & 15);
      if (is_last) parts_.report(work.state, work.part_pixels, fields >> 12 & 15, *observer);
    }
  }
  return is_last;
}

void PipeMonitor::after_clock() {
  if (shares_.empty() || shares_.front().unretired != 0) return;
  book_events(shares_.front().work->counters);
  shares_.pop_front();
}

void PipeMonitor::book_events(Counters& counters) {
  Counters gained;
  for (const Counter counter : event_counters()) gained[counter] = take(counter);
  const uint32_t depth_line = config_.depth_cache.line_bytes;
  const uint32_t color_line = config_.color_cache.line_bytes;
  memory_.book(0, false, gained[Counter::kDepthReadBytes] / depth_line, counters);
  memory_.book(0, true, gained[Counter::kDepthWriteBytes] / depth_line, counters);
  memory_.book(1, false, gained[Counter::kColorReadBytes] / color_line, counters);
  memory_.book(1, true, gained[Counter::kColorWriteBytes] / color_line, counters);
  counters += gained;
}

void PipeMonitor::book_cycles(Counters& counters) {
  for (const Counter cause : kCycleCauses) counters[cause] += take(cause);
}

void PipeMonitor::rebase(Cycle now) {
  std::ranges::copy(pins_.counters, booked_.begin());
  idle_from_ = now;
}

uint32_t PipeMonitor::take(Counter counter) {
  const size_t index = info(counter).register_index - kFirstCounterRegister;
  return pins_.counters[index] - std::exchange(booked_[index], pins_.counters[index]);
}

}  // namespace ropsim::rtl
