#pragma once

#include <optional>

#include "ropsim/memory/dram_controller.h"
#include "ropsim/memory/line_path.h"
#include "ropsim/memory/simple_memory.h"
#include "ropsim/memory/storage.h"

namespace ropsim::rtl {

/// What the pipes' ports share: the way to memory, and memory itself.
class SharedMemory final : private LineBridge::Link {
 public:
  struct Line : LineTransfer {
    Cycle due = LineBridge::kNever;
  };

  struct Contents {
    Storage storage;
    LineTags tags;
  };

  explicit SharedMemory(const Config& config) : config_(config) { abandon(); }

  /// Does what falls in cycle `now`, ahead of its requests. A second call does nothing.
  void advance(Cycle now);
  void start(Line& line, Cycle now) { lines_->start(line, now); }
  /// Forgets every transfer under way, and what time it is.
  void abandon();
  /// Whether it has an answer on its way to any pipe, or a request that waits its turn in DRAM.
  bool is_at_work(Cycle now) const { return now < last_answer_ || (dram_ && dram_->next_event()); }
  /// If so, a write's data is in `storage` before its answer. If not, the port puts it there.
  bool stores_writes() const { return lines_->handles_data(); }
  void store(uint32_t address, std::span<const uint8_t> bytes, const uint8_t* enables);
  void written_by_host(uint32_t address, uint32_t bytes) {
    lines_->written_by_host(address, bytes);
  }

  Contents save() const { return {storage, tags}; }
  void restore(const Contents& contents);
  std::vector<Statistic> statistics() const;

  Storage storage;
  LineTags tags;

 private:
  void send(const LineBridge::Access& access) override;
  bool copy(uint32_t address, std::span<uint8_t> bytes, bool is_write) override;
  void finished(LineTransfer& line, Cycle done) override;
  void answer(LineTransfer& line, Cycle done);

  const Config& config_;
  std::optional<LinePath> lines_;
  std::optional<SimpleMemory> timing_;
  std::optional<DramController> dram_;
  Cycle last_answer_ = 0;
};

}  // namespace ropsim::rtl
