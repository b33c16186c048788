#include "tb/cli/console.h"

#include <unistd.h>

#include <algorithm>
#include <atomic>
#include <chrono>
#include <csignal>
#include <cstdio>
#include <utility>

#include "ropsim/report/progress_line.h"
#include "ropsim/run/input.h"
#include "tb/check/lockstep/units.h"

namespace ropsim::cli {
namespace {

std::atomic<int> caught_signal = 0;
bool bar_is_shown = false;

void erase_bar() {
  if (std::exchange(bar_is_shown, false)) std::fputs("\r\x1b[K", stderr);
}

class Console final : public Monitor {
 public:
  void message(std::string_view text) override { print_message(text); }
  bool is_stopped() const override { return interrupted(); }

  void begin_progress() override {
    start_ = Clock::now();
    next_ = start_ + std::chrono::seconds(2);
    line_ = {};
  }
  void end_progress() override { erase_bar(); }

  void progress(std::string_view label, const Position& position) override {
    if (!on_terminal_ || Clock::now() < next_) return;
    const std::chrono::duration<double> taken = Clock::now() - start_;
    next_ = Clock::now() + std::chrono::milliseconds(200);
    const std::string line =
        line_.text(printable(label), taken.count(), position.share, position.frames);
    std::fputs(("\r" + line + "\x1b[K").c_str(), stderr);
    bar_is_shown = true;
  }

 private:
  using Clock = std::chrono::steady_clock;

  bool on_terminal_ = isatty(STDERR_FILENO) != 0;
  Clock::time_point start_;
  Clock::time_point next_;
  ProgressLine line_;
};

}  // namespace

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

void print_note(std::string_view text) {
  if (!text.empty()) print_message("note: " + std::string(text));
}

std::string& program_name() {
  static std::string name = "ropsim";
  return name;
}

void print_diagnostics(const Input& input, const Diagnostics& diagnostics) {
  for (const Diagnostic& diagnostic : diagnostics.all()) print_message(input.text_of(diagnostic));
}

std::string version_text() {
  const std::string text = "ropsim " ROPSIM_VERSION "\n" + engine_versions();
  return text.substr(0, text.find_last_not_of('\n') + 1);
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

Monitor& console() {
  static Console instance;
  return instance;
}

}  // namespace ropsim::cli
