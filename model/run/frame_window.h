#pragma once

#include <functional>
#include <memory>

#include "ropsim/driver/driver.h"
#include "ropsim/run/frame_selection.h"
#include "ropsim/run/pass_log.h"
#include "ropsim/run/seek.h"

namespace ropsim {

/// Gives a unit only the selected frames, and splits them into passes. An Understudy renders the
/// others, or those that a seek does not skip.
class FrameWindow final : public CommandSink {
 public:
  FrameWindow(std::unique_ptr<Unit> unit, const Config& config, ResultSink& sink,
              Diagnostics& diagnostics, const DriverOptions& options, FrameSelection frames,
              Seek* seek = nullptr);

  /// Sees each command that the unit is given, before the unit does.
  std::function<void(const Command&)> on_command;

  void execute(std::span<const Command> commands) override;
  Counters drain() override { return driver_.drain(); }
  void finish() override;

  Unit& unit() { return unit_; }
  uint64_t frames_ended() const { return frame_; }
  /// Then the source may stop.
  bool is_past() const { return frame_ > last_ || has_given_up_; }

 private:
  /// Passes on every snapshot, and the selected frames under their numbers in the input.
  class Filter final : public ResultSink {
   public:
    explicit Filter(FrameWindow& window) : window_(window) {}
    void frame(FrameResult result) override;
    void snapshot(uint64_t call, const Image& image) override {
      window_.sink_.snapshot(call, image);
    }

   private:
    FrameWindow& window_;
  };

  bool has_missed() const { return seek_ != nullptr && !seek_->missed().empty(); }
  void run(const Command& command);
  void run_unselected(const Command& command);
  void begin_next_frame();
  void cast_unit();

  FrameSelection frames_;
  uint64_t last_;
  ResultSink& sink_;
  Seek* seek_;
  Filter filter_{*this};
  Unit& unit_;
  Driver driver_;
  Driver::Spare spare_;  // The unit or its understudy, while there are frames left for that.
  bool understudy_learns_ = false;
  StreamState state_;  // Knows nothing of draws.
  PassLog passes_;
  uint64_t frame_ = 0;
  bool is_selected_;
  bool has_given_up_ = false;
};

}  // namespace ropsim
