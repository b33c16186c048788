#pragma once

#include <memory>
#include <vector>

#include "ropsim/core/unit.h"
#include "ropsim/golden/quad_ops.h"
#include "ropsim/golden/quad_tally.h"
#include "ropsim/memory/storage.h"

namespace ropsim {

enum class GoldenForm : uint8_t { kKernels, kReference };

/// The bit-exact unit with no caches and no time.
class GoldenUnit final : public Unit {
 public:
  explicit GoldenUnit(const Caps& caps, GoldenForm form = GoldenForm::kKernels)
      : caps_(caps), form_(form) {}

  void write_register(Reg reg, uint32_t value) override { registers_.write(reg, value); }
  void begin(uint32_t value, const WorkLabel& label) override;
  void draw(QuadStream& quads) override;
  std::vector<Counters> flush() override;

  uint32_t read_register(Reg reg) override;
  void read_memory(uint32_t address, std::span<uint8_t> bytes) override {
    memory_.read(address, bytes);
  }
  void write_memory(uint32_t address, std::span<const uint8_t> bytes) override {
    memory_.write(address, bytes);
  }
  void mark_cleared(uint32_t /*address*/, uint32_t /*bytes*/) override {}

  /// Of the open draw, clear or resolve.
  const PipeState& state() const { return state_; }
  bool takes_uncut_quads() const override { return true; }

 private:
  struct Survivors;

  void draw_batch(const QuadBatch& batch, QuadTally& tally);
  void draw_samples(const QuadBatch& batch, QuadTally& tally);
  void draw_observed(const QuadBatch& batch, size_t index, QuadTally& tally);
  Survivors draw_observed_sample(const QuadBatch& batch, size_t index, uint8_t sample,
                                 uint8_t live);
  void write_targets(const QuadBatch& batch, uint32_t sample, QuadRun run);
  void resolve(const QuadHeader& quad, QuadTally& tally);
  WordWrite written_word(uint32_t quad_address, uint64_t strobes);

  Caps caps_;
  GoldenForm form_;
  RegisterFile registers_;
  uint32_t violations_ = 0;
  Storage memory_;
  PipeState state_;
  /// By target. The first also has the tests; a further one is null unless it is written.
  std::array<std::unique_ptr<QuadOps>, kMaxColorOutputs> ops_;
  std::vector<Counters> work_;
};

}  // namespace ropsim
