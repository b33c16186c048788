#include "ropsim/base/diagnostics.h"

#include <algorithm>

namespace ropsim {

void Diagnostics::report(Severity severity, uint64_t call, const std::string& message,
                         uint64_t count) {
  const auto [position, is_new] = index_.try_emplace(message, entries_.size());
  if (!is_new) {
    Diagnostic& entry = entries_[position->second];
    entry.count += count;
    if (severity == Severity::kIncomplete) entry.severity = severity;
    return;
  }
  entries_.push_back({severity, message, call, count});
  if (on_first_) on_first_(entries_.back());
}

bool Diagnostics::is_incomplete() const {
  return std::any_of(entries_.begin(), entries_.end(), [](const Diagnostic& entry) {
    return entry.severity == Severity::kIncomplete;
  });
}

}  // namespace ropsim
