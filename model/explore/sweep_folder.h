#pragma once

#include <filesystem>
#include <memory>
#include <optional>
#include <string>

#include "ropsim/explore/stored_point.h"
#include "ropsim/explore/sweep_plan.h"
#include "ropsim/report/folder_lock.h"
#include "ropsim/report/output_guard.h"

namespace ropsim {

inline constexpr std::string_view kSweepTableFile = "sweep.csv";
inline constexpr std::string_view kSweepReportFile = "report.html";
inline constexpr std::string_view kBestDesignFile = "best.toml";
inline constexpr std::string_view kParetoFile = "pareto.svg";
inline constexpr std::string_view kWhatIfTableFile = "what-if.csv";

/// The --out of sweep, size or what-if: the plan in sweep.json, a file in points/ for each point
/// that has been run, and the results. Every file appears whole, so shards can share the folder.
class SweepFolder {
 public:
  explicit SweepFolder(std::filesystem::path path) : path_(std::move(path)) {}

  const std::filesystem::path& path() const { return path_; }
  std::filesystem::path recordings() const { return path_ / "recordings"; }

  /// Throws if such a study would replace what it may not. Changes nothing.
  void check_is_free(StudyKind kind, OutputGuard guard) const;
  /// Checks and locks the folder, writes the plan, and removes the results of an earlier study.
  void start(const SweepPlan& plan, const OutputGuard& guard);
  /// The same for a shard, which shares the folder with the other shards of that plan alone.
  void join(const SweepPlan& plan, const OutputGuard& guard);

  /// Throws InputError if the folder holds no sweep.
  SweepPlan read_plan() const;
  void write_plan(const SweepPlan& plan) const;

  void write_point(const std::string& id, const StoredPoint& point) const;
  std::optional<StoredPoint> read_point(const std::string& id) const;

  /// Takes one of the names above.
  void write_result(std::string_view name, std::string_view bytes) const;

 private:
  bool holds(const SweepPlan& plan) const;

  std::filesystem::path path_;
  std::unique_ptr<FolderLock> lock_;
};

}  // namespace ropsim
