#pragma once

#include <deque>
#include <optional>

#include "ropsim/tlm/interpolator.h"
#include "ropsim/tlm/memory_port.h"
#include "ropsim/tlm/rop_unit.h"

namespace ropsim::sc {

/// The inside of a RopUnit: its stages, its registers, and the loop that orders their work.
///
/// The stages run until each waits on memory. Then nothing can raise a request earlier than the
/// earliest one pending, so that one is sent, and its answer lets the stages run on.
class RopUnit::Core {
 public:
  explicit Core(const Config& config);

  /// Each returns nothing, or false, if the access is refused.
  std::optional<uint32_t> read_register(uint32_t index) const;
  bool write_register(uint32_t index, uint32_t value, const sc_core::sc_time& delay);
  void set_state(Reg reg, uint32_t value);

  void start_draw(QuadStream& quads, const sc_core::sc_time& delay);
  bool is_drawing() const { return drawing_; }
  /// Works as far as it may, and schedules `resume` if anything is left.
  void run();
  /// When `watchdog` fires.
  void check_progress();
  std::vector<Statistic> statistics() const;

  Config config;
  sc_core::sc_event resume;
  sc_core::sc_event done;
  sc_core::sc_event watchdog;
  std::deque<Pipe> pipes;
  std::optional<Interpolator> interpolator;
  std::optional<MemoryPort> port;
  std::function<Cycle(Cycle)> answer_ahead;
  WorkLabel next_label;
  std::vector<Counters> flushed_counters;

 private:
  void begin();
  bool step_memory();
  Cycle deadline();
  void rest_watchdog();
  bool flush_has_ended();
  void settle(Cycle end);

  Clock clock_;
  Cycle horizon_ = 0;         // How far the present run() may go.
  Cycle answered_until_ = 0;  // By answer_ahead.
  RegisterFile registers_;
  uint32_t violations_ = 0;
  Counters totals_;
  std::deque<Work> work_;  // Since the last flush.
  Counters flush_counters_;
  bool drawing_ = false;
  bool flushing_ = false;
  bool is_watched_ = false;
  Cycle flushed_at_ = 0;
};

}  // namespace ropsim::sc
