#pragma once

#include <vector>

#include "ropsim/core/pipe_state.h"
#include "ropsim/core/unit.h"

namespace ropsim {

/// A QuadObserver sees the parts that a unit was given, whichever engine it watches. This gathers
/// the beats of a joined quad, and shares their results out among its parts. It withholds from a
/// part only what belongs to another, so a stray write still shows.
class PartReporter {
 public:
  /// `covered` are the pixels of the beat's word that have its sample.
  void add(const RetiredQuad& beat, uint8_t covered) { beats_.push_back({beat, covered}); }
  /// After the last beat of the quad whose pixels are `mask`.
  void report(const PipeState& state, uint32_t part_pixels, uint8_t mask, QuadObserver& observer);

 private:
  struct RetiredBeat {
    RetiredQuad result;
    uint8_t covered;
  };

  RetiredQuad share_of(const PipeState& state, const RetiredBeat& beat, uint8_t others) const;

  std::vector<RetiredBeat> beats_;
};

}  // namespace ropsim
