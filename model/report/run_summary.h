#pragma once

#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "ropsim/core/results.h"
#include "ropsim/report/pass_totals.h"

namespace ropsim {

/// What a report needs of a run, in memory that does not grow with the run's length.
class RunSummary {
 public:
  static constexpr size_t kMaxCostliest = 12;
  static constexpr size_t kMaxSpans = 120;
  static constexpr size_t kMaxStates = 1000;

  struct Work {
    uint64_t frame;
    WorkStats stats;
  };

  /// Neighbouring frames, summed.
  struct Span {
    uint64_t first_frame;
    uint64_t frames;
    Counters counters;
  };

  struct StateTotal {
    uint64_t uses = 0;
    Counters counters;
  };

  /// Cycles, or for an engine without time, pixels.
  static uint64_t cost(const Counters& counters);
  /// Orders work by its cost. In a timed run, a draw that hid behind another has no cycles.
  static std::pair<uint64_t, uint64_t> rank(const Counters& counters);

  void add(const FrameResult& frame);

  const Counters& totals() const { return totals_; }
  /// Work that follows the last picture counts only if there is no picture at all.
  uint64_t frames() const { return pictures_ != 0 ? pictures_ : results_; }
  const std::vector<Span>& spans() const { return spans_; }
  /// Draws, clears and resolves, the costliest first.
  const std::vector<Work>& costliest_work() const { return costliest_work_; }
  const std::map<std::string, StateTotal>& states() const { return states_; }
  /// Of those that have a picture, if any has. Its list of work is left out.
  const std::optional<FrameResult>& costliest_frame() const { return costliest_frame_; }
  /// Of the costliest frame.
  const std::vector<PassTotal>& costliest_passes() const { return costliest_passes_; }
  uint64_t worst_frame_cycles() const { return worst_frame_cycles_; }
  /// Those of all frames, each once with its first call and its count.
  const std::vector<Diagnostic>& remarks() const { return remarks_.all(); }
  bool had_fast_clear() const;

 private:
  void add_span(const FrameResult& frame);
  void add_work(uint64_t frame, const WorkStats& work);

  Counters totals_;
  uint64_t results_ = 0;
  uint64_t pictures_ = 0;
  uint64_t frames_per_span_ = 1;
  std::vector<Span> spans_;
  std::vector<Work> costliest_work_;
  std::map<std::string, StateTotal> states_;
  std::optional<FrameResult> costliest_frame_;
  std::vector<PassTotal> costliest_passes_;
  uint64_t worst_frame_cycles_ = 0;
  Diagnostics remarks_;
};

}  // namespace ropsim
