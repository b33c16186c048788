#pragma once

#include <cstdint>
#include <functional>
#include <map>
#include <span>
#include <vector>

#include "ropsim/base/random.h"
#include "ropsim/memory/line_bridge.h"

namespace ropsim::sc {

/// Finds the habits of a memory that would make pixels wrong with no error response, and throws a
/// SimulationError that names the key for each. It sends only debug transactions and puts back what
/// it changes, so a run keeps its cycles and the memory its contents.
class MemoryAudit {
 public:
  /// One transport_dbg call. Returns how many bytes the target says that it moved.
  using Debug = std::function<size_t(uint32_t address, std::span<uint8_t> bytes, bool is_write)>;

  explicit MemoryAudit(Debug debug) : debug_(std::move(debug)) {}

  /// Before a debug access: is one of this length the same as many short ones?
  void check_debug_access(uint32_t address, size_t bytes, bool is_write) {
    if (bytes > proven_debug_bytes_) compare_debug_lengths(address, bytes, is_write);
  }

  /// Whether a memory obeys byte enables shows only in a timed write, so the first ones of the run
  /// are watched. The bytes that they must not write are given values that would show.
  void watch(const LineBridge::Access& write) {
    if (!watched_.empty()) stop_watching(write);
    if (write.enables != nullptr) start_watching(write);
  }
  /// After each answer, since a memory may answer a write before it stores it.
  void look() {
    if (!watched_.empty()) std::erase_if(watched_, [this](Watched& one) { return is_over(one); });
  }

 private:
  struct Watched {
    uint32_t address;
    std::vector<uint8_t> before, sent, enables;
    uint32_t looks = 0;
  };

  void compare_debug_lengths(uint32_t address, size_t bytes, bool is_write);
  bool copy_in_pieces(uint32_t address, std::span<uint8_t> bytes, bool is_write, size_t piece);
  void start_watching(const LineBridge::Access& write);
  void stop_watching(const LineBridge::Access& write);
  bool is_over(Watched& watched);

  Debug debug_;
  Random random_{1};
  size_t proven_debug_bytes_ = 0;
  std::map<size_t, uint32_t> writes_watched_;  // By length.
  std::vector<Watched> watched_;
};

}  // namespace ropsim::sc
