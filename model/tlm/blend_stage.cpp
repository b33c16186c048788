#include "ropsim/tlm/blend_stage.h"

#include <cstring>

#include "ropsim/blocks/part_reporter.h"
#include "ropsim/golden/resolve.h"

namespace ropsim::sc {

BlendStage::BlendStage(const sc_core::sc_module_name& name, const Config& config,
                       BeatWindow& window, Stage& input)
    : CachedStage(name, config, window,
                  {config.color_cache,
                   config.blend.latency_cycles,
                   window.depth_issue,
                   config.depth.latency_cycles + 2,
                   window.color_lookup,
                   window.color_issue,
                   nullptr,
                   {Counter::kColorCacheHits, Counter::kColorCacheMisses, Counter::kColorReadBytes,
                    Counter::kColorWriteBytes}}),
      input_(input),
      parts_(std::make_unique<PartReporter>()) {}

BlendStage::~BlendStage() = default;

SurfaceUse BlendStage::use_of(const PipeState& state) const {
  const ColorState& color = state.color;
  const BlendConfig& rates = config_.blend;
  const uint32_t blend_cycles = color.precision == Precision::kUnorm8    ? rates.unorm8_cycles
                                : color.precision == Precision::kUnorm16 ? rates.unorm16_cycles
                                                                         : rates.float16_cycles;
  return {color.layout, color.reads, color.accesses(), color.blend ? blend_cycles : 1, 1};
}

void BlendStage::execute(Work& work, const QuadRun& run, uint64_t* strobes) {
  if (work.state.is_resolve()) return resolve(work, run, strobes);
  const Beat* const beats = &window_.beats[executed()];
  const size_t size = run.size;
  if (std::has_single_bit(work.targets)) {
    const uint32_t target = std::countr_zero(work.targets);
    const ColorState& color = work.state.target(target);
    for (size_t i = 0; i < size; ++i) strobes[i] = color_strobes(color, run.live[i]);
    return write_target(work, target, run, executed());
  }
  for (size_t i = 0; i < size; ++i)
    strobes[i] = color_strobes(work.state.target(beats[i].target), run.live[i]);
  if (work.has_twin_targets) {
    for (size_t i = 0; i < size; ++i) {
      write_target(work, beats[i].target,
                   {1, run.headers + i, run.colors + i, nullptr, run.live + i, run.stored + i},
                   executed() + i);
    }
  } else {
    std::array<uint8_t, kLongestRun> live;
    QuadRun own = run;
    own.live = live.data();
    for (uint32_t left = work.targets; left != 0; left &= left - 1) {
      const uint32_t target = std::countr_zero(left);
      for (size_t i = 0; i < size; ++i) live[i] = beats[i].target == target ? run.live[i] : 0;
      write_target(work, target, own, executed());
    }
  }
}

/// A kernel takes one word of colours a beat, so beats that bring more go through it once for each.
void BlendStage::write_target(const Work& work, uint32_t target, QuadRun run, Seq first) {
  const uint32_t words = work.color_words[target];
  if (words == 1) return work.ops_of(target).write_color(run);
  std::array<uint8_t, kLongestRun> live;
  const uint8_t* const all = std::exchange(run.live, live.data());
  for (uint32_t word = 0; word < words; ++word) {
    const uint8_t pixels = pixels_of_word(work.state.target(target).precision, word, words);
    for (size_t i = 0; i < run.size; ++i) live[i] = all[i] & pixels;
    run.colors = &window_.color_word(word)[first];
    work.ops_of(target).write_color(run);
  }
}

/// A sample's line may be replaced before the write, so its read beat takes a copy.
void BlendStage::resolve(const Work& work, const QuadRun& run, uint64_t* strobes) {
  const ColorState& destination = work.state.target(1);
  const size_t pixel_bytes = destination.layout.pixel_bytes;
  std::array<const uint8_t*, kMaxSamples> samples;
  for (uint32_t sample = 0; sample < kMaxSamples; ++sample)
    samples[sample] = resolved_samples_[sample].data();
  for (size_t i = 0; i < run.size; ++i) {
    const uint8_t live = run.live[i];
    if (window_.beats[executed() + i].target == 1) {
      resolve_quad(work.state, samples.data(), live, run.stored[i]);
      strobes[i] = color_strobes(destination, live);
    } else {
      const size_t from = first_pixel_offset(destination.layout, live);
      std::memcpy(resolved_samples_[run.samples[i]].data() + from, run.stored[i] + from,
                  std::bit_width(live) * pixel_bytes - from);
      strobes[i] = 0;
    }
  }
}

void BlendStage::on_issue(Span& span, Seq first, Seq end) {
  Work& work = *span.work;
  const uint64_t mask = window_.offered.mask();
  const Cycle* issues = window_.color_issue.cycles.data();
  const uint32_t latency = issue_to_finish();
  Cycle idle_from = ledger_.end();
  for (Seq beat = first; beat < end; ++beat) {
    const Cycle retired = issues[beat & mask] + latency;
    if (retired > idle_from) [[unlikely]] {
      ledger_.add(Counter::kCyclesBusy, idle_from - ledger_.end());
      explain_gap(beat, retired - idle_from);
      const QuadHeader& header = window_.headers[beat];
      if (work.heat != nullptr)
        work.heat->stall_cycles[work.heat->cell(header.x, header.y)] += retired - idle_from;
    }
    idle_from = retired + 1;
  }
  ledger_.add(Counter::kCyclesBusy, idle_from - ledger_.end());
  if (window_.observer != nullptr) report(work, first, end);
  work.end = std::max(work.end, ledger_.end());
  if (first == span.first) {
    span.first_retired = window_.color_issue.cycles[first] + issue_to_finish();
    freed_context_ = true;
  }
}

void BlendStage::report(const Work& work, Seq first, Seq end) {
  for (Seq place = first; place < end; ++place) {
    const Beat beat = window_.beats[place];
    if (beat.is_silent) continue;
    RetiredQuad& record = window_.records[place];
    record.passed = window_.live[place];
    record.cycle = window_.color_issue.cycles[place] + issue_to_finish();
    if (!work.joins()) {
      window_.observer->retired(record);
      continue;
    }
    parts_->add(record, ~beat.left_out & 15);
    if (!beat.is_followed)
      parts_->report(work.state, work.part_pixels, window_.headers[place].mask, *window_.observer);
  }
}

const BlendStage::Totals& BlendStage::totals() const {
  return totals_ = {window_.quads_accepted,   issued() - kFirstSeq,     window_.input_wait,
                    window_.accept.sum,       window_.depth_lookup.sum, window_.depth_issue.sum,
                    window_.color_lookup.sum, window_.color_issue.sum};
}

void BlendStage::advance() {
  CachedStage::advance();
  if (std::exchange(freed_context_, false)) input_.wake();
}

/// The idle cycles before a beat are its own latest waits, as far back as they reach. What is left
/// passed before it was offered.
void BlendStage::explain_gap(Seq beat, Cycle gap) {
  const auto take = [&](Counter cause, Cycle cycles) {
    cycles = std::min(cycles, gap);
    if (cycles != 0) gap_parts_.emplace_back(cause, cycles);
    gap -= cycles;
  };
  for (size_t step = window_.steps.size(); gap != 0 && step-- != 0;) {
    const Wait& wait = window_.steps[step]->waits[beat];
    if (wait.quad != beat) continue;
    take(Counter::kCyclesBusy, wait.for_room);
    take(Counter::kCyclesHazard, wait.hazard);
    take(Counter::kCyclesMemoryBackpressure, wait.backpressure);
    take(Counter::kCyclesCacheMiss, wait.miss);
    take(Counter::kCyclesDrain, wait.drain);
    take(Counter::kCyclesBusy, wait.resting);
  }
  ledger_.add(Counter::kCyclesStarved, gap);
  for (; !gap_parts_.empty(); gap_parts_.pop_back())
    ledger_.add(gap_parts_.back().first, gap_parts_.back().second);
}

}  // namespace ropsim::sc
