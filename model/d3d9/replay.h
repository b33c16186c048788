#pragma once

#include <filesystem>
#include <iosfwd>
#include <string>

#include "ropsim/base/diagnostics.h"
#include "ropsim/core/command_sink.h"
#include "ropsim/core/workload.h"
#include "ropsim/d3d9/capture_limits.h"

namespace ropsim::d3d9 {

/// Plays an apitrace capture of a Direct3D 9 program on `engine`, and leaves CommandSink::finish to
/// the caller. What cannot be replayed, and a truncated file, are reported as incomplete. Throws
/// InputError, naming the file and the call or byte, for a corrupt file or another API's capture.
void play_capture(const std::filesystem::path& path, CommandSink& engine, Diagnostics& diagnostics,
                  const PlayOptions& options);
/// The same, as if the program had been set up for `workload`.
void play_capture(const std::filesystem::path& path, CommandSink& engine, Diagnostics& diagnostics,
                  const PlayOptions& options, const Workload& workload);

/// The same from a stream, which messages call `name`.
void play_capture(std::istream& file, const std::string& name, CommandSink& engine,
                  Diagnostics& diagnostics, const PlayOptions& options, const Limits& limits = {},
                  const Workload& workload = {});

}  // namespace ropsim::d3d9
