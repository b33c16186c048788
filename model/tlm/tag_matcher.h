#pragma once

#include "ropsim/tlm/cache_lines.h"
#include "ropsim/tlm/miss_queue.h"

namespace ropsim::sc {

/// How the beats of one draw use a stage's cache.
struct SurfaceUse {
  SurfaceLayout layout;
  bool reads;
  bool writes;
  uint32_t cycles_per_quad;       ///< Of a beat that uses the cache.
  uint32_t cycles_per_idle_quad;  ///< Of one that does not.
};

/// Where in the cache a quad's pixels are.
struct CacheAccess {
  uint32_t word;   ///< Counting through all slots.
  uint16_t bytes;  ///< Of the live pixels in that word; 0 if the quad does not use the cache.
  int8_t start;    ///< Of the quad's first pixel, from the start of the word.
  bool missed;

  /// Bytes counted from the quad's first pixel, as bytes of the word.
  uint16_t in_word(uint64_t quad_bytes) const { return std::rotl(quad_bytes, start & 63); }
};

/// A miss, as the tags see it.
struct Replacement {
  Seq quad;  ///< The beat's number.
  uint32_t slot;
  uint32_t line_address;
  CacheLines::Line victim;
};

/// Finds hits and victims ahead of the stage: they depend on the order of beats, not on their time.
class TagMatcher {
 public:
  TagMatcher(CacheLines& lines, uint32_t line_bytes, size_t window_size)
      : lines_(lines),
        line_bytes_(line_bytes),
        accesses_(window_size),
        writes_(window_size),
        replacements_(window_size) {}

  /// Takes the beats from matched() on. Returns the number of hits. With `beats`, they are of any
  /// samples of target 0.
  uint32_t match(const SurfaceUse& use, const QuadRun& run, const Beat* beats = nullptr);
  /// The same for beats of any samples and targets, with a use for each target.
  uint32_t match_beats(std::span<const SurfaceUse> uses, const QuadRun& run, const Beat* beats);
  void grow(size_t window_size) {
    accesses_.grow(window_size);
    writes_.grow(window_size);
    replacements_.grow(window_size);
  }
  Seq matched() const { return matched_; }

  /// By beat.
  const Ring<CacheAccess>& accesses() const { return accesses_; }
  bool draw_writes(Seq beat) const { return writes_[beat] != 0; }

  const Replacement& replacement(MissQueue::Index miss) const { return replacements_[miss]; }
  /// The beat that raises `miss`, or matched() if none has been found yet.
  Seq quad_of(MissQueue::Index miss) const {
    return miss != next_miss_ ? replacements_[miss].quad : matched_;
  }
  /// A flush uses up numbers of misses too.
  void number_misses_from(MissQueue::Index miss) { next_miss_ = miss; }

 private:
  uint32_t look_up(const SurfaceUse& use, const QuadRun& run);
  uint32_t look_up_samples(const SurfaceUse& use, const QuadRun& run, const Beat* beats);
  uint32_t find_line(const SurfaceUse& use, uint32_t address, Seq beat, uint32_t& slot,
                     bool& missed);
  template <bool kQuadIsWord>
  [[gnu::noinline]] size_t follow_line(const SurfaceLayout& layout, const QuadRun& run,
                                       size_t first, uint32_t slot);

  CacheLines& lines_;
  uint32_t line_bytes_;
  Ring<CacheAccess> accesses_;
  Ring<uint8_t> writes_;
  Ring<Replacement> replacements_;
  std::array<uint32_t, kMaxColorOutputs> last_slots_{};  // By target.
  Seq matched_ = kFirstSeq;
  MissQueue::Index next_miss_ = kFirstSeq;
};

}  // namespace ropsim::sc
