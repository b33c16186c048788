#include "ropsim/blocks/part_reporter.h"

#include <algorithm>
#include <bit>

namespace ropsim {
namespace {

/// Takes out the bytes of `pixels`, which lie in the word that was written.
void withhold(WordWrite& write, const SurfaceLayout& layout, const RetiredQuad& quad,
              uint32_t pixels) {
  const uint32_t first = layout.quad_address(quad.x, quad.y, quad.sample);
  for (; pixels != 0; pixels &= pixels - 1) {
    const uint32_t start = (first + std::countr_zero(pixels) * layout.pixel_bytes) % kWordBytes;
    write.strobes &= ~(((1U << layout.pixel_bytes) - 1) << start);
  }
}

}  // namespace

void PartReporter::report(const PipeState& state, uint32_t part_pixels, uint8_t mask,
                          QuadObserver& observer) {
  for (uint32_t first = 0; first < 4 && !beats_.empty(); first += part_pixels) {
    const uint32_t part = mask & ((1U << part_pixels) - 1) << first;
    if (part == 0) continue;
    const bool is_first_part = mask % (1U << first) == 0;
    bool has_beats = false;
    for (const RetiredBeat& beat : beats_) {
      if ((beat.covered & mask) != 0 ? (beat.covered & part) == 0 : !is_first_part) continue;
      observer.retired(share_of(state, beat, mask & ~part));
      has_beats = true;
    }
    if (has_beats) continue;
    // A part that has lost every sample still retires, though it needed no beat of its own.
    RetiredQuad empty;
    empty.x = beats_.back().result.x;
    empty.y = beats_.back().result.y;
    empty.cycle = beats_.back().result.cycle;
    for (uint32_t targets = state.target_mask(); targets != 0; targets &= targets - 1) {
      empty.target = std::countr_zero(targets);
      observer.retired(empty);
    }
  }
  beats_.clear();
}

RetiredQuad PartReporter::share_of(const PipeState& state, const RetiredBeat& beat,
                                   uint8_t others) const {
  RetiredQuad share = beat.result;
  // The sample's first beat made the depth write of every part.
  const RetiredQuad& tested = std::ranges::find_if(beats_, [&](const RetiredBeat& other) {
                                return other.result.sample == share.sample;
                              })->result;
  if (tested.target == share.target) {
    share.depth = tested.depth;
    withhold(share.depth, state.depth.layout, share, others);
    if (&tested != &beat.result) share.depth.strobes |= beat.result.depth.strobes;
  }
  withhold(share.color, state.target(share.target).layout, share, beat.covered & others);
  share.alpha_passed &= ~others;
  share.passed &= ~others;
  return share;
}

}  // namespace ropsim
