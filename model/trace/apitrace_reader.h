#pragma once

#include <istream>
#include <map>
#include <optional>
#include <string>

#include "ropsim/base/diagnostics.h"
#include "ropsim/trace/apitrace_decoder.h"

namespace ropsim::apitrace {

inline constexpr size_t kMaxCallsInProgress = 4096;

/// Streams the calls of an apitrace file. Corrupt data and exceeded limits throw an InputError that
/// names the file and the place.
class Reader {
 public:
  /// `name` stands for the file in messages.
  Reader(std::istream& file, std::string name, Diagnostics& diagnostics);

  /// The calls in the order in which they returned, then those that never did. A file that is cut
  /// short ends after its last whole call, and is reported as incomplete.
  std::optional<Call> next();

  uint64_t version() const { return decoder_->version(); }
  /// Bytes of the file that have been read.
  uint64_t position() const { return decoder_->container().position(); }
  uint64_t progress() const { return decoder_->progress(); }

 private:
  struct OpenCall {
    Call call;
    uint64_t held_bytes = 0;
  };

  std::optional<Call> next_returned();
  void enter();
  Call leave();
  void read_details(OpenCall& open);
  void report_truncation();

  std::string name_;
  Diagnostics& diagnostics_;
  std::optional<Decoder> decoder_;
  std::map<uint64_t, OpenCall> open_calls_;
  uint64_t entered_ = 0;
  bool ended_ = false;
};

}  // namespace ropsim::apitrace
