#pragma once

#include <functional>
#include <optional>
#include <string>

#include "ropsim/driver/driver.h"

namespace ropsim::fuzz {

/// Checks every command, but does only a bounded amount of pixel work, so that an input that asks
/// for much is not mistaken for a hang. While all surfaces are small the golden model draws them.
class BoundedEngine final : public CommandSink, private ResultSink {
 public:
  /// Thrown when the input has had its share of work.
  struct Exhausted {};

  BoundedEngine();

  void execute(std::span<const Command> commands) override;
  Counters drain() override { return golden_ ? golden_->drain() : Counters{}; }
  void finish() override;

 private:
  void frame(FrameResult /*result*/) override {}
  void snapshot(uint64_t /*call*/, const Image& /*image*/) override {}

  void run(const Command& command);
  void run_primitives(const Primitives& primitives);
  void spend(uint64_t pixels);

  StreamState state_;
  Diagnostics diagnostics_;
  std::optional<Driver> golden_;
  uint64_t pixels_spent_ = 0;
};

using Play = std::function<void(std::istream&, const std::string& name, CommandSink&, Diagnostics&,
                                const PlayOptions&)>;

/// Plays `file`. Aborts if it is refused with a message that does not name it.
void play_bounded(const std::string& file, const Play& play);

}  // namespace ropsim::fuzz
