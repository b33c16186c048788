#pragma once

#include "ropsim/tlm/cache_lines.h"
#include "ropsim/tlm/miss_queue.h"
#include "ropsim/tlm/stage.h"
#include "ropsim/tlm/tag_matcher.h"

namespace ropsim::sc {

/// A stage that reads, changes and writes pixels in a cache. Each beat is looked up, which may
/// raise a miss; waits in a queue; and is issued to the data path when its line is there, no
/// earlier write to its pixels is in flight, and the next stage has room.
class CachedStage : public Stage {
 public:
  struct Counted {
    Counter hits, misses, read_bytes, write_bytes;
  };

  /// The stage's own parts, and its neighbours until Stage::follow() names others.
  struct Wiring {
    const CacheConfig& cache;
    uint32_t latency_cycles;
    const Step& source;
    uint32_t source_delay;  ///< From the source step to this stage's lookup, at the least.
    Step& lookup;
    Step& issue;
    const Step* next_lookup;  ///< Null for the last stage.
    Counted counted;
  };

  /// Since the stage was made.
  struct Traffic {
    uint64_t hits = 0, misses = 0, fills = 0, write_backs = 0;
    Cycle miss_wait = 0;  ///< The sum over the misses, from raising to issue.
  };

  const Traffic& traffic() const { return traffic_; }
  uint32_t source_delay() const { return neighbours_.source_delay; }
  /// After the window has grown.
  void fit_window() { tags_.grow(window_.size); }

  MissQueue& misses() { return misses_; }
  CacheLines& lines() { return lines_; }
  uint32_t line_bytes() const { return wiring_.cache.line_bytes; }
  void set_miss_latency(uint32_t cycles) { miss_latency_ = cycles; }

  /// Of beats whose issue is known.
  Seq issued() const { return issued_; }
  /// From a beat's issue to the cycle in which it writes and leaves.
  uint32_t issue_to_finish() const { return wiring_.latency_cycles + 1; }

  /// Walks through the slots from `start` on, one a cycle, writing back and invalidating each.
  void begin_flush(Cycle start, Counters& counters);
  /// The first cycle with nothing left of the flush.
  Cycle flushed_from() const;
  void restart();

 protected:
  CachedStage(const sc_core::sc_module_name& name, const Config& config, BeatWindow& window,
              const Wiring& wiring);

  void advance() override;

  /// For the beats of the state's target 0.
  virtual SurfaceUse use_of(const PipeState& state) const = 0;
  /// Does the stage's arithmetic, and gives the bytes that each beat wrote, from its first pixel.
  virtual void execute(Work& work, const QuadRun& run, uint64_t* strobes) = 0;
  virtual WordWrite& write_in(RetiredQuad& record) const = 0;
  /// The beats from `first` to `end`, all of `span`, have their issue cycles.
  virtual void on_issue(Span& span, Seq first, Seq end) = 0;

  /// In execute(): the run's first beat.
  Seq executed() const { return executed_; }

  static constexpr size_t kLongestRun = 64;

  const Config& config_;
  BeatWindow& window_;

 private:
  using Uses = std::array<SurfaceUse, kMaxColorOutputs>;  // By target.

  /// The writes to one word of the cache.
  struct WordWrites {
    Cycle settled_from = 0;  ///< When the last is readable.
    uint16_t bytes = 0;      ///< Of all that may be in flight until then.

    bool may_collide(uint16_t read, Cycle cycle) const {
      return settled_from > cycle && (bytes & read) != 0;
    }
    void add(uint16_t written, Cycle cycle, uint32_t settle_cycles) {
      bytes = (settled_from > cycle ? bytes : 0) | written;
      settled_from = cycle + settle_cycles;
    }
  };

  const Uses& uses_for(const Work& work) { return used_by_ == &work ? uses_ : find_uses(work); }
  const Uses& find_uses(const Work& work);
  void match_tags();
  void look_up();
  bool can_raise_miss() const;
  void look_up_span(Work& work, Seq end);
  Cycle raise_miss(Work& work, Seq beat, Cycle turn, Cycle room_from);
  void execute_ready();
  void issue();
  const Ring<Cycle>& next_lookups() const;
  template <bool kWrites>
  [[gnu::noinline]] Seq issue_in_turn(Seq beat, Seq end, uint32_t lanes, bool reads);
  void issue_one(const Uses& uses, uint32_t lanes, Seq beat);
  Cycle hazard_clears(Seq beat, Cycle cycle) const;
  void walk_flush();

  Wiring wiring_;
  CacheLines lines_;
  MissQueue misses_;
  TagMatcher tags_;
  std::vector<WordWrites> word_writes_;
  uint16_t always_colliding_;  // The bytes that a write is taken to touch, beside its own.
  uint32_t miss_latency_ = 0xFFFF;

  const Work* used_by_ = nullptr;
  Uses uses_{};
  bool is_full_rate_ = false;  // Each of its beats takes one clock.
  Traffic traffic_;

  SpanCursor match_cursor_{window_};
  SpanCursor lookup_cursor_{window_};
  SpanCursor execute_cursor_{window_};
  SpanCursor issue_cursor_{window_};
  Seq looked_up_ = kFirstSeq;
  Seq executed_ = kFirstSeq;
  Seq issued_ = kFirstSeq;
  MissQueue::Index ready_misses_ = kFirstSeq;
  MissQueue::Index claimed_misses_ = kFirstSeq;
  Cycle rested_from_ = 0;  // 0 if the last beat needs no rest.

  Counters* flush_counters_ = nullptr;  // Null unless flushing.
  uint32_t flush_slot_ = 0;
  Cycle flush_cycle_ = 0;
};

}  // namespace ropsim::sc
