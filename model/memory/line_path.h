#pragma once

#include <algorithm>

#include "ropsim/memory/line_bridge.h"

namespace ropsim {

/// The whole way from the pipes' ports to memory: each LineBlock that is configured, and then the
/// LineBridge, whose rules for callers hold here too.
class LinePath final : private LineBridge::Link {
 public:
  LinePath(const Config& config, LineTags& tags, LineBridge::Link& link);
  LinePath(const LinePath&) = delete;
  LinePath& operator=(const LinePath&) = delete;

  void start(LineTransfer& line, Cycle now) {
    blocks_.empty() ? bridge_.start(line, now) : blocks_.front()->start(line, now);
  }
  /// Memory's answers go here.
  LineBridge& bridge() { return bridge_; }

  Cycle next_step() const {
    Cycle next = bridge_.next_step();
    for (const auto& block : blocks_) next = std::min(next, block->next_step());
    return next;
  }
  /// A tie goes to what is nearer to memory.
  void step();

  /// Whether a write may be looked at, or changed, on its way.
  bool handles_data() const { return bridge_.merges() || !blocks_.empty(); }
  void written_by_host(uint32_t address, uint32_t bytes);
  std::vector<Statistic> statistics() const;

 private:
  void send(const LineBridge::Access& access) override { link_.send(access); }
  bool copy(uint32_t address, std::span<uint8_t> bytes, bool is_write) override {
    return link_.copy(address, bytes, is_write);
  }
  void finished(LineTransfer& line, Cycle done) override { blocks_.back()->answered(line, done); }

  LineTags& tags_;
  LineBridge::Link& link_;
  std::vector<std::unique_ptr<LineBlock>> blocks_;
  LineBridge bridge_;
};

}  // namespace ropsim
