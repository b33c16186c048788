#pragma once

#include "ropsim/tlm/cached_stage.h"

namespace ropsim::sc {

/// The depth bounds, stencil and depth tests, with the depth cache.
class DepthStencilStage final : public CachedStage {
 public:
  DepthStencilStage(const sc_core::sc_module_name& name, const Config& config, BeatWindow& window)
      : CachedStage(name, config, window,
                    {config.depth_cache,
                     config.depth.latency_cycles,
                     window.accept,
                     config.alpha_test.latency_cycles + 1,
                     window.depth_lookup,
                     window.depth_issue,
                     &window.color_lookup,
                     {Counter::kDepthCacheHits, Counter::kDepthCacheMisses,
                      Counter::kDepthReadBytes, Counter::kDepthWriteBytes}}) {}

 private:
  SurfaceUse use_of(const PipeState& state) const override {
    const DepthStencilState& depth = state.depth;
    const uint32_t cycles = config_.depth.cycles_per_quad;
    return {depth.layout, depth.reads, depth.depth_write || depth.stencil, cycles, cycles};
  }

  void execute(Work& work, const QuadRun& run, uint64_t* strobes) override {
    std::array<DepthOutcome, kLongestRun> outcomes;
    work.ops->depth_stencil(run, outcomes.data());
    for (size_t i = 0; i < run.size; ++i) strobes[i] = outcomes[i].strobes;
    if (work.spreads) return tally_beats(work.tally, run, outcomes.data());
    uint32_t stencil_passed = 0;
    for (size_t i = 0; i < run.size; ++i)
      stencil_passed += count_pixels(outcomes[i].stencil_passed);
    work.tally.stencil_passed += stencil_passed;
    work.tally.passed += count_live(run);
  }

  /// Also hands each sample's result on to the beats of its further words and targets.
  void tally_beats(QuadTally& tally, const QuadRun& run, const DepthOutcome* outcomes) {
    tally.samples_passed += count_live(run);
    const Beat* const beats = &window_.beats[executed()];
    uint8_t* const live = run.live;
    uint8_t leader = leader_;
    PixelCounter stencil_pixels = stencil_pixels_, passed_pixels = passed_pixels_;
    uint32_t stencil_passed = 0, passed = 0;
    for (size_t i = 0, size = run.size; i < size; ++i) {
      const Beat beat = beats[i];
      leader = beat.inherits ? leader : live[i];
      live[i] = leader & ~beat.left_out;
      stencil_passed += stencil_pixels.add(beat, outcomes[i].stencil_passed);
      passed += passed_pixels.add(beat, leader);
    }
    leader_ = leader;
    stencil_pixels_ = stencil_pixels;
    passed_pixels_ = passed_pixels;
    tally.stencil_passed += stencil_passed;
    tally.passed += passed;
  }

  WordWrite& write_in(RetiredQuad& record) const override { return record.depth; }
  void on_issue(Span& /*span*/, Seq /*first*/, Seq /*end*/) override {}

  PixelCounter stencil_pixels_, passed_pixels_;
  uint8_t leader_ = 0;  // The pixels that passed in the sample that was tested last.
};

}  // namespace ropsim::sc
