#include "ropsim/explore/sweep_folder.h"

#include <fmt/format.h>

#include <fstream>

#include "ropsim/base/error.h"
#include "ropsim/report/json_values.h"
#include "ropsim/report/output_file.h"
#include "ropsim/report/output_kinds.h"
#include "ropsim/report/pareto_chart.h"
#include "ropsim/report/what_if_results.h"

namespace ropsim {
namespace {

namespace fs = std::filesystem;

constexpr std::string_view kPlanFile = "sweep.json";

/// Empty if there is no such file.
std::string read_text(const fs::path& path) {
  std::ifstream in(path, std::ios::binary);
  std::string text;
  std::getline(in, text, '\0');
  return text;
}

bool starts_as(const fs::path& file, std::string_view start) {
  return start_of_file(file, start.size()) == start;
}

bool is_plan_file(const fs::path& file) {
  const std::string start = start_of_json(file);
  return (start.starts_with(R"({"schema":1,"engine":")") || start.starts_with(R"({"engine":")")) &&
         start.find(R"(","keys":[)") != std::string::npos;
}

bool is_sweep_table(const fs::path& file) {
  constexpr size_t kLongestHeading = 8192;
  const std::string start = start_of_file(file, kLongestHeading);
  return start.starts_with("input,") &&
         start.find(",status,frames,quads,fragments,") < start.find('\n');
}

constexpr OutputKind kPlanOutput{"a sweep's plan", is_plan_file};
constexpr OutputKind kSweepTableOutput{"a sweep's table", is_sweep_table};
constexpr OutputKind kSizePageOutput{
    "a report of size", [](const fs::path& file) { return page_kind(file) == "size"; }};
constexpr OutputKind kBestDesignOutput{
    "a best design", [](const fs::path& file) { return starts_as(file, kBestDesignStart); }};
constexpr OutputKind kParetoOutput{
    "a Pareto plot", [](const fs::path& file) { return starts_as(file, html::kParetoFileStart); }};
constexpr OutputKind kWhatIfPageOutput{
    "a report of what-if", [](const fs::path& file) { return page_kind(file) == "what-if"; }};
constexpr OutputKind kWhatIfTableOutput{
    "a table of what-if", [](const fs::path& file) { return starts_as(file, kWhatIfCsvStart); }};

using ResultFiles = std::vector<std::pair<std::string_view, OutputKind>>;

ResultFiles result_files(StudyKind kind) {
  ResultFiles files = {{kSweepTableFile, kSweepTableOutput}};
  if (kind == StudyKind::kSweep) {
    files.emplace_back(kSweepReportFile, kSweepPageOutput);
  } else if (kind == StudyKind::kWhatIf) {
    files.emplace_back(kSweepReportFile, kWhatIfPageOutput);
    files.emplace_back(kWhatIfTableFile, kWhatIfTableOutput);
  } else {
    files.emplace_back(kSweepReportFile, kSizePageOutput);
    files.emplace_back(kBestDesignFile, kBestDesignOutput);
    files.emplace_back(kParetoFile, kParetoOutput);
  }
  return files;
}

}  // namespace

void SweepFolder::check_is_free(StudyKind kind, OutputGuard guard) const {
  if (!guard.overwrites() && is_earlier_output(path_ / "stats.json", kStatsOutput)) {
    throw InputError(
        fmt::format("{} holds a replay, whose report this would replace; choose another --out",
                    path_.string()));
  }
  guard.claim_in_folder(path_ / kPlanFile, kPlanOutput);
  for (const auto& [name, output] : result_files(kind)) guard.claim_in_folder(path_ / name, output);
}

void SweepFolder::start(const SweepPlan& plan, const OutputGuard& guard) {
  lock_ = std::make_unique<FolderLock>(path_);
  check_is_free(plan.kind, guard);
  make_folder(path_ / "points");
  for (const auto& [name, output] : result_files(plan.kind)) fs::remove(path_ / name);
  // With --overwrite one command can follow another, whose results would then mislead.
  for (const StudyKind other : {StudyKind::kSearch, StudyKind::kWhatIf}) {
    for (const auto& [name, output] : result_files(other)) {
      const fs::path file = path_ / name;
      if (guard.overwrites() && is_earlier_output(file, output) && !guard.is_protected(file))
        fs::remove(file);
    }
  }
  fs::remove(path_ / kPlanFile);  // It may be a link, which is replaced and not followed.
  write_plan(plan);
}

/// Only a shard that is alone may change the plan. The others wait for it, and find theirs there.
void SweepFolder::join(const SweepPlan& plan, const OutputGuard& guard) {
  constexpr int kAttempts = 20;
  for (int attempt = 1;; ++attempt) {
    try {
      if (!holds(plan)) start(plan, guard);
      lock_.reset();
      lock_ = std::make_unique<FolderLock>(path_, FolderLock::Mode::kShared);
      if (holds(plan)) break;
      throw OutputError(path_.string() + " has been taken by another run of ropsim");
    } catch (const OutputError&) {
      lock_.reset();
      if (attempt == kAttempts) throw;
    }
  }
  check_is_free(plan.kind, guard);
  make_folder(path_ / "points");
}

bool SweepFolder::holds(const SweepPlan& plan) const {
  try {
    return read_plan().is_same_study(plan);
  } catch (const InputError&) {
    return false;
  }
}

SweepPlan SweepFolder::read_plan() const {
  const fs::path path = path_ / kPlanFile;
  std::error_code ignored;
  if (!fs::is_regular_file(path, ignored)) {
    throw InputError(fmt::format("{}: there is no sweep.json, so this is not the --out of a sweep",
                                 path_.string()));
  }
  try {
    return plan_from_json(read_text(path));
  } catch (const std::exception& error) {
    throw InputError(fmt::format("{}: {}", path.string(), cause_of(error)));
  }
}

void SweepFolder::write_plan(const SweepPlan& plan) const {
  write_file(path_ / kPlanFile, to_json(plan));
}

void SweepFolder::write_point(const std::string& id, const StoredPoint& point) const {
  write_file(path_ / "points" / (id + ".json"), to_json(point));
}

std::optional<StoredPoint> SweepFolder::read_point(const std::string& id) const {
  return point_from_json(read_text(path_ / "points" / (id + ".json")));
}

void SweepFolder::write_result(std::string_view name, std::string_view bytes) const {
  write_file(path_ / name, bytes);
}

}  // namespace ropsim
