#pragma once

#include <deque>
#include <vector>

#include "ropsim/blocks/part_reporter.h"
#include "ropsim/config/config.h"
#include "ropsim/core/unit.h"
#include "tb/rtl/axi_memory.h"

namespace ropsim::rtl {

/// One draw or clear, shared by the pipes.
struct Work {
  HeatMap* heat = nullptr;
  Counters counters;
  uint64_t unretired = 0;
  Cycle ends_from = 0;  ///< Hierarchical Z is dropping its quads until then.
  PipeState state;
  uint32_t part_pixels = 4;  ///< Below 4, its quads are joined from parts of so many.
};

/// Watches one pipe's trace port and counters, and books what it sees to the right draw.
class PipeMonitor {
 public:
  PipeMonitor(const Pins& pins, const Config& config, AxiMemory& memory);

  /// The next quad that goes to the pipe belongs to `work`.
  void expect_quad(Work& work);
  /// Reads the outputs of cycle `now`. Returns whether a quad's last beat retires in it.
  bool watch(Cycle now, QuadObserver* observer);
  /// Once the counters have seen the cycle.
  void after_clock();

  /// Each moves what those counters have gained, since it was last called, into `counters`.
  void book_events(Counters& counters);
  void book_cycles(Counters& counters);
  uint32_t take_violations() { return take(Counter::kCapsViolations); }
  /// Forgets what the counters hold now.
  void rebase(Cycle now);

 private:
  struct Share {
    Work* work;
    uint64_t unretired;
  };

  uint32_t take(Counter counter);

  Pins pins_;
  const Config& config_;
  AxiMemory& memory_;
  std::vector<uint32_t> booked_;
  std::deque<Share> shares_;
  std::deque<WordWrite> depth_writes_;
  PartReporter parts_;
  Cycle idle_from_ = 0;
};

}  // namespace ropsim::rtl
