#pragma once

#include <algorithm>
#include <bit>
#include <deque>
#include <memory>
#include <vector>

#include "ropsim/config/config.h"
#include "ropsim/core/unit.h"
#include "ropsim/golden/quad_ops.h"
#include "ropsim/golden/quad_tally.h"
#include "ropsim/released/tlm_names.h"

namespace ropsim::sc {

/// A beat's number within its pipe. With one sample and one target a quad is one beat.
using Seq = uint64_t;

/// Beats are numbered from here, so that looking back by a queue's depth never passes zero.
inline constexpr Seq kFirstSeq = Seq{1} << 20;

/// The last values of an endless sequence.
template <typename T>
class Ring {
 public:
  explicit Ring(size_t least_size)
      : values_(std::bit_ceil(least_size)), mask_(values_.size() - 1) {}

  T& operator[](uint64_t index) { return values_[index & mask_]; }
  const T& operator[](uint64_t index) const { return values_[index & mask_]; }
  /// For hot loops, where a store through a ring would make the compiler reload every other ring.
  T* data() { return values_.data(); }
  const T* data() const { return values_.data(); }
  uint64_t mask() const { return mask_; }
  /// How many values lie in a row from `index` on.
  size_t run_from(uint64_t index) const { return mask_ + 1 - (index & mask_); }

  /// Every index keeps its value.
  void grow(size_t least_size) {
    while (values_.size() < least_size) {
      values_.resize(2 * values_.size());
      std::copy_n(values_.begin(), mask_ + 1, values_.begin() + mask_ + 1);
      mask_ = values_.size() - 1;
    }
  }

 private:
  std::vector<T> values_;
  uint64_t mask_;
};

/// One draw, clear or resolve, shared by the pipes.
struct Work {
  PipeState state;
  std::unique_ptr<QuadOps> ops;
  HeatMap* heat = nullptr;
  QuadTally tally;
  Counters counters;
  Cycle end = 0;  ///< After its last quad retired.

  std::array<std::unique_ptr<QuadOps>, kMaxColorOutputs - 1> further_ops{};  ///< Targets 1 to 3.
  uint32_t targets = 1;     ///< A bit for each that has beats.
  uint32_t most_beats = 1;  ///< Of one quad.
  bool spreads = false;     ///< If not, a quad is its own beat, for sample 0 of target 0.
  /// Beats a clock. The queues behind the input are that much wider, so hold that many more.
  uint32_t lanes = 1;
  bool is_double_rate = false;    ///< Its two lanes take beats of any quads, not samples of one.
  bool has_twin_targets = false;  ///< Two are one surface, so their beats must keep their order.

  /// Below 4, the interpolator joins parts of so many pixels, and the beats below cut them anew.
  uint32_t part_pixels = 4;
  /// By target: how many of a quad's pixels one beat writes, and from how many words of colours.
  std::array<uint8_t, kMaxColorOutputs> beat_pixels{4, 4, 4, 4};
  std::array<uint8_t, kMaxColorOutputs> color_words{1, 1, 1, 1};
  uint32_t alpha_words = 1;  ///< Of output 0, that the alpha test reads.

  bool joins() const { return part_pixels != 4; }
  const QuadOps& ops_of(uint32_t target) const {
    return target == 0 ? *ops : *further_ops[target - 1];
  }
};

/// A beat's part in its quad. All zeros is a whole quad.
struct Beat {
  uint8_t target : 2 = 0;
  bool continues : 1 = false;     ///< It is not the quad's first.
  bool is_followed : 1 = false;   ///< It is not the quad's last.
  bool inherits : 1 = false;      ///< It has no pixel until the beat before has passed the tests.
  bool shares_clock : 1 = false;  ///< It may pass each step in the cycle of the beat before.
  bool is_silent : 1 = false;     ///< It only brings operands, and is not shown to an observer.
  /// If its quad was joined: the pixels that lack its sample, or lie in another word.
  uint8_t left_out : 4 = 0;
};

/// The pixels whose colours are in one of the `words` that a beat brings.
constexpr uint8_t pixels_of_word(Precision precision, uint32_t word, uint32_t words) {
  const uint32_t pixels = pixels_per_word(precision);
  const uint32_t in_first_beat = ((1U << pixels) - 1) << word * pixels;
  return pixels * words == 2 ? in_first_beat * 0b0101 : in_first_beat;
}

/// Register writes waiting at a pipe's input. Each takes two cycles of its bus, in turn with quads.
struct RegisterWrites {
  Cycle cycles = 0;
  Cycle done_if_idle = 0;

  void add(Cycle arrival) {
    cycles += 2;
    done_if_idle = std::max(done_if_idle, arrival) + 2;
  }
  /// The cycle after the last of them, if the input is free from `free_from`.
  Cycle done(Cycle free_from) const { return std::max(free_from + cycles, done_if_idle); }
};

/// The beats that one pipe has of one Work.
struct Span {
  Seq first;
  Work* work;
  RegisterWrites writes;  ///< Since the span before.
  Cycle first_retired = 0;
};

/// Why a beat left a step later than its arrival and the beat before allowed, in the order in which
/// it waited.
struct Wait {
  Seq quad = 0;  ///< The beat's number. Any other beat did not wait.
  uint32_t resting = 0;
  uint32_t drain = 0;
  uint32_t miss = 0;
  uint32_t backpressure = 0;
  uint32_t hazard = 0;
  uint32_t for_room = 0;
};

/// The cycle in which each beat passed one step of the pipe.
struct Step {
  explicit Step(size_t size) : cycles(size), waits(size) {}

