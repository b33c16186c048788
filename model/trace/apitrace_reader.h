#pragma once

#include <istream>
#include <map>
#include <optional>
#include <string>
#include <vector>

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
  /// Takes back the call that next() gave last, so that its memory can serve again.
  void recycle(Call&& call);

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
  /// Returns a bit for each argument that it has read.
  uint64_t read_details(OpenCall& open);
  void report_truncation();

  std::string name_;
  Diagnostics& diagnostics_;
  std::optional<Decoder> decoder_;
  std::map<uint64_t, OpenCall> open_calls_;
  std::map<uint64_t, OpenCall>::node_type spare_node_;
  /// By Function::index, since a function's arguments mostly keep their shapes.
  std::vector<std::vector<Value>> spare_arguments_;
  uint64_t last_held_bytes_ = 0;
  uint64_t entered_ = 0;
  bool ended_ = false;
};

}  // namespace ropsim::apitrace
