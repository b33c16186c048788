#pragma once

#include <functional>
#include <memory>
#include <span>
#include <vector>

#include "ropsim/config/added_keys.h"
#include "ropsim/core/counters.h"
#include "ropsim/core/results.h"

namespace ropsim {

/// A cache's fill or write-back. It must stay in place until it has finished.
struct LineTransfer {
  uint32_t address = 0;
  std::span<uint8_t> data;
  uint8_t* enables = nullptr;  ///< 0xFF for each byte to write, or null for all.
  bool is_write = false;
  bool is_depth = false;
  Counters* counters = nullptr;  ///< That pay for its traffic.

  /// The bridge's own.
  struct Progress {
    uint32_t pieces_left = 0;
    Cycle done = 0;
    bool is_compressed = false;
    bool is_merging = false;
    bool holds_line = false;
  } progress;
  std::vector<uint8_t> old_data;
};

/// A block between the pipes' ports and the codecs, which all pipes share. The tlm and rtl engines
/// both use it. As it stands, it passes everything on in no time.
///
/// A block finishes each line once, and a write only when memory has it: no flush reaches a block.
class LineBlock {
 public:
  static constexpr Cycle kNever = UINT64_MAX;
  using Handler = std::function<void(LineTransfer&, Cycle)>;

  virtual ~LineBlock() = default;

  /// A line comes from the caches. `now` never decreases.
  virtual void start(LineTransfer& line, Cycle now) { pass_on(line, now); }
  /// A line that was passed on will be done in that cycle, which may lie ahead.
  virtual void answered(LineTransfer& line, Cycle done) { finish(line, done); }

  /// A block that holds lines back says here when it must next act, and step() is called then.
  virtual Cycle next_step() const { return kNever; }
  virtual void step() {}

  /// The host has changed this range of memory, after a flush.
  virtual void forget(uint32_t /*address*/, uint32_t /*bytes*/) {}
  /// Totals since it was made, for the report and stats.json.
  virtual std::vector<Statistic> statistics() const { return {}; }

  void connect(Handler toward_memory, Handler toward_caches) {
    toward_memory_ = std::move(toward_memory);
    toward_caches_ = std::move(toward_caches);
  }

 protected:
  /// `now` is the cycle of the present start() or step().
  void pass_on(LineTransfer& line, Cycle now) { toward_memory_(line, now); }
  /// `done` must be later than the present cycle.
  void finish(LineTransfer& line, Cycle done) { toward_caches_(line, done); }

 private:
  Handler toward_memory_, toward_caches_;
};

/// Returns null if the configuration does not ask for the block.
using LineBlockMaker = std::function<std::unique_ptr<LineBlock>(const Config&)>;

/// The blocks that a unit can have, from the caches toward memory. Add to it before making a unit.
std::vector<LineBlockMaker>& line_blocks();

/// Unless the key is 0, a unit then has a Block, which is made from the key's value.
template <typename Block>
void add_line_block(AddedKey key) {
  line_blocks().emplace_back([key](const Config& config) {
    return key.value_in(config) != 0 ? std::make_unique<Block>(key.value_in(config)) : nullptr;
  });
}

}  // namespace ropsim
