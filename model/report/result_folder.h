#pragma once

#include <filesystem>
#include <functional>
#include <future>
#include <list>
#include <memory>
#include <optional>
#include <set>

#include "ropsim/report/csv_writer.h"
#include "ropsim/report/run_summary.h"
#include "ropsim/report/stats_writer.h"
#include "ropsim/report/timeline_writer.h"

namespace ropsim {

class FolderLock;
class OutputGuard;

struct ResultFolderOptions {
  std::filesystem::path folder;
  bool stats_only = false;         ///< No frames and no report.html.
  std::filesystem::path timeline;  ///< A trace-event file to write as well, if not empty.
  StatsDetail detail = StatsDetail::kDraws;
  std::set<StatsDetail> tables{};  ///< A CSV file with such rows, for each.
  bool in_background = true;       ///< A frame is written while the next is simulated.
  std::set<uint64_t> snapshots{};  ///< The calls that may get a picture.
  /// Knows the inputs, and whether to overwrite. Only the constructor looks at it.
  const OutputGuard* guard = nullptr;
  std::shared_ptr<const cost::Table> cost_table{};  ///< Replay puts it into the RunInfo.
};

/// Writes a run's frames, snapshots, stats.json, tables and report.html. Those of an earlier run
/// are removed just before the first new file appears. The folder is locked until finish().
/// Throws OutputError, also if a file that ropsim did not write is in the way.
class ResultFolder final : public ResultSink {
 public:
  ResultFolder(const ResultFolderOptions& options, const RunInfo& run);
  ~ResultFolder() override;

  void frame(FrameResult result) override;
  void snapshot(uint64_t call, const Image& image) override;
  /// Writes stats.json and the report for the frames so far.
  void finish(const RunOutcome& outcome);

  /// Until then the folder is as it was.
  bool has_results() const { return has_results_; }
  bool holds_earlier_results() const;
  bool holds_new_results() const;
  const std::filesystem::path& path() const { return options_.folder; }
  /// Without the last frame.
  uint64_t stats_bytes() const { return stats_bytes_; }
  const RunInfo& run() const { return run_; }
  const RunSummary& summary() const { return summary_; }
  /// What finish() was given.
  const RunOutcome& outcome() const { return outcome_; }
  const std::set<uint64_t>& snapshots() const { return snapshots_; }

 private:
  void remove_earlier_results();
  void write_picture(const std::string& name, Image image);
  void start(std::future<void>& task, std::function<void()> work) const;

  ResultFolderOptions options_;
  RunInfo run_;
  bool overwrites_;
  std::unique_ptr<FolderLock> lock_;
  StatsWriter stats_;
  std::optional<TimelineWriter> timeline_;
  std::list<CsvWriter> tables_;
  RunSummary summary_;
  RunOutcome outcome_;
  std::set<uint64_t> snapshots_;
  bool has_results_ = false;
  uint64_t stats_bytes_ = 0;
  std::future<void> picture_, figures_;
};

}  // namespace ropsim
