#include "tb/rtl/pipe_monitor.h"

#include <algorithm>
#include <cstring>

#include "ropsim/core/error.h"

namespace ropsim::rtl {
namespace {

WordWrite write_on(const Pins::Write& pins) {
  WordWrite write;
  std::memcpy(write.data.data(), pins.data, kWordBytes);
  write.strobes = pins.strobes;
  return write;
}

}  // namespace

PipeMonitor::PipeMonitor(const Pins& pins, const Config& config, AxiMemory& memory)
    : pins_(pins), config_(config), memory_(memory) {}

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
  --work.unretired;
  --shares_.front().unretired;

  const uint64_t fields = pins_.retired_quad;  // rop_pkg::quad_t
  RetiredQuad quad;
  quad.x = (fields >> 28 & 0xFFF) * 2;
  quad.y = (fields >> 16 & 0xFFF) * 2;
  quad.alpha_passed = fields >> 8 & 15;
  quad.passed = fields & 15;
  quad.cycle = now;
  if (HeatMap* heat = work.heat;
      heat != nullptr && heat->cell(quad.x, quad.y) < heat->stall_cycles.size()) {
    heat->stall_cycles[heat->cell(quad.x, quad.y)] += now - idle_from_;
  }
  idle_from_ = now + 1;
  if (observer != nullptr) {
    quad.depth = depth_writes_.front();
    depth_writes_.pop_front();
    quad.color = write_on(pins_.retire);
    observer->retired(quad);
  }
  return true;
}

void PipeMonitor::after_clock() {
  if (shares_.empty() || shares_.front().unretired != 0) return;
  book_events(shares_.front().work->counters);
  shares_.pop_front();
}

void PipeMonitor::book_events(Counters& counters) {
  Counters gained;
  for (size_t i = 0; i < static_cast<size_t>(kCycleCauses.front()); ++i) {
    const auto counter = static_cast<Counter>(i);
    if (counter != Counter::kCapsViolations) gained[counter] = take(counter);
  }
  gained[Counter::kMemoryReadBytes] =
      uint64_t{bytes_read_from_memory(0, gained[Counter::kDepthReadBytes],
                                      config_.depth_cache.line_bytes)} +
      bytes_read_from_memory(1, gained[Counter::kColorReadBytes], config_.color_cache.line_bytes);
  gained[Counter::kMemoryWriteBytes] =
      gained[Counter::kDepthWriteBytes] + gained[Counter::kColorWriteBytes];
  counters += gained;
}

void PipeMonitor::book_cycles(Counters& counters) {
  for (const Counter cause : kCycleCauses) counters[cause] += take(cause);
}

void PipeMonitor::rebase(Cycle now) {
  std::copy_n(pins_.counters, booked_.size(), booked_.begin());
  idle_from_ = now;
}

uint32_t PipeMonitor::take(Counter counter) {
  const auto index = static_cast<size_t>(counter);
  return pins_.counters[index] - std::exchange(booked_[index], pins_.counters[index]);
}

uint32_t PipeMonitor::bytes_read_from_memory(uint32_t id, uint32_t bytes, uint32_t line_bytes) {
  for (uint32_t fills = bytes / line_bytes; fills != 0; --fills) {
    if (memory_.take_fill_was_free(id)) bytes -= line_bytes;
  }
  return bytes;
}

}  // namespace ropsim::rtl
