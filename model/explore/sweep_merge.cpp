#include <fmt/format.h>

#include <set>

#include "ropsim/base/error.h"
#include "ropsim/explore/sweep_folder.h"
#include "ropsim/report/number_text.h"
#include "ropsim/report/shell_words.h"

namespace ropsim {
namespace {

/// A point that succeeded anywhere wins over one that failed.
std::optional<StoredPoint> find_point(const std::vector<SweepFolder>& shards,
                                      const std::string& id) {
  std::optional<StoredPoint> found;
  for (const SweepFolder& shard : shards) {
    std::optional<StoredPoint> point = shard.read_point(id);
    if (point && (!found || !found->result.has_counters())) found = std::move(point);
  }
  return found;
}

}  // namespace

SweepOutcome merge_sweeps(const std::vector<std::filesystem::path>& folders,
                          const std::filesystem::path& out, Monitor& monitor) {
  const std::vector<SweepFolder> shards(folders.begin(), folders.end());
  const SweepPlan plan = shards.at(0).read_plan();
  for (const SweepFolder& shard : shards) {
    if (shard.read_plan().ids == plan.ids) continue;
    throw InputError(fmt::format(
        "{} and {} are not shards of one sweep: their inputs, engine or configuration differ",
        shards[0].path().string(), shard.path().string()));
  }

  const SweepFolder merged(out);
  merged.start(plan);
  std::vector<std::optional<StoredPoint>> points;
  std::set<std::string> builds;
  size_t missing = 0;
  for (const std::string& id : plan.ids) {
    const std::optional<StoredPoint>& point = points.emplace_back(find_point(shards, id));
    if (point) {
      merged.write_point(id, *point);
      builds.insert(point->build);
    } else {
      ++missing;
    }
  }
  SweepOutcome outcome = merged.publish(plan, points, monitor);
  if (builds.size() > 1)
    monitor.message("warning: the points were run by different builds of ropsim");
  if (missing == 0) return outcome;
  monitor.message(
      fmt::format("incomplete: no shard has run {}; the same sweep with --out {} runs only those",
                  counted(missing, "point"), shell_word(path_argument(out))));
  if (outcome.status == kDone) outcome.status = kIncomplete;
  return outcome;
}

}  // namespace ropsim
