#include <fmt/core.h>

#include <set>

#include "ropsim/core/error.h"
#include "ropsim/report/number_text.h"
#include "tb/cli/commands.h"
#include "tb/cli/sweep_folder.h"

namespace ropsim::cli {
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

ExitStatus merge(const MergeOptions& options) {
  if (options.out.empty() && options.folders.size() > 1)
    throw InputError("merging several folders needs --out DIR");
  const std::vector<SweepFolder> shards(options.folders.begin(), options.folders.end());
  const SweepPlan plan = shards.at(0).read_plan();
  for (const SweepFolder& shard : shards) {
    if (shard.read_plan().ids == plan.ids) continue;
    throw InputError(fmt::format(
        "{} and {} are not shards of one sweep: their inputs, engine or configuration differ",
        shards[0].path().string(), shard.path().string()));
  }

  const SweepFolder merged(options.out.empty() ? options.folders[0] : options.out);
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
  const ExitStatus status = merged.publish(plan, points);
  if (builds.size() > 1)
    print_message("warning: the points were run by different builds of ropsim");
  if (missing == 0) return status;
  print_message(
      fmt::format("incomplete: no shard has run {}; the same sweep with --out {} runs only those",
                  counted(missing, "point"), merged.path().string()));
  return status == kDone ? kIncomplete : status;
}

}  // namespace ropsim::cli
