#pragma once

#include <optional>
#include <set>
#include <string_view>

#include "ropsim/base/diagnostics.h"
#include "ropsim/core/command_sink.h"

namespace ropsim {

inline constexpr std::string_view kStaleRecordingMessage =
    "a surface that the program read back differs from the recording, so later draws keep the "
    "recording's colours: record again with these caps";

/// Sends the commands of a .rop or .ropq file to an engine, adding the snapshots that the user
/// asked for. Only draws, clears and presents have call numbers there, so only they can have
/// snapshots.
class Playback {
 public:
  Playback(CommandSink& engine, Diagnostics& diagnostics, const PlayOptions& options)
      : engine_(engine), diagnostics_(diagnostics), options_(options), wanted_(options.snapshots) {}

  void send(const Command& command);
  /// Flushes, and reports a surface that does not have the recorded checksum.
  void read_back(SurfaceId id, std::optional<uint32_t> checksum, bool resolve = false);
  Counters drain();
  /// Takes a snapshot that is still due.
  void end_call();

  bool keep_going(double share) const { return !options_.keep_going || options_.keep_going(share); }
  Diagnostics& diagnostics() { return diagnostics_; }
  uint64_t last_call() const { return call_; }

 private:
  CommandSink& engine_;
  Diagnostics& diagnostics_;
  const PlayOptions& options_;
  std::set<uint64_t> wanted_;
  SurfaceId target_ = kNoSurface;
  uint64_t call_ = 0;
  bool snapshot_due_ = false;
};

/// The bytes from the stream's position to its end, or 0 if it cannot tell.
uint64_t bytes_left(std::istream& in);

}  // namespace ropsim
