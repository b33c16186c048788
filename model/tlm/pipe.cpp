#include "ropsim/tlm/pipe.h"

namespace ropsim::sc {

Pipe::Pipe(const sc_core::sc_module_name& name, const Config& config)
    : sc_module(name),
      window(config),
      alpha_test("alpha_test", config, window),
      depth_stencil("depth_stencil", config, window),
      blend("blend", config, window, alpha_test) {
  window.steps.clear();
  append(alpha_test);
  append_further(StagePlace::kBeforeDepthTest, config);
  append(depth_stencil);
  append_further(StagePlace::kBeforeBlend, config);
  append(blend);
}

void Pipe::append(Stage& stage) {
  if (last_ != nullptr) stage.follow(*last_);
  last_ = &stage;
  window.steps.push_back(stage.ends().entry);
  if (stage.ends().exit != stage.ends().entry) window.steps.push_back(stage.ends().exit);
}

void Pipe::append_further(StagePlace place, const Config& config) {
  for (const StageMaker& maker : further_stages()) {
    std::unique_ptr<PlainStage> stage = maker.place == place ? maker.make(config, window) : nullptr;
    if (stage) append(*further_.emplace_back(std::move(stage)));
  }
}

void Pipe::make_room(size_t beats) {
  if (beats <= window.size) return;
  window.grow(beats);
  depth_stencil.fit_window();
  blend.fit_window();
}

void Pipe::continue_flush() {
  if (flush_.counters == nullptr || flush_.start != kUnknown || blend.issued() != flush_.end)
    return;
  flush_.start = std::max(flush_.writes.done(alpha_test.input_free_from()), blend.ledger().end());
  depth_stencil.begin_flush(flush_.start, *flush_.counters);
  blend.begin_flush(flush_.start, *flush_.counters);
}

Cycle Pipe::flush_end() const {
  if (flush_.start == kUnknown) return kUnknown;
  const Cycle done = std::max(depth_stencil.flushed_from(), blend.flushed_from());
  return done == kUnknown ? kUnknown : done + 1;
}

void Pipe::restart(Cycle cycle) {
  CycleLedger& ledger = blend.ledger();
  ledger.add(Counter::kCyclesStarved, flush_.start - ledger.end());
  ledger.add(Counter::kCyclesDrain, flush_end() - flush_.start);
  ledger.add(Counter::kCyclesStarved, cycle - ledger.end());
  flush_ = {};
  window.spans.clear();
  alpha_test.restart();
  depth_stencil.restart();
  blend.restart();
  for (const auto& stage : further_) stage->restart();
}

}  // namespace ropsim::sc
