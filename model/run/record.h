#pragma once

#include <filesystem>
#include <string_view>

#include "ropsim/config/config.h"
#include "ropsim/core/results.h"
#include "ropsim/run/input.h"

namespace ropsim {

/// The last line of a recording in text, which tells it from a trace that somebody wrote.
inline constexpr std::string_view kEndOfTextRecording = "# End of a recording by ropsim\n";

struct Recording {
  Counters totals;  ///< Of the golden model, which answers the input's reads.
  uint64_t frames = 0;
  bool written = false;  ///< Not if the play was stopped.
};

/// Shades the input once and stores its quads: as text if `path` ends in .rop, else as .ropq. The
/// file asks for the input's own settings and for the caps of `config`. It may end anywhere after
/// `last_frame`.
Recording record_input(const Input& input, const std::filesystem::path& path, const Config& config,
                       Diagnostics& diagnostics, const PlayOptions& options,
                       uint64_t last_frame = UINT64_MAX, unsigned threads = 1);

/// Adds up the counters and keeps nothing else.
class TotalsSink final : public ResultSink {
 public:
  void frame(FrameResult result) override {
    totals += result.counters;
    frames += result.image ? 1 : 0;
  }
  void snapshot(uint64_t /*call*/, const Image& /*image*/) override {}

  Counters totals;
  uint64_t frames = 0;  ///< That have a picture.
};

}  // namespace ropsim
