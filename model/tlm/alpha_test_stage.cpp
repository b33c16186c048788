#include "ropsim/tlm/alpha_test_stage.h"

namespace ropsim::sc {

AlphaTestStage::AlphaTestStage(const sc_core::sc_module_name& name, const Config& config,
                               BeatWindow& window)
    : Stage(name), config_(config), window_(window) {
  ends_ = {&window.accept, &window.accept, config.alpha_test.latency_cycles + 1};
  neighbours_.next_entry = &window.depth_lookup;
}

void AlphaTestStage::restart() {
  test_cursor_.rewind();
  accept_cursor_.rewind();
}

/// A quad leaves the input with its first beat. A register holds it while the others follow.
Cycle AlphaTestStage::input_free_from() const {
  Seq first = accepted_ - 1;
  while (window_.beats[first].continues) --first;
  return window_.accept.cycles[first] + 1;
}

void AlphaTestStage::advance() {
  const Seq first = accepted_;
  const Seq limit =
      std::min(arrived(), released() + Seq{config_.stage_queue_quads} * window_.most_lanes);
  // Testing can wait until a beat is needed, which makes for longer runs.
  if (tested_ < limit) test_arrivals();
  while (accepted_ < limit) {
    Seq end = limit;
    const Span& span = accept_cursor_.find(accepted_, end);
    const uint32_t next_queue_beats = config_.stage_queue_quads * span.work->lanes;
    end = std::min(end, released() + next_queue_beats);
    if (end <= accepted_) break;
    Cycle context_free_from = 0;
    if (span.first == accepted_ && !open(span, context_free_from)) break;
    accept(end, next_queue_beats, context_free_from);
    accepted_ = end;
  }
  if (accepted_ == first) return;
  send_back(accepted_);
  send_on(accepted_, tested_);
}

void AlphaTestStage::accept(Seq end, uint32_t next_queue_beats, Cycle context_free_from) {
  const uint64_t mask = window_.offered.mask();
  const Cycle* offers = window_.offered.data();
  const Cycle* next_entries = neighbours_.next_entry->cycles.data();
  Cycle* accepts = window_.accept.cycles.data();
  const Beat* roles = window_.beats.data();
  const uint32_t cycles_per_beat = config_.alpha_test.cycles_per_quad;
  Cycle free_from = next_beat_from_, rested_from = rested_from_, sum = 0, input_wait = 0;
  uint32_t further_beats = 0;
  for (Seq beat = accepted_; beat < end; ++beat) {
    const Beat role = roles[beat & mask];
    if (role.shares_clock) rested_from = --free_from;
    const Cycle offered = std::max(offers[beat & mask], free_from);
    const Cycle has_context = std::max(offered, context_free_from);
    const Cycle cycle =
        std::max({has_context, rested_from, next_entries[(beat - next_queue_beats) & mask] + 1});
    if (cycle != offered) [[unlikely]] {
      window_.accept.waits[beat] = {.quad = beat,
                                    .drain = static_cast<uint32_t>(has_context - offered),
                                    .for_room = static_cast<uint32_t>(cycle - has_context)};
    }
    further_beats += role.continues ? 1 : 0;
    input_wait += role.continues ? 0 : cycle - offers[beat & mask];
    sum += accepts[beat & mask] = cycle;
    free_from = cycle + 1;
    rested_from = cycle + cycles_per_beat;
  }
  next_beat_from_ = free_from;
  rested_from_ = rested_from;
  window_.accept.sum += sum;
  window_.quads_accepted += end - accepted_ - further_beats;
  window_.input_wait += input_wait;
}

void AlphaTestStage::test_arrivals() {
  while (tested_ < arrived()) {
    Seq end = arrived();
    Work& work = *test_cursor_.find(tested_, end).work;
    const QuadRun run = window_.run(tested_, end - tested_);
    work.spreads ? test_beats(work, run) : test_quads(work, run);
    if (window_.observer != nullptr) record(work, run);
    tested_ += run.size;
  }
}

void AlphaTestStage::test_quads(Work& work, const QuadRun& run) {
  const uint32_t covered = count_live(run);
  const bool tests = work.state.alpha_test.kills();
  if (tests) work.ops->alpha_test(run);
  work.tally.quads += run.size;
  work.tally.covered += covered;
  work.tally.alpha_passed += tests ? count_live(run) : covered;
}

void AlphaTestStage::test_beats(Work& work, QuadRun run) {
  work.tally.samples += count_live(run);
  run.colors = &window_.alpha_colors[tested_];
  work.alpha_words == 1 ? work.ops->alpha_test(run) : test_words(work, run);
  const Beat* const beats = &window_.beats[tested_];
  PixelCounter passed_pixels = passed_pixels_;
  uint32_t passed = 0, quads = 0, covered = 0;
  for (size_t i = 0; i < run.size; ++i) {
    passed += passed_pixels.add(beats[i], run.live[i]);
    quads += beats[i].continues ? 0 : 1;
    covered += count_pixels(beats[i].continues ? 0 : run.headers[i].mask);
  }
  passed_pixels_ = passed_pixels;
  work.tally.alpha_passed += passed;
  work.tally.quads += quads;
  work.tally.covered += covered;
}

/// A kernel takes one word of colours a quad, so a joined quad goes through it once for each.
void AlphaTestStage::test_words(const Work& work, QuadRun run) {
  std::array<uint8_t, 64> live;
  for (size_t done = 0; done < run.size; done += live.size()) {
    QuadRun some = window_.run(tested_ + done, std::min(run.size - done, live.size()));
    uint8_t* const all = std::exchange(some.live, live.data());
    for (uint32_t word = 0; word < work.alpha_words; ++word) {
      const uint8_t pixels =
          pixels_of_word(work.state.alpha_test.precision, word, work.alpha_words);
      for (size_t i = 0; i < some.size; ++i) live[i] = all[i] & pixels;
      some.colors = &window_.alpha_word(word)[tested_ + done];
      work.ops->alpha_test(some);
      for (size_t i = 0; i < some.size; ++i) all[i] = (all[i] & ~pixels) | live[i];
    }
  }
}

void AlphaTestStage::record(const Work& work, const QuadRun& run) {
  for (size_t i = 0; i < run.size; ++i) {
    const Beat beat = window_.beats[tested_ + i];
    RetiredQuad& record = window_.records[tested_ + i] = {};
    record.x = run.headers[i].x;
    record.y = run.headers[i].y;
    record.alpha_passed =
        beat.inherits ? window_.records[tested_ + i - 1].alpha_passed : run.live[i];
    record.sample = work.spreads ? run.samples[i] : 0;
    record.target = beat.target;
  }
}

/// Returns false if it is not yet known when the span's context comes free.
bool AlphaTestStage::open(const Span& span, Cycle& context_free_from) {
  // A context is given up when the first quad of the one after it retires.
  const size_t others = config_.state_contexts - 1;
  if (accept_cursor_.index() >= others) {
    const Cycle retired = window_.spans[accept_cursor_.index() - others].first_retired;
    if (retired == 0) return false;
    context_free_from = retired + 1;
  }
  constexpr Cycle kDecodeCycles = 1;
  next_beat_from_ = std::max(next_beat_from_, span.writes.done(input_free_from()) + kDecodeCycles);
  return true;
}

}  // namespace ropsim::sc
