#include "ropsim/inspect/stored_run.h"

#include <fmt/format.h>

#include "ropsim/base/error.h"
#include "ropsim/base/text_file.h"
#include "ropsim/report/json_values.h"
#include "ropsim/report/stats_writer.h"

namespace ropsim {
namespace {

namespace fs = std::filesystem;

fs::path stats_file(const fs::path& path) {
  std::error_code ignored;
  if (!fs::is_directory(path, ignored)) return path;
  if (fs::exists(path / "stats.json", ignored)) return path / "stats.json";
  throw InputError(fmt::format(
      fmt::runtime(fs::exists(path / "sweep.json", ignored)
                       ? "{} holds a sweep, whose report.html compares its points; give the --out "
                         "of a replay"
                       : "{}: there is no stats.json, so this is not the --out of a replay"),
      path.string()));
}

void add_values(const Json& section, const std::string& prefix,
                std::map<std::string, std::string>& values) {
  for (const auto& member : section.items()) {
    const Json& value = member.value();
    if (value.is_object()) {
      add_values(value, prefix + member.key() + '.', values);
    } else if (value.is_number()) {
      // 400 and 400.0 are one value.
      values[prefix + member.key()] = fmt::format("{}", value.get<double>());
    } else {
      values[prefix + member.key()] = value.is_string() ? value.get<std::string>() : to_text(value);
    }
  }
}

std::string workload_text(const Json& object) {
  Workload workload;
  if (const Json size = object.value("resolution", Json()); !size.is_null())
    workload.set_resolution(size.get<std::string>());
  if (const Json samples = object.value("samples", Json()); !samples.is_null())
    workload.samples = samples;
  return workload.is_as_captured() ? "" : describe(workload);
}

StoredRun::Frame frame_from(const Json& object) {
  StoredRun::Frame frame{counters_from_json(object), {}};
  for (const Json& pass : object.value("passes", Json::array())) {
    const Json& name = pass.at("name");
    frame.passes.push_back({name.is_null() ? "" : name.get<std::string>(), pass.at("targets"),
                            counters_from_json(pass)});
  }
  return frame;
}

/// Keeps only one frame's members as JSON at a time, and none of its draws.
Json parse_frames(std::istream& in, StoredRun& run) {
  constexpr int kFrameDepth = 2;
  constexpr int kWorkDepth = 4;
  constexpr int kDeepest = 16;
  bool is_in_frames = false;
  std::string list;
  uint64_t draws = 0;
  return Json::parse(in, [&](int depth, Json::parse_event_t event, Json& parsed) {
    using Event = Json::parse_event_t;
    if (depth > kDeepest) throw InputError("it is nested too deeply");
    if (event == Event::key && depth == 1) is_in_frames = parsed == "frames";
    if (!is_in_frames) return true;
    if (event == Event::key && depth == kFrameDepth + 1) list = parsed;
    if (event == Event::object_end && depth == kWorkDepth && list != "passes") {
      draws += list == "draws" ? 1 : 0;
      return false;
    }
    if (event != Event::object_end || depth != kFrameDepth) return true;
    StoredRun::Frame& frame = run.frames[parsed.at("index")] = frame_from(parsed);
    frame.counters[Counter::kDraws] += std::exchange(draws, 0);
    return false;
  });
}

}  // namespace

StoredRun read_stored_run(const fs::path& path) {
  const fs::path file = stats_file(path);
  std::ifstream in = open_for_reading(file);
  try {
    StoredRun run;
    const Json document = parse_frames(in, run);
    if (document.at("schema") != kStatsSchema)
      throw InputError(fmt::format("its schema is not {}", kStatsSchema));
    run.input = document.at("input");
    run.engine = document.at("engine");
    run.status = document.at("status");
    add_values(config_to_json({}), "", run.config);
    add_values(document.at("config"), "", run.config);
    run.beyond_rtl = document.value("beyond_rtl", std::vector<std::string>());
    run.workload = workload_text(document.value("workload", Json::object()));
    for (const char* name : {"area_mm2", "energy_mj_per_frame"}) {
      if (document.contains("cost") && document["cost"].contains(name))
        run.cost[name] = document["cost"][name];
    }
    const Json& totals = document.at("totals");
    run.timed = totals.contains("cycles");
    run.totals = counters_from_json(totals);
    for (const auto& member : totals.items()) run.counter_names.push_back(member.key());
    return run;
  } catch (const std::bad_alloc&) {
    throw;
  } catch (const std::exception& error) {
    throw InputError(
        fmt::format("{}: not the statistics of a replay: {}", file.string(), cause_of(error)));
  }
}

}  // namespace ropsim
