#pragma once

#include <functional>
#include <memory>
#include <set>
#include <span>

#include "ropsim/core/commands.h"
#include "ropsim/core/counters.h"
#include "ropsim/released/names.h"

namespace ropsim {

/// Takes the commands of a source. An engine is one: a Driver on a Unit. So are the filters and
/// recorders that can stand in front of an engine.
class CommandSink {
 public:
  virtual ~CommandSink() = default;

  /// On return the engine no longer refers to the commands or to anything that they point at.
  /// Throws InputError for a command that makes no sense.
  virtual void execute(std::span<const Command> commands) = 0;

  /// Finishes the work in flight, and returns the counters of the whole run so far.
  virtual Counters drain() = 0;

  /// Delivers any work that follows the last frame. Whoever made the engine calls it, once.
  virtual void finish() = 0;

  void submit(const Command& command) { execute({&command, 1}); }

  Image read(SurfaceId id) {
    const auto image = std::make_shared<Image>();
    submit(ReadSurface{id, image});
    return std::move(*image);
  }
};

struct SeekState;

/// What a user can ask of any source of commands.
struct PlayOptions {
  /// After each of these calls, send a Snapshot of render target 0.
  std::set<uint64_t> snapshots;
  /// Called often, with the share of the input that has been read. Returning false stops the play.
  std::function<bool(double)> keep_going;
  /// Lets a source pass over the work of frames that are not wanted.
  SeekState* seek = nullptr;
};

}  // namespace ropsim
