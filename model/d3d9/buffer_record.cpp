#include "ropsim/d3d9/buffer_record.h"

#include <fmt/format.h>

#include <algorithm>
#include <iterator>

#include "ropsim/d3d9/context.h"

namespace ropsim::d3d9 {

void BufferRecord::Range::enclose(uint64_t first, uint64_t past) {
  begin = std::min(begin, first);
  end = std::max(end, past);
}

template <typename Change>
void BufferRecord::update(uint64_t begin, uint64_t end, Change change) {
  if (begin >= end) return;
  const auto split_at = [this](uint64_t offset) {
    return runs_.try_emplace(offset, std::prev(runs_.upper_bound(offset))->second).first;
  };
  const auto last = split_at(end);
  const auto first = split_at(begin);
  for (auto run = first; run != last; ++run) run->second = change(run->second);
  for (auto run = first, stop = std::next(last); run != stop;) {
    const bool repeats = run != runs_.begin() && std::prev(run)->second == run->second;
    run = repeats ? runs_.erase(run) : std::next(run);
  }
}

void BufferRecord::lock(uint64_t begin, uint64_t end) {
  update(begin, end, [](uint8_t doubts) { return doubts | kLocked; });
  locked_.enclose(begin, end);
}

void BufferRecord::fill(uint64_t begin, uint64_t end) {
  update(begin, end, [](uint8_t /*doubts*/) { return 0; });
}

void BufferRecord::end_locks() {
  update(locked_.begin, locked_.end, [](uint8_t doubts) -> uint8_t {
    return (doubts & kLocked) != 0 ? uint8_t{kLockUnrecorded} : doubts;
  });
  locked_ = read_while_locked_ = {};
}

uint64_t BufferRecord::first_doubt(uint64_t begin) const {
  const auto run = std::prev(runs_.upper_bound(begin));
  if (run->second != 0) return begin;
  return std::next(run) == runs_.end() ? UINT64_MAX : std::next(run)->first;
}

uint8_t BufferRecord::read(uint64_t begin, uint64_t end) {
  if (begin >= end) return 0;
  uint8_t doubts = 0;
  for (auto run = std::prev(runs_.upper_bound(begin)); run != runs_.end() && run->first < end;
       ++run) {
    doubts |= run->second;
  }
  if ((doubts & kLocked) != 0) read_while_locked_.enclose(begin, end);
  return doubts;
}

void report_doubts(Context& context, uint8_t doubts, const char* kind) {
  const auto has = [doubts](uint8_t doubt) { return (doubts & doubt) != 0; };
  if (has(BufferRecord::kDangling)) {
    context.incomplete(fmt::format("a draw's {} does not exist", kind));
  } else if (has(BufferRecord::kLockUnrecorded)) {
    context.incomplete(fmt::format(
        "a draw's {} lacks its data: the capture did not record a lock (apitrace keeps only the "
        "last of several open locks, and its copies can be empty, as when it is built without "
        "NDEBUG and run on Wine)",
        kind));
  } else if (has(BufferRecord::kNeverFilled)) {
    context.incomplete(
        fmt::format("a draw's {} lacks its data: the capture never filled those bytes{}", kind,
                    has(BufferRecord::kLocked) ? ", and their lock is still open" : ""));
  } else if (has(BufferRecord::kLocked)) {
    context.warn(fmt::format(
        "a draw's {} is still locked, and the capture records a lock only when it ends", kind));
  }
}

}  // namespace ropsim::d3d9