  Ring<Cycle> cycles;
  Ring<Wait> waits;
  Cycle sum = 0;  ///< Of all cycles so far. Two steps' sums differ by the time spent between them.
};

/// The beats in one pipe, and what is known of them. Transactions between stages point into it.
struct BeatWindow {
  explicit BeatWindow(const Config& config)
      : most_lanes(std::max(config.samples_per_cycle, config.double_rate_depth ? 2U : 1U)),
        size(size_for(config, 1, 0)) {}

  /// Covers the longest data path, whose beats have left every queue.
  static constexpr size_t kHistory = 80;

  uint32_t most_lanes;
  size_t size;  ///< All the rings have the same mask.
  Ring<QuadHeader> headers{size};
  Ring<Word> colors{size};
  Ring<Word> depths{size};
  Ring<uint8_t> live{size};
  Ring<Beat> beats{size};
  // These three are kept only for work that spreads, and needs them.
  Ring<uint8_t> samples{size};
  Ring<Word> alpha_colors{size};  ///< Output 0, whatever the beat's target.
  Ring<Word> second_colors{size};
  Ring<RetiredQuad> records{size};  ///< Kept only for an observer.
  QuadObserver* observer = nullptr;

  Ring<Cycle> offered{size};
  Step accept{size};
  Step depth_lookup{size};
  Step depth_issue{size};
  Step color_lookup{size};
  Step color_issue{size};
  std::deque<Step> further_steps;  ///< One for each PlainStage.
  /// All of them, in the order in which a beat passes them.
  std::vector<const Step*> steps{&accept, &depth_lookup, &depth_issue, &color_lookup, &color_issue};
  /// Of the quads that were accepted: their number, and the time that they spent on offer.
  uint64_t quads_accepted = 0;
  Cycle input_wait = 0;

  std::vector<Span> spans;  ///< Since the last flush.

  /// Words 1 to 3 of `colors` and `alpha_colors`. Each is made when some work first needs it.
  std::vector<Ring<Word>> more_colors, more_alpha_colors;

  Ring<Word>& color_word(uint32_t word) { return word == 0 ? colors : more_colors[word - 1]; }
  Ring<Word>& alpha_word(uint32_t word) {
    return word == 0 ? alpha_colors : more_alpha_colors[word - 1];
  }
  void make_words_for(const Work& work) {
    while (more_colors.size() + 1 < std::ranges::max(work.color_words))
      more_colors.emplace_back(size);
    while (more_alpha_colors.size() + 1 < work.alpha_words) more_alpha_colors.emplace_back(size);
  }

  /// At most `count` beats from `first` on, as far as they lie in a row.
  QuadRun run(Seq first, size_t count) {
    return {std::min(count, live.run_from(first)),
            &headers[first],
            &colors[first],
            &depths[first],
            &live[first],
            nullptr,
            &second_colors[first],
            &samples[first]};
  }

  /// The beats of the quads in the interpolator's queue are here too.
  size_t size_for(const Config& config, uint32_t most_beats) const {
    return size_for(config, most_beats, further_steps.size());
  }
  size_t size_for(const Config& config, uint32_t most_beats, size_t further_stages) const {
    return size_t{config.interpolator.queue_quads} * most_beats +
           most_lanes *
               ((2 + further_stages) * config.stage_queue_quads + config.depth_cache.queue_quads +
                config.color_cache.queue_quads + kHistory);
  }

  void grow(size_t new_size) {
    size = new_size;
    const auto grow_all = [this](auto&... rings) { (rings.grow(size), ...); };
    grow_all(headers, colors, depths, live, beats, samples, alpha_colors, second_colors, records,
             offered);
    for (Step* step : {&accept, &depth_lookup, &depth_issue, &color_lookup, &color_issue})
      grow_all(step->cycles, step->waits);
    for (Step& step : further_steps) grow_all(step.cycles, step.waits);
    for (Ring<Word>& ring : more_colors) ring.grow(size);
    for (Ring<Word>& ring : more_alpha_colors) ring.grow(size);
  }
};

/// Follows one step's progress through the spans.
class SpanCursor {
 public:
  explicit SpanCursor(BeatWindow& window) : spans_(window.spans) {}

  /// The span of `beat`, which must not be older than the beat last asked for. Lowers `end` to the
  /// end of that span.
  Span& find(Seq beat, Seq& end) {
    while (index_ + 1 < spans_.size() && spans_[index_ + 1].first <= beat) ++index_;
    if (index_ + 1 < spans_.size()) end = std::min(end, spans_[index_ + 1].first);
    return spans_[index_];
  }
  size_t index() const { return index_; }
  void rewind() { index_ = 0; }

 private:
  std::vector<Span>& spans_;
  size_t index_ = 0;
};

/// Counts a pixel once for its quad, if any of the quad's beats has it.
class PixelCounter {
 public:
  /// Returns the quad's pixels at its last beat, and 0 before.
  uint32_t add(const Beat& beat, uint8_t pixels) {
    pixels_ |= pixels;
    return beat.is_followed ? 0 : count_pixels(std::exchange(pixels_, 0));
  }

 private:
  uint8_t pixels_ = 0;
};

inline uint32_t count_live(const QuadRun& run) {
  uint32_t pixels = 0;
  for (size_t i = 0; i < run.size; ++i) pixels += count_pixels(run.live[i]);
  return pixels;
}

}  // namespace ropsim::sc
