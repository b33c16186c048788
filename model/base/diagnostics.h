#pragma once

#include <cstdint>
#include <functional>
#include <map>
#include <string>
#include <vector>

namespace ropsim {

enum class Severity : uint8_t {
  kWarning,     ///< The pixels are right for the configuration.
  kIncomplete,  ///< Something that affects pixels was skipped or approximated. Exit status 3.
  kNote,        ///< Nothing is wrong: it says what the run did, or why.
};

struct Diagnostic {
  Severity severity;
  std::string message;
  uint64_t first_call;
  uint64_t count;
};

/// Collects what a user must be told. Equal messages are counted and announced once.
class Diagnostics {
 public:
  using Listener = std::function<void(const Diagnostic&)>;

  explicit Diagnostics(Listener on_first = {}) : on_first_(std::move(on_first)) {}

  void report(Severity severity, uint64_t call, const std::string& message, uint64_t count = 1);
  void warn(uint64_t call, const std::string& message) {
    report(Severity::kWarning, call, message);
  }
  void note(uint64_t call, const std::string& message) { report(Severity::kNote, call, message); }
  void incomplete(uint64_t call, const std::string& message) {
    report(Severity::kIncomplete, call, message);
  }

  /// In order of first appearance.
  const std::vector<Diagnostic>& all() const { return entries_; }
  bool is_incomplete() const;

 private:
  Listener on_first_;
  std::vector<Diagnostic> entries_;
  std::map<std::string, size_t> index_;
};

}  // namespace ropsim
