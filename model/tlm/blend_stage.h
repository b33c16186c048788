#pragma once

#include "ropsim/tlm/cached_stage.h"
#include "ropsim/tlm/cycle_ledger.h"

namespace ropsim {
class PartReporter;
}

namespace ropsim::sc {

/// The blender, with the colour cache. Beats retire from it, so it also gives each cycle its cause.
class BlendStage final : public CachedStage {
 public:
  /// `input` is woken when a state context comes free.
  BlendStage(const sc_core::sc_module_name& name, const Config& config, BeatWindow& window,
             Stage& input);
  ~BlendStage() override;

  /// Of a flushed pipe. The sums of the cycles of two steps differ by the time between them.
  struct Totals {
    uint64_t quads = 0, beats = 0;
    Cycle input_wait = 0;
    Cycle accepts = 0, depth_lookups = 0, depth_issues = 0, color_lookups = 0, color_issues = 0;
  };

  CycleLedger& ledger() { return ledger_; }
  const CycleLedger& ledger() const { return ledger_; }
  const Totals& totals() const;

 private:
  SurfaceUse use_of(const PipeState& state) const override;
  void execute(Work& work, const QuadRun& run, uint64_t* strobes) override;
  WordWrite& write_in(RetiredQuad& record) const override { return record.color; }
  void on_issue(Span& span, Seq first, Seq end) override;
  void advance() override;
  void write_target(const Work& work, uint32_t target, QuadRun run, Seq first);
  void report(const Work& work, Seq first, Seq end);
  void resolve(const Work& work, const QuadRun& run, uint64_t* strobes);
  void explain_gap(Seq beat, Cycle gap);

  Stage& input_;
  bool freed_context_ = false;
  CycleLedger ledger_;
  mutable Totals totals_;
  std::vector<std::pair<Counter, Cycle>> gap_parts_;
  std::array<std::array<uint8_t, 4 * kWordBytes>, kMaxSamples> resolved_samples_{};  // A quad each.
  std::unique_ptr<PartReporter> parts_;
};

}  // namespace ropsim::sc
