#pragma once

#include <exception>
#include <filesystem>
#include <string>
#include <string_view>

#include "ropsim/base/diagnostics.h"
#include "ropsim/core/command_sink.h"
#include "ropsim/trace/rop_header.h"

namespace ropsim {

enum class InputKind : uint8_t { kCapture, kRop, kRopq };

/// Any file that ropsim can play. Its content tells its kind, or failing that its extension.
class Input {
 public:
  /// Throws InputError if the file cannot be read or its header is wrong.
  explicit Input(std::filesystem::path path);
  /// Plays a capture as if its program had been set up for `workload`. The other kinds hold
  /// finished quads, so it throws InputError if they were made for anything else.
  Input(std::filesystem::path path, const Workload& workload);

  const std::filesystem::path& path() const { return path_; }
  InputKind kind() const { return kind_; }
  /// A capture's has only the workload.
  const TraceHeader& header() const { return header_; }
  /// That which was asked of a capture, or which a recording remembers.
  const Workload& workload() const { return header_.workload; }
  /// What the `call` of its commands counts.
  std::string_view call_word() const { return header_.calls_are_lines ? "line" : "call"; }

  /// "FILE: call 12: warning: ..."
  std::string text_of(const Diagnostic& diagnostic) const;
  /// The error's message, which then names the file.
  std::string failure_text(const std::exception& error) const;

  /// Leaves CommandSink::finish to the caller.
  void play(CommandSink& engine, Diagnostics& diagnostics, const PlayOptions& options = {}) const;

 private:
  std::filesystem::path path_;
  InputKind kind_;
  TraceHeader header_;
};

}  // namespace ropsim
