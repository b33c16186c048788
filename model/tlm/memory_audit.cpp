#include "ropsim/tlm/memory_audit.h"

#include <fmt/format.h>

#include <algorithm>

#include "ropsim/base/error.h"

namespace ropsim::sc {
namespace {

/// No memory has a shorter burst.
constexpr size_t kShortBytes = 8;
constexpr size_t kLongestProbeBytes = 64 << 10;
constexpr uint32_t kWritesOfEachLength = 32;
constexpr uint32_t kMostLooks = 128;
/// So many marked bytes in a row do not appear by chance.
constexpr size_t kTellingBytes = 6;

}  // namespace

void MemoryAudit::compare_debug_lengths(uint32_t address, size_t bytes, bool is_write) {
  proven_debug_bytes_ = bytes >= kLongestProbeBytes ? SIZE_MAX : 2 * bytes - 1;
  if (bytes <= kShortBytes) return;
  std::vector<uint8_t> kept(std::min(bytes, kLongestProbeBytes)), pattern(kept.size());
  // A memory that grows cannot yet be read where it is about to be written.
  if (!copy_in_pieces(address, kept, false, kShortBytes) && !is_write) return;
  std::ranges::generate(pattern, [this] { return static_cast<uint8_t>(random_.bits()); });
  const auto is_right = [&](size_t piece) {
    std::vector<uint8_t> seen(pattern.size());
    return !copy_in_pieces(address, seen, false, piece) || seen == pattern;
  };
  size_t longest = 0;
  if (copy_in_pieces(address, pattern, true, kShortBytes) && is_right(kShortBytes) &&
      !is_right(0)) {
    for (longest = kShortBytes; longest < pattern.size() && is_right(2 * longest);) longest *= 2;
  }
  copy_in_pieces(address, kept, true, kShortBytes);
  if (longest == 0) return;
  throw SimulationError(fmt::format(
      "the memory's transport_dbg is right only within {0} bytes, so pixels would be wrong: set "
      "bus.max_debug_bytes = {0}; or, if it also splits long requests as DRAMSys does, set "
      "bus.max_transfer_bytes to the bytes of its burst",
      longest));
}

/// No piece crosses a multiple of `piece`, unless that is 0.
bool MemoryAudit::copy_in_pieces(uint32_t address, std::span<uint8_t> bytes, bool is_write,
                                 size_t piece) {
  while (!bytes.empty()) {
    const size_t asked =
        piece != 0 ? std::min(bytes.size(), piece - address % piece) : bytes.size();
    const size_t done = debug_(address, bytes.first(asked), is_write);
    if (done == 0) return false;
    address += done;
    bytes = bytes.subspan(done);
  }
  return true;
}

void MemoryAudit::start_watching(const LineBridge::Access& write) {
  const std::span enables(write.enables, write.data.size());
  uint32_t& count = writes_watched_[enables.size()];
  if (count == kWritesOfEachLength ||
      std::ranges::count(enables, 0) < static_cast<ptrdiff_t>(kTellingBytes))
    return;
  ++count;
  std::vector<uint8_t> before(enables.size());
  if (!copy_in_pieces(write.address, before, false, kShortBytes)) return;
  for (size_t i = 0; i < enables.size(); ++i) {
    if (enables[i] == 0) write.data[i] = before[i] + 1 + random_.below(255);
  }
  watched_.push_back({write.address,
                      std::move(before),
                      {write.data.begin(), write.data.end()},
                      {enables.begin(), enables.end()}});
}

void MemoryAudit::stop_watching(const LineBridge::Access& write) {
  std::erase_if(watched_, [&](Watched& one) {
    if (one.address != write.address) return false;
    is_over(one);
    return true;
  });
}

bool MemoryAudit::is_over(Watched& watched) {
  std::vector<uint8_t> now(watched.sent.size());
  if (!copy_in_pieces(watched.address, now, false, kShortBytes)) return true;
  size_t marked_in_a_row = 0;
  bool has_changed = false, has_arrived = true;
  for (size_t i = 0; i < now.size() && marked_in_a_row < kTellingBytes; ++i) {
    if (watched.enables[i] == 0) {
      marked_in_a_row = now[i] == watched.sent[i] ? marked_in_a_row + 1 : 0;
    } else {
      has_changed |= now[i] != watched.before[i];
      has_arrived &= now[i] == watched.sent[i];
    }
  }
  if (marked_in_a_row < kTellingBytes)
    return (has_changed && has_arrived) || ++watched.looks == kMostLooks;
  for (size_t i = 0; i < now.size(); ++i)
    now[i] = watched.enables[i] != 0 ? now[i] : watched.before[i];
  copy_in_pieces(watched.address, now, true, kShortBytes);
  throw SimulationError(fmt::format(
      "the memory ignored the byte enables of a write of {} bytes at {:#x}, so pixels would be "
      "wrong: if it splits long requests, as DRAMSys does, set bus.max_transfer_bytes to the bytes "
      "of its burst; if it has no byte enables, set bus.byte_enables = false",
      now.size(), watched.address));
}

}  // namespace ropsim::sc
