#include "tb/rtl/pipe_bench.h"

#include <fmt/format.h>

#include <algorithm>

#include "ropsim/base/error.h"
#include "tb/rtl/parameters.h"

namespace ropsim::rtl {
namespace {

ApbTransfer write_of(Reg reg, uint32_t value) {
  return {static_cast<uint16_t>(offset_of(reg)), true, value};
}
ApbTransfer read_of(Reg reg) { return {static_cast<uint16_t>(offset_of(reg)), false, 0}; }

constexpr std::array kBases = {Reg::kColorBase,  Reg::kColor1Base, Reg::kColor2Base,
                               Reg::kColor3Base, Reg::kDepthBase,  Reg::kResolveBase};

}  // namespace

PipeBench::PipeBench(const Build& build, const Config& config, SharedMemory& memory,
                     const PipeModelOptions& options)
    : config_(config),
      shared_(memory),
      model_(build.make(options)),
      pins_(model_->pins()),
      memory_(pins_, config.port_bytes, memory, options.power_up_seed),
      driver_(pins_, config.caps, options.power_up_seed),
      monitor_(pins_, config, memory_),
      free_places_(config.interpolator.queue_quads, 0) {
  reset();
  monitor_.rebase(0);
  if (options.power_up_seed == 0) return;
  // Surfaces are placed from address 0, which would leave the upper address bits untried.
  first_page_ = Random(options.power_up_seed).bits();
  memory_.move_to(first_page_ * kPageBytes);
  for (const Reg base : kBases) access(write_of(base, first_page_), 0);
}

void PipeBench::send_quad(const InputItem& quad, Work& work) {
  free_places_.pop_front();
  driver_.queue().push_back(quad);
  monitor_.expect_quad(work);
}

void PipeBench::send_write(Cycle arrives, Reg reg, uint32_t value) {
  driver_.queue().emplace_back(arrives, moved_write(reg, value));
}

/// A surface's base follows memory to where it starts on the bus.
ApbTransfer PipeBench::moved_write(Reg reg, uint32_t value) const {
  return write_of(reg,
                  std::ranges::find(kBases, reg) != kBases.end() ? value + first_page_ : value);
}

void PipeBench::tick(Cycle now, QuadObserver* observer, bool record_wave) {
  const bool retires = pins_.retire.valid != 0;
  const bool ends_quad = monitor_.watch(now, observer);
  const bool transfers = memory_.drive(now);
  if (driver_.drive(now)) {
    free_places_.push_back(now + 1);
    ++accepted_;
  }
  if (ends_quad) ++retired_;
  const bool begins = pins_.apb.sel != 0 && pins_.apb.enable != 0 && pins_.apb.write != 0 &&
                      pins_.apb.addr == offset_of(Reg::kBegin);
  begins_ = begins_ << 1 | (begins ? 1 : 0);
  model_->clock(now, record_wave);
  if (ends_quad) monitor_.after_clock();

  const bool has_work = pins_.busy != 0 || driver_.is_waiting() || accepted_ != retired_;
  watch_for_a_hang(retires || transfers || !has_work, now);
}

void PipeBench::watch_for_a_hang(bool has_moved, Cycle now) {
  stuck_cycles_ = has_moved || is_being_served(now) ? 0 : stuck_cycles_ + 1;
  if (stuck_cycles_ > config_.watchdog_cycles) {
    throw SimulationError(
        fmt::format("watchdog: no quad retired and no data moved in {} cycles (watchdog_cycles)",
                    config_.watchdog_cycles));
  }
}

void PipeBench::check_is_finished() const {
  if (accepted_ != retired_) throw SimulationError("the flush ended before every quad had retired");
  if (!memory_.is_idle()) throw SimulationError("the flush ended before its AXI bursts did");
}

uint32_t PipeBench::access(const ApbTransfer& transfer, Cycle now) {
  driver_.queue().emplace_back(0, transfer);
  run_until_idle(now);
  monitor_.rebase(now);
  return driver_.last_read();
}

void PipeBench::rehearse_reset(Random& random, Cycle now) {
  const std::deque<InputItem> work = std::exchange(driver_.queue(), {});
  const RegisterFile registers = driver_.registers();
  const SharedMemory::Contents memory = shared_.save();
  earlier_violations_ |= access(read_of(Reg::kViolations), now);

  driver_.queue() = work;
  for (InputItem& item : driver_.queue()) item.arrives = 0;
  const bool fails = random.percent(30);
  memory_.set_failing(fails);
  const uint32_t cycles = random.below(600);
  for (uint32_t cycle = 0; cycle < cycles; ++cycle) tick_unwatched(now + cycle);
  if (fails) {
    driver_.queue().emplace_back(0, write_of(Reg::kFlush, 1));
    run_until_idle(now + cycles);
    if ((access(read_of(Reg::kBusError), now) != 0) != memory_.has_failed()) {
      throw SimulationError("BUS_ERROR does not tell whether memory answered with an error");
    }
    check_sticky(Reg::kBusError, random, now);
    check_sticky(Reg::kViolations, random, now);
  }
  memory_.set_failing(false);
  reset();

  shared_.restore(memory);
  for (const RegisterInfo& entry : register_map()) {
    access(read_of(entry.reg), now);
    if (entry.holds_state() && entry.reg != Reg::kBegin)
      access(write_of(entry.reg, registers[entry.reg]), now);
  }
  driver_.queue() = work;
}

/// Writing must clear the bits that are written as 1, and no others.
void PipeBench::check_sticky(Reg reg, Random& random, Cycle now) {
  const uint32_t before = access(read_of(reg), now);
  const uint32_t cleared = random.bits();
  access(write_of(reg, cleared), now);
  if (const uint32_t after = access(read_of(reg), now); after != (before & ~cleared)) {
    throw SimulationError(fmt::format("{} went from {:#x} to {:#x} on a write of {:#x}",
                                      info(reg).name, before, after, cleared));
  }
}

void PipeBench::reset() {
  driver_.reset();
  memory_.reset();
  pins_.straps = straps_for(config_.caps);
  pins_.back_end_straps = back_end_straps_for(config_.caps);
  pins_.rst_n = 0;
  model_->clock(0, false);
  pins_.rst_n = 1;
  // The straps must have been sampled.
  pins_.straps = pins_.back_end_straps = 0;
  if (std::ranges::any_of(pins_.counters, [](uint32_t value) { return value != 0; })) {
    throw SimulationError("a counter is not zero after reset");
  }
  run_until_idle(0);
}

void PipeBench::tick_unwatched(Cycle now) {
  memory_.drive(now);
  driver_.drive(now);
  model_->clock(now, false);
}

void PipeBench::run_until_idle(Cycle now) {
  // After reset the caches clear a row a cycle, which a short watchdog must not mistake for a hang.
  const Cycle patience =
      config_.watchdog_cycles + 64 * Cycle{config_.color_cache.kib + config_.depth_cache.kib};
  for (Cycle cycle = now, idle_by = now + patience; !is_idle(); ++cycle) {
    // A wait for memory does not count, but a pipe that moves data for ever has hung too.
    if (is_being_served(cycle)) ++idle_by;
    if (cycle > idle_by) {
      throw SimulationError(fmt::format(
          "watchdog: the pipe does not become idle in {} cycles (watchdog_cycles)", patience));
    }
    tick_unwatched(cycle);
  }
}

}  // namespace ropsim::rtl
