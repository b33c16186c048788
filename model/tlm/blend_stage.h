#pragma once

#include "ropsim/tlm/cached_stage.h"
#include "ropsim/tlm/cycle_ledger.h"

namespace ropsim::sc {

/// The blender, with the colour cache. Quads retire from it, so it also gives each cycle its cause.
class BlendStage final : public CachedStage {
 public:
  /// `input` is woken when a state context comes free.
  BlendStage(const sc_core::sc_module_name& name, const Config& config, QuadWindow& window,
             Stage& input);

  CycleLedger& ledger() { return ledger_; }

 private:
  SurfaceUse use_of(const PipeState& state) const override;
  void execute(Work& work, const QuadRun& run, uint64_t* strobes) override;
  WordWrite& write_in(RetiredQuad& record) const override { return record.color; }
  void on_issue(Span& span, Seq first, Seq end) override;
  void advance() override;
  void explain_gap(Seq quad, Cycle gap);

  Stage& input_;
  bool freed_context_ = false;
  CycleLedger ledger_;
};

}  // namespace ropsim::sc
