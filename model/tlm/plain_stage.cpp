#include "ropsim/tlm/plain_stage.h"

namespace ropsim::sc {

std::vector<StageMaker>& further_stages() {
  static std::vector<StageMaker> makers;
  return makers;
}

PlainStage::PlainStage(const sc_core::sc_module_name& name, const Config& config,
                       BeatWindow& window, uint32_t latency_cycles)
    : Stage(name), queue_beats_(config.stage_queue_quads), window_(window) {
  Step& step = window.further_steps.emplace_back(window.size);
  ends_ = {&step, &step, std::max(latency_cycles, 1U)};
}

void PlainStage::advance() {
  const Seq first = entered_;
  while (entered_ < arrived()) {
    Seq end = arrived();
    const Work& work = *cursor_.find(entered_, end).work;
    end = std::min(end, released() + Seq{queue_beats_} * work.lanes);
    if (end <= entered_) break;
    for (; entered_ < end; ++entered_) enter(work, entered_);
  }
  if (entered_ == first) return;
  send_on(entered_, tested());
  send_back(entered_);
}

void PlainStage::enter(const Work& work, Seq beat) {
  Step& step = *ends_.entry;
  const bool shares_clock = window_.beats[beat].shares_clock;
  const Cycle turn = std::max(neighbours_.source->cycles[beat] + neighbours_.source_delay,
                              step.cycles[beat - 1] + (shares_clock ? 0 : 1));
  const Cycle rested = shares_clock ? turn : std::max(turn, rested_from_);
  const Cycle room_from = neighbours_.next_entry->cycles[beat - Seq{queue_beats_} * work.lanes] + 1;
  const Cycle cycle = std::max(rested, room_from);
  step.cycles[beat] = cycle;
  step.sum += cycle;
  step.waits[beat] = {.quad = beat,
                      .resting = static_cast<uint32_t>(rested - turn),
                      .for_room = static_cast<uint32_t>(cycle - rested)};
  rested_from_ = std::max(rested_from_, cycle + cycles_for(work, beat));
}

}  // namespace ropsim::sc
