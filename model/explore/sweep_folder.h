#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "ropsim/explore/sweep.h"

namespace ropsim {

/// The points of a sweep, and for each a name that its input's content and its configuration fix.
struct SweepPlan {
  SweepResults sweep;
  std::vector<std::string> ids;
};

struct StoredPoint {
  PointResult result;
  std::string build;  ///< Tells one ropsim program from another.
  ExitStatus exit_status = kDone;
};

std::string to_json(const StoredPoint& point);
/// None if the text is anything else.
std::optional<StoredPoint> point_from_json(const std::string& text);

/// A sweep's --out: the plan in sweep.json, and a file in points/ for each point that has been run.
/// Every file appears whole, so shards can share the folder.
class SweepFolder {
 public:
  explicit SweepFolder(std::filesystem::path path) : path_(std::move(path)) {}

  const std::filesystem::path& path() const { return path_; }

  /// Throws InputError if the folder holds a replay.
  void check_is_free() const;
  /// Also removes the table and the report of an earlier sweep.
  void start(const SweepPlan& plan) const;
  /// Throws InputError if the folder holds no sweep.
  SweepPlan read_plan() const;

  void write_point(const std::string& id, const StoredPoint& point) const;
  std::optional<StoredPoint> read_point(const std::string& id) const;

  /// Writes sweep.csv and report.html, and tells the points' messages. `points` follows the plan.
  /// The status is that of the points that have been run.
  SweepOutcome publish(SweepPlan plan, const std::vector<std::optional<StoredPoint>>& points,
                       Monitor& monitor) const;

 private:
  std::filesystem::path path_;
};

}  // namespace ropsim
