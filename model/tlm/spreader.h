#pragma once

#include "ropsim/blocks/quad_joiner.h"
#include "ropsim/tlm/beat_window.h"

namespace ropsim::sc {

/// Decides how the quads of `work` are cut into beats, and how many beats share a clock.
void plan_beats(Work& work, const Config& config);

/// The front of a pipe's input stage. It cuts each quad into beats: one for each covered sample,
/// written target and word of that target. From there on a beat is treated like a quad of its own.
class Spreader {
 public:
  explicit Spreader(BeatWindow& window) : window_(window) {}

  /// Puts the beats of a quad into the window from `first` on, and returns their end.
  Seq spread(const Work& work, const QuadBatch& batch, size_t index, Seq first, Cycle offered);
  /// The same for work that joins its parts.
  Seq spread(const Work& work, const WholeQuad& quad, Seq first, Cycle offered);
  /// The next quad is the first of its work.
  void restart() { has_open_clock_ = false; }

 private:
  void spread_samples(const Work& work, const QuadBatch& batch, size_t index);
  void spread_words(const Work& work, const WholeQuad& quad);
  void spread_resolve(const Work& work, uint8_t mask);
  Seq add(Beat beat, uint32_t sample, uint8_t live);
  Seq finish(const Work& work, QuadHeader header, Seq first, Cycle offered);

  BeatWindow& window_;
  Seq end_ = 0;
  bool has_open_clock_ = false;  // At double rate: the last beat has no partner yet.
};

}  // namespace ropsim::sc
