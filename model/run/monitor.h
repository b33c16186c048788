#pragma once

#include <cstdint>
#include <exception>
#include <optional>
#include <string>
#include <string_view>

#include "ropsim/base/diagnostics.h"

// How long work talks to whoever started it.
namespace ropsim {

/// How far some work has come.
struct Position {
  double share = 0;                  ///< From 0 to 1.
  std::optional<uint64_t> frames{};  ///< Finished so far, if the work has frames.
};

/// This one says nothing, and never stops the work.
class Monitor {
 public:
  virtual ~Monitor() = default;

  /// A warning, an error or a remark.
  virtual void message(std::string_view /*text*/) {}
  /// Called often. Each piece of work begins with begin_progress() and ends with end_progress().
  virtual void progress(std::string_view /*label*/, const Position& /*position*/) {}
  virtual void begin_progress() {}
  virtual void end_progress() {}
  /// Once true, it must stay so. The work then saves what is finished, and returns.
  virtual bool is_stopped() const { return false; }
};

/// One piece of work, for as long as this lives.
class Progress {
 public:
  Progress(Monitor& monitor, std::string label) : monitor_(monitor), label_(std::move(label)) {
    monitor_.begin_progress();
  }
  Progress(const Progress&) = delete;
  Progress& operator=(const Progress&) = delete;
  ~Progress() { monitor_.end_progress(); }

  /// Returns whether to go on.
  bool update(const Position& position) {
    monitor_.progress(label_, position);
    return !monitor_.is_stopped();
  }
  void set_label(std::string label) { label_ = std::move(label); }

 private:
  Monitor& monitor_;
  std::string label_;
};

enum ExitStatus : uint8_t { kDone, kSimulationFailed, kBadInput, kIncomplete };

ExitStatus exit_status(const std::exception& error);
/// kIncomplete or kDone.
ExitStatus exit_status(const Diagnostics& diagnostics);
std::string error_text(const std::exception& error);

}  // namespace ropsim
