#pragma once

#include <any>
#include <cstdint>
#include <memory>
#include <span>
#include <vector>

#include "ropsim/core/counters.h"
#include "ropsim/core/quad.h"
#include "ropsim/core/registers.h"
#include "ropsim/core/results.h"

namespace ropsim {

/// A write to one aligned word of memory. Bit i of `strobes` says that byte i was written.
struct WordWrite {
  Word data{};
  uint16_t strobes = 0;
};

/// What a unit did with one sample of a quad, for one render target. The depth write goes
/// with a sample's first target. A resolve reports only its write, as sample 0 of target 1.
struct RetiredQuad {
  uint16_t x = 0;
  uint16_t y = 0;
  uint8_t alpha_passed = 0;
  uint8_t passed = 0;  ///< Every test.
  WordWrite depth;
  WordWrite color;
  Cycle cycle = 0;
  uint8_t sample = 0;
  uint8_t target = 0;
};

/// Sees every covered quad. The quads of one pipe retire in order.
class QuadObserver {
 public:
  virtual ~QuadObserver() = default;
  virtual void retired(const RetiredQuad& quad) = 0;
  /// Hierarchical Z dropped this one, from 0, of the covered quads of the present Unit::draw().
  virtual void rejected(uint64_t /*quad*/) {}
};

/// What a driver knows about a draw or clear beyond its registers.
struct WorkLabel {
  uint64_t call = 0;
  HeatMap* heat = nullptr;         ///< Takes stall cycles. It lives until the next flush.
  bool in_query = false;           ///< An occlusion query is open.
  Diagnostics* remarks = nullptr;  ///< Takes FrameResult::remarks, during Unit::begin().
};

/// The hardware as a driver sees it: registers, a quad input and memory. The golden model, the
/// SystemC model and the Verilog each implement it.
class Unit {
 public:
  virtual ~Unit() = default;

  /// For the registers that hold state, apart from BEGIN. It takes effect with the next begin().
  virtual void write_register(Reg reg, uint32_t value) = 0;
  /// Writes BEGIN, which opens a draw, a clear or a resolve.
  virtual void begin(uint32_t value, const WorkLabel& label) = 0;
  /// Takes the whole stream. The quads may still be in flight on return.
  virtual void draw(QuadStream& quads) = 0;
  /// Finishes all work and empties the caches. Returns the counters of each begin() since the last
  /// flush, and then those of the flush itself.
  virtual std::vector<Counters> flush() = 0;

  // The rest take no time, and need a flushed unit.

  /// Status is combined over the pipes; anything else is read from the first.
  virtual uint32_t read_register(Reg reg) = 0;
  virtual void read_memory(uint32_t address, std::span<uint8_t> bytes) = 0;
  virtual void write_memory(uint32_t address, std::span<const uint8_t> bytes) = 0;
  /// Says that the range was just written with a clear value, so that fills need not read it.
  virtual void mark_cleared(uint32_t address, uint32_t bytes) = 0;
  /// Totals since the unit was made.
  virtual std::vector<Statistic> statistics() { return {}; }

  /// Whether a wide quad that writes no colour may come whole, with QuadBatch::uncut_parts.
  virtual bool takes_uncut_quads() const { return false; }

  // With these a seek gives a frame the cycles that it has in a whole run.

  /// A second unit that learns the same about surfaces from the frames that this one is not shown.
  /// Null if there is nothing to learn.
  virtual std::unique_ptr<Unit> make_learner() { return nullptr; }
  /// What hierarchical Z, fast clears and the codecs know of the surfaces in memory.
  virtual std::any knowledge() { return {}; }
  /// Takes that over from a unit whose memory this one has just been given.
  virtual void adopt_knowledge(const std::any& /*knowledge*/) {}
  /// As write_register(), but in no time if the unit can.
  virtual void preset_register(Reg reg, uint32_t value) { write_register(reg, value); }

  void observe(QuadObserver* observer) { observer_ = observer; }

 protected:
  QuadObserver* observer() const { return observer_; }

 private:
  QuadObserver* observer_ = nullptr;
};

}  // namespace ropsim
