#pragma once

#include <filesystem>
#include <iosfwd>
#include <memory>
#include <span>
#include <string>

#include "ropsim/base/diagnostics.h"
#include "ropsim/core/command_sink.h"
#include "ropsim/trace/rop_header.h"
#include "ropsim/trace/rop_recorder.h"

// The text format for directed tests. docs/reference/trace-formats.md describes it.
namespace ropsim {

inline constexpr int kRopVersion = 1;

/// Reads no further than the first statement that is not part of the header.
TraceHeader read_rop_header(std::istream& text, const std::string& name);

/// Plays the statements after the header, and leaves CommandSink::finish to the caller. A mistake
/// is an InputError and a failed `expect` a SimulationError, each with the file and line.
void play_rop(const std::filesystem::path& path, CommandSink& engine, Diagnostics& diagnostics,
              const PlayOptions& options = {});
void play_rop(std::istream& text, const std::string& name, CommandSink& engine,
              Diagnostics& diagnostics, const PlayOptions& options = {});

/// Call numbers are kept unless the header says that calls are lines.
std::unique_ptr<TraceWriter> make_rop_writer(std::ostream& out, const TraceHeader& header);

/// A whole file in as few lines as possible, without call numbers.
std::string to_rop(std::span<const Command> commands, TraceHeader header = {});

}  // namespace ropsim
