#include "tb/cli/console.h"

#include <fmt/core.h>
#include <unistd.h>

#include <algorithm>
#include <atomic>
#include <csignal>
#include <cstdio>
#include <filesystem>
#include <new>
#include <utility>

#include "ropsim/core/error.h"
#include "ropsim/report/number_text.h"
#include "ropsim/report/output_file.h"

namespace ropsim::cli {
namespace {

std::atomic<int> caught_signal = 0;
bool bar_is_shown = false;

void erase_bar() {
  if (std::exchange(bar_is_shown, false)) std::fputs("\r\x1b[K", stderr);
}

template <typename... Kinds>
bool is_one_of(const std::exception& error) {
  return ((dynamic_cast<const Kinds*>(&error) != nullptr) || ...);
}

}  // namespace

ExitStatus exit_status(const std::exception& error) {
  const bool is_users =
      is_one_of<InputError, OutputError, std::filesystem::filesystem_error, std::bad_alloc>(error);
  return is_users ? kBadInput : kSimulationFailed;
}

ExitStatus exit_status(const Diagnostics& diagnostics) {
  return diagnostics.is_incomplete() ? kIncomplete : kDone;
}

std::string error_text(const std::exception& error) {
  return is_one_of<std::bad_alloc>(error) ? "out of memory" : error.what();
}

std::string printable(std::string_view text) {
  std::string safe(text);
  const auto is_control = [](unsigned char c) {
    return (c < ' ' && c != '\n' && c != '\t') || c == 0x7F;
  };
  std::replace_if(safe.begin(), safe.end(), is_control, '?');
  return safe;
}

void print_message(std::string_view message) {
  erase_bar();
  std::fflush(stdout);
  std::fputs(("ropsim: " + printable(message) + "\n").c_str(), stderr);
}

std::string diagnostic_text(const Input& input, const Diagnostic& diagnostic) {
  return fmt::format(
      "{}: {} {}: {}: {}{}", input.path().string(), input.call_word(), diagnostic.first_call,
      name_of(diagnostic.severity), diagnostic.message,
      diagnostic.count > 1 ? fmt::format(" ({} in all)", counted(diagnostic.count, "time")) : "");
}

void print_diagnostics(const Input& input, const Diagnostics& diagnostics) {
  for (const Diagnostic& diagnostic : diagnostics.all())
    print_message(diagnostic_text(input, diagnostic));
}

void catch_interrupts() {
  struct sigaction action {};
  action.sa_handler = [](int number) { caught_signal = number; };
  action.sa_flags = static_cast<int>(SA_RESETHAND | SA_RESTART);
  sigaction(SIGINT, &action, nullptr);
  // timeout(1) and batch systems may send SIGTERM twice, and follow it with SIGKILL anyway.
  action.sa_flags = SA_RESTART;
  sigaction(SIGTERM, &action, nullptr);
}

bool interrupted() { return caught_signal != 0; }

void pass_on_interrupt() {
  if (!interrupted()) return;
  std::fflush(stdout);
  std::signal(caught_signal, SIG_DFL);
  std::raise(caught_signal);
}

Progress::~Progress() { erase_bar(); }

bool Progress::update(double share) {
  constexpr size_t kBarWidth = 24;
  static const bool kOnTerminal = isatty(STDERR_FILENO) != 0;
  if (kOnTerminal && Clock::now() >= next_) {
    next_ = Clock::now() + std::chrono::milliseconds(200);
    // The input can be read to its end long before its last draws are done.
    share = std::clamp(share, 0.0, 0.99);
    const auto seconds = std::chrono::duration_cast<std::chrono::seconds>(next_ - start_).count();
    const std::string line =
        fmt::format("\r{:.36} [{:{}}] {:3.0f}% {}:{:02}\x1b[K", printable(label_),
                    std::string(static_cast<size_t>(share * kBarWidth), '#'), kBarWidth,
                    100 * share, seconds / 60, seconds % 60);
    std::fputs(line.c_str(), stderr);
    bar_is_shown = true;
  }
  return !interrupted();
}

}  // namespace ropsim::cli
