#include "ropsim/tlm/blend_stage.h"

namespace ropsim::sc {

BlendStage::BlendStage(const sc_core::sc_module_name& name, const Config& config,
                       QuadWindow& window, Stage& input)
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
      input_(input) {}

SurfaceUse BlendStage::use_of(const PipeState& state) const {
  const ColorState& color = state.color;
  const BlendConfig& rates = config_.blend;
  const uint32_t blend_cycles = color.precision == Precision::kUnorm8    ? rates.unorm8_cycles
                                : color.precision == Precision::kUnorm16 ? rates.unorm16_cycles
                                                                         : rates.float16_cycles;
  return {color.layout, color.reads, color.accesses(), color.blend ? blend_cycles : 1, 1};
}

void BlendStage::execute(Work& work, const QuadRun& run, uint64_t* strobes) {
  const ColorState& state = work.state.color;
  work.ops->write_color(run);
  const uint64_t whole_quad = color_strobes(state, 0xF);
  for (size_t i = 0; i < run.size; ++i) {
    strobes[i] = run.live[i] == 0xF ? whole_quad : color_strobes(state, run.live[i]);
  }
}

void BlendStage::on_issue(Span& span, Seq first, Seq end) {
  Work& work = *span.work;
  const uint64_t mask = window_.offered.mask();
  const Cycle* issues = window_.color_issue.cycles.data();
  const uint32_t latency = issue_to_finish();
  Cycle idle_from = ledger_.end();
  for (Seq quad = first; quad < end; ++quad) {
    const Cycle retired = issues[quad & mask] + latency;
    if (retired != idle_from) [[unlikely]] {
      ledger_.add(Counter::kCyclesBusy, idle_from - ledger_.end());
      explain_gap(quad, retired - idle_from);
      const QuadHeader& header = window_.headers[quad];
      if (work.heat != nullptr)
        work.heat->stall_cycles[work.heat->cell(header.x, header.y)] += retired - idle_from;
    }
    idle_from = retired + 1;
  }
  ledger_.add(Counter::kCyclesBusy, idle_from - ledger_.end());
  for (Seq quad = first; window_.observer != nullptr && quad < end; ++quad) {
    RetiredQuad& record = window_.records[quad];
    record.passed = window_.live[quad];
    record.cycle = issues[quad & mask] + latency;
    window_.observer->retired(record);
  }
  work.end = std::max(work.end, ledger_.end());
  if (first == span.first) {
    span.first_retired = window_.color_issue.cycles[first] + issue_to_finish();
    freed_context_ = true;
  }
}

void BlendStage::advance() {
  CachedStage::advance();
  if (std::exchange(freed_context_, false)) input_.wake();
}

/// The idle cycles before a quad are its own latest waits, as far back as they reach. What is left
/// passed before it was offered.
void BlendStage::explain_gap(Seq quad, Cycle gap) {
  struct Part {
    Counter cause;
    Cycle cycles;
  };
  std::array<Part, 30> parts;
  size_t count = 0;
  const auto take = [&](Counter cause, Cycle cycles) {
    cycles = std::min(cycles, gap);
    if (cycles != 0) parts[count++] = {cause, cycles};
    gap -= cycles;
  };
  for (const Step* step : {&window_.color_issue, &window_.color_lookup, &window_.depth_issue,
                           &window_.depth_lookup, &window_.accept}) {
    const Wait& wait = step->waits[quad];
    if (wait.quad != quad) continue;
    take(Counter::kCyclesBusy, wait.for_room);
    take(Counter::kCyclesHazard, wait.hazard);
    take(Counter::kCyclesMemoryBackpressure, wait.backpressure);
    take(Counter::kCyclesCacheMiss, wait.miss);
    take(Counter::kCyclesDrain, wait.drain);
    take(Counter::kCyclesBusy, wait.resting);
    if (gap == 0) break;
  }
  ledger_.add(Counter::kCyclesStarved, gap);
  while (count-- != 0) ledger_.add(parts[count].cause, parts[count].cycles);
}

}  // namespace ropsim::sc
