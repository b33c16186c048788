#include "ropsim/explore/sweep_folder.h"

#include <fmt/format.h>

#include <algorithm>
#include <fstream>
#include <set>

#include "ropsim/base/error.h"
#include "ropsim/config/config_file.h"
#include "ropsim/config/config_keys.h"
#include "ropsim/report/json_values.h"
#include "ropsim/report/output_file.h"

namespace ropsim {
namespace {

namespace fs = std::filesystem;

constexpr int kSweepSchema = 1;

std::string text_of(const Json& value) {
  return value.dump(1, ' ', false, Json::error_handler_t::replace) + '\n';
}

/// Empty if there is no such file.
std::string read_text(const fs::path& path) {
  std::ifstream in(path, std::ios::binary);
  std::string text;
  std::getline(in, text, '\0');
  return text;
}

Json parse_versioned(const std::string& text) {
  Json document = Json::parse(text);
  if (document.at("schema") != kSweepSchema)
    throw InputError("its schema is not " + std::to_string(kSweepSchema));
  return document;
}

SweepPlan plan_from_json(const Json& document) {
  SweepPlan plan{{document.at("engine"), document.at("keys"), {}}, {}};
  for (const Json& point : document.at("points")) {
    plan.ids.push_back(point.at("id"));
    plan.sweep.points.push_back({point.at("input"), point.at("values"), std::nullopt});
    if (plan.sweep.keys.empty() ||
        plan.sweep.points.back().values.size() != plan.sweep.keys.size() ||
        plan.ids.back().find_first_not_of("0123456789abcdef") != std::string::npos) {
      throw InputError("a point is malformed");
    }
  }
  return plan;
}

ExitStatus overall_status(const std::multiset<ExitStatus>& statuses) {
  if (statuses.contains(kSimulationFailed)) return kSimulationFailed;
  if (!statuses.empty() && statuses.count(kBadInput) == statuses.size()) return kBadInput;
  return statuses.count(kDone) == statuses.size() ? kDone : kIncomplete;
}

void tell_messages(const SweepResults& sweep, Monitor& monitor) {
  std::set<std::string> printed;
  for (const SweepPoint& point : sweep.points) {
    if (!point.result || point.result->message.empty()) continue;
    std::string line = point.input;
    for (size_t i = 0; !point.result->has_counters() && i < sweep.keys.size(); ++i) {
      line +=
          fmt::format("{}{}={}", i == 0 ? " failed with " : " ", sweep.keys[i], point.values[i]);
    }
    line += ": " + point.result->message;
    if (printed.insert(line).second) monitor.message(line);
  }
}

}  // namespace

std::string to_json(const StoredPoint& point) {
  const PointResult& result = point.result;
  return text_of({{"schema", kSweepSchema},
                  {"build", point.build},
                  {"exit_status", point.exit_status},
                  {"status", name_of(result.status)},
                  {"message", result.message},
                  {"config", config_differences(result.config)},
                  {"frames", result.frames},
                  {"totals", counters_to_json(result.totals, true)}});
}

std::optional<StoredPoint> point_from_json(const std::string& text) try {
  const Json document = parse_versioned(text);
  const std::optional<uint32_t> status =
      value_of(kRunStatusNames, document.at("status").get<std::string>());
  if (!status) return std::nullopt;
  StoredPoint point{{static_cast<RunStatus>(*status),
                     document.at("message"),
                     load_config("", document.at("config")),
                     document.at("frames"),
                     {}},
                    document.at("build"),
                    document.at("exit_status")};
  point.result.totals = counters_from_json(document.at("totals"));
  return point;
} catch (const Json::exception&) {
  return std::nullopt;
} catch (const InputError&) {
  return std::nullopt;
}

void SweepFolder::check_is_free() const {
  if (std::error_code ignored; fs::exists(path_ / "stats.json", ignored)) {
    throw InputError(
        fmt::format("{} holds a replay, whose report this would replace; choose another --out",
                    path_.string()));
  }
}

void SweepFolder::start(const SweepPlan& plan) const {
  check_is_free();
  make_folder(path_ / "points");
  Json points = Json::array();
  for (size_t i = 0; i < plan.ids.size(); ++i) {
    const SweepPoint& point = plan.sweep.points[i];
    points.push_back({{"id", plan.ids[i]}, {"input", point.input}, {"values", point.values}});
  }
  write_file(path_ / "sweep.json", text_of({{"schema", kSweepSchema},
                                            {"engine", plan.sweep.engine},
                                            {"keys", plan.sweep.keys},
                                            {"points", points}}));
  fs::remove(path_ / "sweep.csv");
  fs::remove(path_ / "report.html");
}

SweepPlan SweepFolder::read_plan() const {
  const fs::path path = path_ / "sweep.json";
  std::error_code ignored;
  if (!fs::is_regular_file(path, ignored)) {
    throw InputError(fmt::format("{}: there is no sweep.json, so this is not the --out of a sweep",
                                 path_.string()));
  }
  try {
    return plan_from_json(parse_versioned(read_text(path)));
  } catch (const std::exception& error) {
    throw InputError(fmt::format("{}: {}", path.string(), cause_of(error)));
  }
}

void SweepFolder::write_point(const std::string& id, const StoredPoint& point) const {
  write_file(path_ / "points" / (id + ".json"), to_json(point));
}

std::optional<StoredPoint> SweepFolder::read_point(const std::string& id) const {
  return point_from_json(read_text(path_ / "points" / (id + ".json")));
}

SweepOutcome SweepFolder::publish(SweepPlan plan,
                                  const std::vector<std::optional<StoredPoint>>& points,
                                  Monitor& monitor) const {
  std::multiset<ExitStatus> statuses;
  for (size_t i = 0; i < points.size(); ++i) {
    const std::optional<StoredPoint>& point = points[i];
    if (!point) continue;
    plan.sweep.points[i].result = point->result;
    statuses.insert(point->exit_status);
  }
  write_file(path_ / "sweep.csv", sweep_csv(plan.sweep));
  write_file(path_ / "report.html", sweep_report(plan.sweep));

  tell_messages(plan.sweep, monitor);
  return {std::move(plan.sweep), overall_status(statuses)};
}

}  // namespace ropsim
