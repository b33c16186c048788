#pragma once

#include <limits>
#include <memory>

#include "ropsim/core/driver.h"

namespace ropsim {

/// Both ends are included.
struct FrameRange {
  uint64_t first = 0;
  uint64_t last = std::numeric_limits<uint64_t>::max();
};

/// Gives a unit only the frames of a range. The golden model renders those before it, and then
/// hands over its surfaces.
class FrameWindow final : public Engine {
 public:
  FrameWindow(std::unique_ptr<Unit> unit, const Config& config, ResultSink& sink,
              Diagnostics& diagnostics, const DriverOptions& options, FrameRange range);

  void execute(std::span<const Command> commands) override;
  Counters drain() override;
  void finish() override;

  uint64_t frames_ended() const { return frames_ended_; }
  /// Then the source may stop.
  bool is_past() const { return frames_ended_ > range_.last; }

 private:
  /// Passes on every snapshot, and the frames of the range.
  class Filter final : public ResultSink {
   public:
    Filter(ResultSink& sink, FrameRange range) : sink_(sink), range_(range) {}
    void frame(FrameResult result) override;
    void snapshot(uint64_t call, const Image& image) override { sink_.snapshot(call, image); }

   private:
    ResultSink& sink_;
    FrameRange range_;
  };

  void lead_in(const Command& command);

  FrameRange range_;
  Filter filter_;
  Driver driver_;
  std::unique_ptr<Driver> golden_;  // Until the range begins.
  StreamState lead_in_state_;
  Counters lead_in_counters_;
  uint64_t frames_ended_ = 0;
};

}  // namespace ropsim
