#pragma once

#include <deque>

#include "ropsim/core/command_sink.h"
#include "ropsim/core/seek_state.h"
#include "ropsim/shading/shading_pool.h"

namespace ropsim {

/// Holds a capture's commands back from an engine, so that other threads can shade the draws that
/// are to come. When a command goes on depends on the commands alone, never on the threads.
///
/// Unlike other engines it keeps what the commands point at, so the source must not change that.
class ShadingQueue final : public CommandSink {
 public:
  struct Options {
    unsigned threads = 1;
    bool skips_hidden = true;
    /// If not, the engine has seen each frame's end before the source goes on.
    bool overlaps_frames = false;
    SeekState* seek = nullptr;  ///< The engine's.
    bool cuts_all = true;       ///< If not, the unit must count QuadBatch::uncut_parts.
    /// Asked during long work. After a no, no further command reaches the engine.
    std::function<bool()> keep_going{};
  };

  ShadingQueue(CommandSink& engine, const Caps& caps, const Options& options);

  /// What to give the source, which is ahead of the engine. Null without a seek.
  SeekState* source_seek() { return options_.seek != nullptr ? &source_seek_ : nullptr; }

  void execute(std::span<const Command> commands) override;
  Counters drain() override;
  void finish() override;

  /// Hands on all that is held. After the engine has thrown, nothing is held.
  void catch_up();

 private:
  struct Held {
    Command command;
    bool has_job = false;
    FrameSet used{};  // These two are the source's part of the seek.
    Rect draw_area{};
  };

  void hold(const Command& command);
  void plan(Held& held);
  void plan_depth(Held& held);
  bool source_waits_for(const Command& command) const;
  void hand_on_oldest();

  CommandSink& engine_;
  Options options_;
  SeekState source_seek_;
  StreamState stream_;
  DepthPlanner planner_;
  std::shared_ptr<const DepthTrial> trial_;  // Of the open draw.
  ShadingPool pool_;
  std::shared_ptr<const Primitives> from_pool_;
  std::deque<Held> held_;
  size_t jobs_ = 0;
  bool has_failed_ = false;
};

}  // namespace ropsim
