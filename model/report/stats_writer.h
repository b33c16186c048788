#pragma once

#include <memory>
#include <string>

#include "ropsim/report/output_file.h"
#include "ropsim/report/run_info.h"
#include "ropsim/report/run_summary.h"

namespace ropsim {

class JsonStream;

inline constexpr int kStatsSchema = 1;

/// The smallest thing that gets counters of its own.
enum class StatsDetail : uint8_t { kTotals, kFrames, kPasses, kDraws };

inline constexpr NamedValue kStatsDetailNames[] = {
    {"totals", 0}, {"frames", 1}, {"passes", 2}, {"draws", 3}};

inline std::string_view name_of(StatsDetail detail) {
  return name_of(kStatsDetailNames, static_cast<uint32_t>(detail));
}

/// Streams stats.json a frame at a time, so that memory does not grow with the input's length.
class StatsWriter {
 public:
  StatsWriter(const std::filesystem::path& path, const RunInfo& run,
              StatsDetail detail = StatsDetail::kDraws);
  ~StatsWriter();

  /// `picture` is the name of the frame's PNG file, or empty.
  void add(const FrameResult& frame, const std::string& picture);
  void commit(const RunOutcome& outcome);

  uint64_t bytes() const;

 private:
  void write_passes(const FrameResult& frame);
  void write_work(const FrameResult& frame, WorkKind kind, std::string_view name);

  std::unique_ptr<JsonStream> json_;
  RunInfo run_;
  StatsDetail detail_;
  RunSummary summary_;  // Of the counters and remarks alone.
};

}  // namespace ropsim
