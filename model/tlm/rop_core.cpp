#include "ropsim/tlm/rop_core.h"

#include <fmt/format.h>

#include "ropsim/base/error.h"
#include "ropsim/memory/line_path.h"
#include "ropsim/tlm/memory_socket.h"
#include "ropsim/tlm/pipe_statistics.h"
#include "ropsim/tlm/spreader.h"

namespace ropsim::sc {
namespace {

constexpr Cycle kDefaultQuantumCycles = 10'000;

}  // namespace

RopUnit::Core::Core(const Config& unit_config)
    : config(unit_config), clock_(unit_config.clock_mhz) {
  for (uint32_t i = 0; i < config.pipes; ++i)
    pipes.emplace_back(sc_core::sc_module_name(sc_core::sc_gen_unique_name("pipe")), config);
  interpolator.emplace("interpolator", config, pipes);
  port.emplace("port", config, pipes, [this] {
    if (!answer_ahead) resume.notify(sc_core::SC_ZERO_TIME);
  });
}

std::optional<uint32_t> RopUnit::Core::read_register(uint32_t index) const {
  if (const CounterInfo* counter = find_counter(index)) return totals_[counter->counter];
  const RegisterInfo* entry = find_register(index);
  if (entry == nullptr) return std::nullopt;
  if (entry->holds_state()) return registers_[entry->reg];
  switch (entry->reg) {
    case Reg::kBusy:
      return flushing_ || !work_.empty() ? 1 : 0;
    case Reg::kViolations:
      return violations_;
    case Reg::kBusError:
      return port->saw_error() ? 1 : 0;
    default:
      return caps_register(config.caps, entry->reg);
  }
}

bool RopUnit::Core::write_register(uint32_t index, uint32_t value, const sc_core::sc_time& delay) {
  const RegisterInfo* entry = find_register(index);
  if (entry == nullptr || entry->access == Access::kReadOnly || drawing_ || flushing_) return false;
  interpolator->wait_until(clock_.cycle_after(delay));
  interpolator->send_register_write();
  if (entry->holds_state()) set_state(entry->reg, value);
  switch (entry->reg) {
    case Reg::kBegin:
      begin();
      break;
    case Reg::kViolations:
      violations_ &= ~value;
      break;
    case Reg::kBusError:
      if ((value & 1) != 0) port->forget_error();
      break;
    case Reg::kFlush:
      flushing_ = true;
      interpolator->request_flush(flush_counters_);
      resume.notify(sc_core::SC_ZERO_TIME);
      break;
    default:
      break;
  }
  return true;
}

void RopUnit::Core::set_state(Reg reg, uint32_t value) {
  registers_.write(reg, value);
  if (reg != Reg::kMissLatency) return;
  for (Pipe& pipe : pipes) {
    pipe.depth_stencil.set_miss_latency(registers_[reg]);
    pipe.blend.set_miss_latency(registers_[reg]);
  }
}

void RopUnit::Core::begin() {
  Work& work = work_.emplace_back();
  work.state = resolve_state(registers_, config.caps);
  work.ops = make_kernel_ops(work.state);
  work.part_pixels = joined_part_pixels(registers_, work.state);
  plan_beats(work, config);
  for (uint32_t target = 1; target < kMaxColorOutputs && work.state.is_draw(); ++target) {
    if ((work.targets >> target & 1) != 0)
      work.further_ops[target - 1] = make_kernel_ops(work.state.for_target(target));
  }
  for (Pipe& pipe : pipes) {
    pipe.make_room(pipe.window.size_for(config, work.most_beats));
    pipe.window.make_words_for(work);
  }
  const WorkLabel label = std::exchange(next_label, {});
  work.heat = label.heat;
  work.counters[Counter::kCapsViolations] = work.state.violations != 0 ? 1 : 0;
  violations_ |= work.state.violations;
  port->tags().bind(work.state);
  interpolator->begin(work, label);
}

std::vector<Statistic> RopUnit::Core::statistics() const {
  std::vector<Statistic> statistics;
  for (size_t i = 0; i < pipes.size(); ++i)
    add_statistics(pipes[i], fmt::format("pipe {}", i), config, flushed_at_, statistics);
  std::ranges::move(port->lines().statistics(), std::back_inserter(statistics));
  return statistics;
}

void RopUnit::Core::start_draw(QuadStream& quads, const sc_core::sc_time& delay) {
  if (work_.empty() || drawing_ || flushing_) {
    throw SimulationError("quads arrived before BEGIN was written, or during a draw or a flush");
  }
  interpolator->wait_until(clock_.cycle_after(delay));
  interpolator->take(quads);
  drawing_ = true;
}

void RopUnit::Core::run() {
  const sc_core::sc_time quantum = tlm::tlm_global_quantum::instance().get();
  horizon_ = quantum != sc_core::SC_ZERO_TIME ? clock_.cycle_after(quantum)
                                              : clock_.now() + kDefaultQuantumCycles;
  while (drawing_ && !interpolator->advance()) {
    if (!step_memory()) return;
  }
  if (std::exchange(drawing_, false)) done.notify(sc_core::SC_ZERO_TIME);
  if (!flushing_) return rest_watchdog();
  while (!flush_has_ended()) {
    if (!step_memory()) return;
  }
  Cycle end = 0;
  for (const Pipe& pipe : pipes) end = std::max(end, pipe.flush_end());
  if (clock_.now() < end) return resume.notify(clock_.delay_until(end));
  settle(end);
  flushing_ = false;
  rest_watchdog();
  done.notify(sc_core::SC_ZERO_TIME);
}

/// Returns false if simulated time must pass first.
bool RopUnit::Core::step_memory() {
  const Cycle next = port->awaits_end_of_request() ? kUnknown : port->plan();
  const bool awaits_answer = port->awaits_answer();
  if (awaits_answer && answer_ahead && next > answered_until_) {
    answered_until_ = answer_ahead(next);
    return true;
  }
  if (!awaits_answer || answer_ahead) {
    if (next == kUnknown) {
      throw SimulationError(
          fmt::format("watchdog: near cycle {} the pipes wait, but not for memory", clock_.now()));
    }
    if (next > horizon_) {
      resume.notify(clock_.delay_until(next));
      return false;
    }
  } else if (next > clock_.now()) {
    if (!std::exchange(is_watched_, true)) watchdog.notify(clock_.delay_until(deadline()));
    if (next != kUnknown) resume.notify(clock_.delay_until(next));
    return false;
  }
  port->step();
  return true;
}

/// A request may wait for as long as memory goes on answering others.
Cycle RopUnit::Core::deadline() {
  return std::max(port->waiting_since(), port->bus().last_progress()) + config.watchdog_cycles;
}

void RopUnit::Core::check_progress() {
  is_watched_ = port->awaits_answer();
  if (!is_watched_) return;
  if (clock_.now() < deadline()) return watchdog.notify(clock_.delay_until(deadline()));
  throw SimulationError(fmt::format(
      "watchdog: memory has not answered the request of cycle {}, nor any other, in {} cycles; if "
      "it may be so slow, raise watchdog_cycles",
      port->waiting_since(), config.watchdog_cycles));
}

/// Otherwise the event would keep the simulation alive, and move its time on.
void RopUnit::Core::rest_watchdog() {
  if (!port->awaits_answer() && std::exchange(is_watched_, false)) watchdog.cancel();
}

bool RopUnit::Core::flush_has_ended() {
  bool ended = true;
  for (Pipe& pipe : pipes) {
    pipe.continue_flush();
    ended &= pipe.flush_end() != kUnknown;
  }
  return ended;
}

void RopUnit::Core::settle(Cycle end) {
  for (Pipe& pipe : pipes) pipe.restart(end);
  interpolator->wait_until(end);
  const auto close = [this](Counters& counters, Cycle work_end) {
    work_end = std::max(work_end, flushed_at_);
    counters[Counter::kCycles] = work_end - std::exchange(flushed_at_, work_end);
    for (Pipe& pipe : pipes) pipe.blend.ledger().settle(work_end, counters);
    totals_ += counters;
    flushed_counters.push_back(std::exchange(counters, {}));
  };
  flushed_counters.clear();
  for (Work& work : work_) {
    work.tally.quads += work.counters[Counter::kPartsJoined];
    work.tally.add_to(work.counters, work.state);
    if (work.is_double_rate) work.counters[Counter::kDoubleRateQuads] = work.tally.quads;
    close(work.counters, work.end);
  }
  close(flush_counters_, end);
  work_.clear();
}

}  // namespace ropsim::sc
