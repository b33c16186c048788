#pragma once

#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "ropsim/cost/table.h"
#include "ropsim/explore/processes.h"
#include "ropsim/explore/sources.h"
#include "ropsim/explore/sweep_folder.h"

namespace ropsim {

/// A plan, and what has been found of its points.
struct Findings {
  SweepPlan plan;
  std::vector<ExitStatus> statuses{};  ///< Of the points that have a result.

  void set(size_t index, const StoredPoint& point) {
    plan.sweep.points[index].result = point.result;
    statuses.push_back(point.exit_status);
  }
  bool is_complete() const { return statuses.size() == plan.ids.size(); }
  /// 1 if a run failed, 2 if all were refused, 3 if some were refused or incomplete.
  ExitStatus status() const;
  /// Tells each note and message of the points once.
  void tell_messages(Monitor& monitor) const;
};

/// Keys, each with a value.
using Changes = std::vector<std::pair<std::string, std::string>>;

Changes changes_of(const std::vector<std::string>& keys, const std::vector<std::string>& values);

/// What sweep, size and what-if are made of: a set of points, which may grow. Each is run in a
/// process of its own and stored as it ends, unless the folder has it from an earlier run.
class Study {
 public:
  /// Reads the inputs and the cost file, and writes nothing. Throws InputError or Interrupted. The
  /// job and the monitor must outlive this.
  Study(const SweepJob& job, StudyKind kind, Monitor& monitor);

  /// Its keys and its question are for the caller to fill in.
  SweepPlan& plan() { return findings_.plan; }
  const Findings& findings() const { return findings_; }
  const SweepFolder& folder() const { return folder_; }
  const cost::Table& costs() const { return costs_; }
  /// Points that an earlier run had finished.
  size_t kept() const { return kept_; }

  /// The job's settings for an input, and then the changes that are keys of the configuration.
  ConfigBuilder settings_of(size_t input, const Changes& changes = {}) const;
  /// `values` go into the point's row. Returns its index.
  size_t add_point(size_t input, const std::vector<std::string>& values, const Changes& changes);

  /// Throws if open() would refuse to replace a file.
  void check_folder() const { folder_.check_is_free(findings_.plan.kind, guard_); }
  void open();
  /// On return each of the points has a result, unless the monitor has stopped the work. Throws
  /// InputError if an input changes.
  void run(const std::vector<size_t>& points, bool more_will_follow = false);
  /// Runs all the points of the job's shard.
  void run_shard();
  /// Takes in what the other shards have finished, and returns whether there was any.
  bool gather();
  /// Writes sweep.csv. Unless there is more to do, it removes the recordings.
  void write_table();
  /// Tells the points' messages, and how to resume.
  void tell_messages() const;

 private:
  struct Point {
    Source* source;
    Changes changes;
  };

  bool has_result(size_t index) const {
    return findings_.plan.sweep.points[index].result.has_value();
  }
  bool load_finished(size_t index);
  void run_until_disturbed(const std::vector<size_t>& pending, bool more_will_follow);
  void keep(size_t index, const TaskResult& task);

  const SweepJob& job_;
  Monitor& monitor_;
  cost::Table costs_;
  std::string build_;
  std::string shared_identity_;  // What every point's name depends on.
  SweepFolder folder_;
  OutputGuard guard_;
  Sources sources_;
  Findings findings_;
  std::vector<Point> points_;
  size_t kept_ = 0;
};

}  // namespace ropsim
