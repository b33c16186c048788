#pragma once

#include <string>

#include "ropsim/report/output_file.h"
#include "ropsim/report/run_info.h"

namespace ropsim {

inline constexpr int kStatsSchema = 1;

/// Streams stats.json a frame at a time, so that memory does not grow with the input's length.
class StatsWriter {
 public:
  StatsWriter(const std::filesystem::path& path, const RunInfo& run);

  /// `picture` is the name of the frame's PNG file, or empty.
  void add(const FrameResult& frame, const std::string& picture);
  void commit(const RunOutcome& outcome);

 private:
  void write_work(const FrameResult& frame, WorkKind kind, std::string_view name);

  OutputFile file_;
  bool timed_;
  bool has_frames_ = false;
  Counters totals_;
};

}  // namespace ropsim
