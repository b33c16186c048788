#pragma once

#include <chrono>
#include <cstdint>
#include <exception>
#include <string>
#include <string_view>

#include "ropsim/core/diagnostics.h"
#include "ropsim/report/run_info.h"
#include "tb/input/input.h"

// Messages, progress, interruption and the exit status.
namespace ropsim::cli {

enum ExitStatus : uint8_t { kDone, kSimulationFailed, kBadInput, kIncomplete };

ExitStatus exit_status(const std::exception& error);
/// kIncomplete or kDone.
ExitStatus exit_status(const Diagnostics& diagnostics);
std::string error_text(const std::exception& error);

/// A line on standard error. Control characters, which can come from a capture, are replaced.
void print_message(std::string_view message);
std::string printable(std::string_view text);
/// "FILE: call 12: warning: ..."
std::string diagnostic_text(const Input& input, const Diagnostic& diagnostic);
/// Each one once, with how often it happened.
void print_diagnostics(const Input& input, const Diagnostics& diagnostics);

/// From now on SIGINT and SIGTERM only set interrupted(). A second SIGINT kills.
void catch_interrupts();
bool interrupted();
/// If there was an interrupt, ends the process by that signal, as a calling shell expects.
void pass_on_interrupt();

/// A bar on standard error, shown if that is a terminal and the work has taken two seconds.
class Progress {
 public:
  explicit Progress(std::string label) : label_(std::move(label)) {}
  Progress(const Progress&) = delete;
  Progress& operator=(const Progress&) = delete;
  ~Progress();

  /// Cheap enough to call often. Returns false once the user has interrupted.
  bool update(double share);
  void set_label(std::string label) { label_ = std::move(label); }

 private:
  using Clock = std::chrono::steady_clock;

  std::string label_;
  Clock::time_point start_ = Clock::now();
  Clock::time_point next_ = start_ + std::chrono::seconds(2);
};

}  // namespace ropsim::cli
