#pragma once

#include <deque>
#include <optional>

#include "ropsim/base/diagnostics.h"
#include "ropsim/golden/golden_unit.h"
#include "tb/own/blender/blender_driver.h"

namespace ropsim::custom {

/// How much of a run the user's unit saw.
struct Tally {
  uint64_t pixels = 0;
  Diagnostics& skipped;  ///< Takes the draws that it was not given, and why.
};

/// The golden model, with a user's unit making the colours of the quads that it retires.
///
/// Memory stays the golden model's own. So the unit always gets the right destination and needs no
/// hazard logic, and pixels can follow each other with no gap whatever its latency.
class CustomUnit final : public Unit, private QuadObserver {
 public:
  CustomUnit(const Design& design, const Config& config, const UnitOptions& options,
             Tally* tally = nullptr);

  void write_register(Reg reg, uint32_t value) override;
  void begin(uint32_t value, const WorkLabel& label) override;
  void draw(QuadStream& quads) override;
  std::vector<Counters> flush() override;

  uint32_t read_register(Reg reg) override { return golden_.read_register(reg); }
  void read_memory(uint32_t at, std::span<uint8_t> bytes) override {
    golden_.read_memory(at, bytes);
  }
  void write_memory(uint32_t at, std::span<const uint8_t> bytes) override {
    golden_.write_memory(at, bytes);
  }
  void mark_cleared(uint32_t /*address*/, uint32_t /*bytes*/) override {}

 private:
  struct PendingQuad {
    RetiredQuad quad;
    uint8_t waiting_pixels;
    Format format;
    uint8_t write_mask;
    uint32_t address;
  };

  /// The stored pixels of one sample of a quad.
  using Destinations = std::array<uint64_t, 4>;

  void draw_quad(const QuadBatch& batch, size_t index);
  void read_destinations(uint32_t sample);
  void retired(const RetiredQuad& quad) override;
  void take_result(uint64_t result, Cycle cycle);
  void retire_finished();

  const Design& design_;
  Tally* tally_;
  GoldenUnit golden_;
  BlenderDriver driver_;
  RegisterFile registers_;
  /// By target, if the unit is given it: the fields that the draw's pixels share.
  std::array<std::optional<Beat>, kMaxColorOutputs> states_;
  std::unique_ptr<QuadBatch> one_quad_ = std::make_unique<QuadBatch>();
  std::array<std::array<Destinations, kMaxColorOutputs>, kMaxSamples> destinations_{};
  std::deque<PendingQuad> pending_;
};

}  // namespace ropsim::custom
