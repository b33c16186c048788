#pragma once

#include <optional>
#include <vector>

#include "ropsim/base/diagnostics.h"
#include "ropsim/core/command_sink.h"
#include "ropsim/core/stream_state.h"

namespace ropsim {

/// Stores a stream of commands in some format.
class TraceWriter {
 public:
  virtual ~TraceWriter() = default;

  /// `state` already includes the command, which is never DrawPrimitives. A ReadSurface has been
  /// answered.
  virtual void write(const Command& command, const StreamState& state) = 0;
  /// `count` holds the occurrences since the same message was last written.
  virtual void write(const Diagnostic& diagnostic) = 0;
  virtual void finish() = 0;
};

/// Turns primitives into quads and hands every command to a writer.
class Recorder final : public CommandSink {
 public:
  /// `engine` runs the commands and answers reads; if it is null, reads stay unanswered.
  /// `source_diagnostics` must not take the engine's own, which a replay will raise again.
  /// Once `keep_going` returns false, primitives are dropped, and the recording is of no use.
  Recorder(TraceWriter& writer, CommandSink* engine, const Diagnostics& source_diagnostics,
           std::function<bool()> keep_going = nullptr)
      : writer_(writer),
        engine_(engine),
        diagnostics_(source_diagnostics),
        keep_going_(std::move(keep_going)) {}

  void execute(std::span<const Command> commands) override;
  Counters drain() override;
  void finish() override;

 private:
  void record(const Command& command);
  void record_diagnostics();

  TraceWriter& writer_;
  CommandSink* engine_;
  const Diagnostics& diagnostics_;
  std::function<bool()> keep_going_;
  bool stopped_ = false;
  std::vector<uint64_t> recorded_counts_;
  StreamState state_;
};

/// What the source saw when it read the surface, if it looked. It may have shaded later quads from
/// those pixels, so a replay that finds others is no longer faithful.
std::optional<uint32_t> read_checksum(const ReadSurface& read);

}  // namespace ropsim
