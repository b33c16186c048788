#pragma once

#include <filesystem>
#include <iosfwd>
#include <memory>
#include <string>
#include <string_view>

#include "ropsim/base/diagnostics.h"
#include "ropsim/core/command_sink.h"
#include "ropsim/trace/rop_header.h"
#include "ropsim/trace/rop_recorder.h"

// The binary format for shaded quads. docs/reference/trace-formats.md describes it.
namespace ropsim {

inline constexpr std::string_view kRopqMagic = "\x89ROPQ\r\n\x1a";
inline constexpr uint32_t kRopqVersion = 1;

TraceHeader read_ropq_header(std::istream& file, const std::string& name);

/// Plays a recording, and leaves CommandSink::finish to the caller. A truncated file is played as
/// far as it goes and reported as incomplete. Throws InputError, with the file and byte, if it is
/// corrupt.
void play_ropq(const std::filesystem::path& path, CommandSink& engine, Diagnostics& diagnostics,
               const PlayOptions& options = {});
void play_ropq(std::istream& file, const std::string& name, CommandSink& engine,
               Diagnostics& diagnostics, const PlayOptions& options = {});

std::unique_ptr<TraceWriter> make_ropq_writer(std::ostream& out, const TraceHeader& header);

}  // namespace ropsim
