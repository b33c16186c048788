#pragma once

#include <deque>
#include <memory>

#include "tb/rtl/builds.h"
#include "tb/rtl/pipe_driver.h"
#include "tb/rtl/pipe_monitor.h"

namespace ropsim::rtl {

/// One Verilated pipe with what surrounds it. It starts out reset and ready.
class PipeBench {
 public:
  PipeBench(const Build& build, const Config& config, SharedMemory& memory,
            const PipeModelOptions& options);

  /// The first cycle with a free place in the queue in front of the pipe, if that is known yet.
  std::optional<Cycle> room_from() const {
    return free_places_.empty() ? std::nullopt : std::optional(free_places_.front());
  }
  void send_quad(const InputItem& quad, Work& work);
  void send_write(Cycle arrives, Reg reg, uint32_t value);

  /// Throws SimulationError if a check fails, or if the pipe has work and makes no progress.
  void tick(Cycle now, QuadObserver* observer, bool record_wave);
  bool is_idle() const { return driver_.is_idle() && pins_.busy == 0; }
  /// Whether the last tick brought the violation counter up to date with a write of BEGIN.
  bool has_counted_begin() const { return (begins_ & 4) != 0; }
  /// An idle pipe must have retired every quad, and have no burst open.
  void check_is_finished() const;

  // The rest need an idle pipe. Their cycles are not counted.

  uint32_t access(const ApbTransfer& transfer, Cycle now);
  void preset(Reg reg, uint32_t value, Cycle now) { access(moved_write(reg, value), now); }
  /// Starts on the queued work, resets in the middle of it, and puts everything back as it was.
  void rehearse_reset(Random& random, Cycle now);
  /// Those that VIOLATIONS held before a rehearsal.
  uint32_t earlier_violations() const { return earlier_violations_; }

  PipeMonitor& monitor() { return monitor_; }

 private:
  ApbTransfer moved_write(Reg reg, uint32_t value) const;
  void reset();
  /// A pipe that waits for a memory that is at work, even for other pipes, has not hung.
  bool is_being_served(Cycle now) const { return shared_.is_at_work(now) && !memory_.is_idle(); }
  void watch_for_a_hang(bool has_moved, Cycle now);
  void tick_unwatched(Cycle now);
  void run_until_idle(Cycle now);
  void check_sticky(Reg reg, Random& random, Cycle now);

  const Config& config_;
  SharedMemory& shared_;
  std::unique_ptr<PipeModel> model_;
  Pins pins_;
  AxiMemory memory_;
  PipeDriver driver_;
  PipeMonitor monitor_;
  std::deque<Cycle> free_places_;  // From when each is free.
  uint32_t first_page_ = 0;
  uint64_t accepted_ = 0;
  uint64_t retired_ = 0;
  uint32_t begins_ = 0;  // Bit n: BEGIN was written n ticks ago.
  Cycle stuck_cycles_ = 0;
  uint32_t earlier_violations_ = 0;
};

}  // namespace ropsim::rtl
