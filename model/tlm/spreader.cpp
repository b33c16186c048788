#include "ropsim/tlm/spreader.h"

namespace ropsim::sc {
namespace {

/// The blender's data path serves as a second depth test, so nothing may need a colour.
bool allows_double_rate(const PipeState& state) {
  return !state.is_resolve() && state.target_mask() == 1 && !state.color.accesses() &&
         !state.alpha_test.kills() && !state.shader_kills && !state.shader_depth;
}

bool has_twin_targets(const PipeState& state) {
  for (uint32_t n = 1; n < kMaxColorOutputs; ++n) {
    for (uint32_t other = 0; other < n && state.target(n).accesses(); ++other) {
      if (state.target(other).layout.base == state.target(n).layout.base) return true;
    }
  }
  return false;
}

/// A store fills a word of its target. A blend has only the lanes for one word of its source.
uint32_t pixels_per_beat(const ColorState& color) {
  if (!color.accesses()) return 4;
  return color.blend ? pixels_per_word(color.precision)
                     : std::min(4U, kWordBytes / color.layout.pixel_bytes);
}

void plan_words(Work& work) {
  const PipeState& state = work.state;
  for (uint32_t n = 0; n < kMaxColorOutputs; ++n) {
    const ColorState& color = state.target(n);
    work.beat_pixels[n] = pixels_per_beat(color);
    if (color.accesses() && !state.is_resolve())
      work.color_words[n] = work.beat_pixels[n] / pixels_per_word(color.precision);
  }
  if (state.alpha_test.kills()) work.alpha_words = 4 / pixels_per_word(state.alpha_test.precision);
}

/// The first pixel of the word that holds the lowest of `pixels`.
uint32_t first_of_word(uint32_t pixels, uint32_t word_pixels) {
  return std::countr_zero(pixels) & (4 - word_pixels);
}

uint8_t in_first_word(uint32_t pixels, uint32_t word_pixels) {
  return pixels & ((1U << word_pixels) - 1) << first_of_word(pixels, word_pixels);
}

uint8_t all_but(uint8_t pixels) { return ~pixels & 15; }

}  // namespace

void plan_beats(Work& work, const Config& config) {
  const PipeState& state = work.state;
  const uint32_t samples = state.resolve == ResolveMode::kFirstSample ? 1 : state.samples;
  work.targets = state.is_resolve() ? 0b11 : state.target_mask();
  if (work.joins()) plan_words(work);
  uint32_t words = 0;
  for (uint32_t targets = state.target_mask(); targets != 0; targets &= targets - 1)
    words += 4 / work.beat_pixels[std::countr_zero(targets)];
  work.most_beats =
      state.is_resolve() ? (samples + 1) * words : samples * words + (state.dual_source ? 1 : 0);
  work.spreads = work.most_beats > 1 || work.targets != 1 || state.quad_samples > 1 ||
                 (work.joins() && (state.color.accesses() || state.alpha_test.kills()));
  work.lanes = std::min(config.samples_per_cycle, samples);
  work.is_double_rate = config.double_rate_depth && work.lanes == 1 && allows_double_rate(state);
  if (work.is_double_rate) work.lanes = 2;
  work.has_twin_targets = has_twin_targets(state);
}

Seq Spreader::spread(const Work& work, const QuadBatch& batch, size_t index, Seq first,
                     Cycle offered) {
  end_ = first;
  if (work.state.is_resolve()) {
    spread_resolve(work, batch.headers[index].mask);
  } else {
    if (work.state.dual_source) add({.is_silent = true}, 0, 0);
    spread_samples(work, batch, index);
  }
  return finish(work, batch.headers[index], first, offered);
}

Seq Spreader::spread(const Work& work, const WholeQuad& quad, Seq first, Cycle offered) {
  end_ = first;
  work.state.is_resolve() ? spread_resolve(work, quad.header.mask) : spread_words(work, quad);
  return finish(work, quad.header, first, offered);
}

/// Gives the beats from `first` on what they have in common, and returns their end.
inline Seq Spreader::finish(const Work& work, QuadHeader header, Seq first, Cycle offered) {
  const Seq end = end_;
  const uint64_t mask = window_.offered.mask();
  Beat* const beats = window_.beats.data();
  QuadHeader* const headers = window_.headers.data();
  Cycle* const offers = window_.offered.data();
  for (Seq place = first; place < end; ++place) {
    headers[place & mask] = header;
    offers[place & mask] = offered;
  }
  beats[first & mask].continues = false;
  beats[(end - 1) & mask].is_followed = false;
  for (Seq place = first; place < end && work.is_double_rate; ++place)
    beats[place & mask].shares_clock = std::exchange(has_open_clock_, !has_open_clock_);
  return end;
}

void Spreader::spread_samples(const Work& work, const QuadBatch& batch, size_t index) {
  const PipeState& state = work.state;
  const uint64_t mask = window_.offered.mask();
  Word* const colors = window_.colors.data();
  Word* const depths = window_.depths.data();
  const uint32_t all_targets = work.targets, lanes = work.lanes;
  const Seq first = end_;
  SampleCoverage left = state.coverage_of(batch, index);
  uint32_t lane = 0;
  // A quad with no sample left still passes through, as an empty sample 0.
  do {
    const uint32_t sample = left != 0 ? std::countr_zero(left) / 4 : 0;
    const Word depth = batch.depths_of(state.is_clear ? 0 : sample)[index];
    for (uint32_t targets = all_targets; targets != 0; targets &= targets - 1) {
      const auto target = static_cast<uint8_t>(std::countr_zero(targets));
      const bool leads = targets == all_targets;
      const Seq place = add({.target = target, .inherits = !leads, .shares_clock = lane != 0},
                            sample, leads ? left >> 4 * sample & 15 : 0);
      colors[place & mask] = batch.colors_of(target)[index];
      depths[place & mask] = depth;
    }
    lane = lane + 1 == lanes ? 0 : lane + 1;
    left &= ~(15U << 4 * sample);
  } while (left != 0);
  const auto give_all = [&](Ring<Word>& ring, const Word& word) {
    for (Seq place = first; place < end_; ++place) ring[place] = word;
  };
  if (state.alpha_test.kills()) give_all(window_.alpha_colors, batch.colors[index]);
  if (state.dual_source) give_all(window_.second_colors, batch.colors_of(1)[index]);
}

void Spreader::spread_words(const Work& work, const WholeQuad& quad) {
  const PipeState& state = work.state;
  const bool tests_alpha = state.alpha_test.kills();
  SampleCoverage left =
      (state.is_clear ? cover_samples(quad.header.mask, kMaxSamples) : quad.coverage) &
      state.enabled_samples;
  uint32_t lane = 0;
  do {
    const uint32_t sample = left != 0 ? std::countr_zero(left) / 4 : 0;
    const uint8_t covered = left >> 4 * sample & 15;
    const Seq leader = end_;
    for (uint32_t targets = work.targets; targets != 0; targets &= targets - 1) {
      const auto target = static_cast<uint8_t>(std::countr_zero(targets));
      const uint32_t beat_pixels = work.beat_pixels[target], words = work.color_words[target];
      uint32_t pixels = covered;
      do {
        const uint8_t own = in_first_word(pixels, beat_pixels);
        const bool leads = end_ == leader;
        const Seq place = add({.target = target,
                               .inherits = !leads,
                               .shares_clock = lane != 0,
                               .left_out = all_but(own)},
                              sample, leads ? covered : 0);
        const uint32_t first_word = first_of_word(pixels, beat_pixels) / beat_pixels * words;
        for (uint32_t word = 0; word < words; ++word)
          window_.color_word(word)[place] = quad.colors[target][first_word + word];
        pixels ^= own;
      } while (pixels != 0);
    }
    window_.depths[leader] = quad.depths[state.is_clear ? 0 : sample];
    for (uint32_t word = 0; tests_alpha && word < work.alpha_words; ++word)
      window_.alpha_word(word)[leader] = quad.colors[0][word];
    lane = lane + 1 == work.lanes ? 0 : lane + 1;
    left &= ~(15U << 4 * sample);
  } while (left != 0);
}

void Spreader::spread_resolve(const Work& work, uint8_t mask) {
  const uint32_t samples = work.state.resolve == ResolveMode::kMean ? work.state.samples : 1;
  while (mask != 0) {
    const uint8_t own = in_first_word(mask, work.beat_pixels[1]);
    for (uint32_t sample = 0; sample < samples; ++sample)
      add({.shares_clock = sample % work.lanes != 0, .is_silent = true}, sample, own);
    add({.target = 1, .left_out = all_but(own)}, 0, own);
    mask ^= own;
  }
}

/// As a beat in the middle of its quad.
inline Seq Spreader::add(Beat beat, uint32_t sample, uint8_t live) {
  beat.continues = beat.is_followed = true;
  const Seq place = end_++;
  const uint64_t at = place & window_.offered.mask();
  uint8_t* const samples = window_.samples.data();
  uint8_t* const lives = window_.live.data();
  window_.beats.data()[at] = beat;
  samples[at] = sample;
  lives[at] = live;
  return place;
}

}  // namespace ropsim::sc
