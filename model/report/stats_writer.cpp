#include "ropsim/report/stats_writer.h"

#include <cmath>

#include "ropsim/report/analysis.h"
#include "ropsim/report/counter_columns.h"
#include "ropsim/report/idle_settings.h"
#include "ropsim/report/json_stream.h"
#include "ropsim/report/pass_totals.h"
#include "ropsim/report/run_cost.h"

namespace ropsim {
namespace {

Json text_or_null(const std::string& text) { return text.empty() ? Json() : Json(text); }

Json with_counters(Json object, const Counters& counters, bool timed) {
  object.update(counters_to_json(counters, timed));
  return object;
}

/// For an object that ends with the counters. A frame has too many draws to build one for each.
void refill_counters(Json& object, const Counters& counters, bool timed) {
  const auto columns = counter_columns(timed);
  auto member = object.get_ref<Json::object_t&>().end() - std::ssize(columns);
  for (const CounterInfo* column : columns) (member++)->second = counters[column->counter];
}

Json parts_to_json(const std::vector<Statistic>& statistics) {
  Json parts = Json::object();
  for (const Statistic& entry : statistics) {
    const bool is_whole = entry.value == std::floor(entry.value) && std::abs(entry.value) < 1e18;
    parts[entry.part][entry.name] =
        is_whole ? Json(static_cast<int64_t>(entry.value)) : Json(entry.value);
  }
  return parts;
}

Json diagnostics_to_json(const std::vector<Diagnostic>& entries) {
  Json list = Json::array();
  for (const Diagnostic& entry : entries) {
    list.push_back({{"severity", name_of(entry.severity)},
                    {"first_call", entry.first_call},
                    {"count", entry.count},
                    {"message", entry.message}});
  }
  return list;
}

Json idle_to_json(const Config& config, const RunSummary& summary) {
  Json list = Json::array();
  for (const IdleSettings& idle :
       idle_settings(config, summary.totals(), summary.had_fast_clear())) {
    for (const std::string& key : idle.keys)
      list.push_back({{"key", key}, {"reason", idle.reason}});
  }
  return list;
}

Json workload_to_json(const Workload& workload) {
  return {{"resolution", text_or_null(workload.resolution_text())},
          {"samples", workload.samples == 0 ? Json() : Json(workload.samples)}};
}

Json cost_to_json(const RunCost& estimate) {
  Json object = {{"note", RunCost::kCaution},
                 {"node_nm", estimate.node_nm},
                 {"coefficients", estimate.table.name()}};
  const auto add = [&](const std::string& name, const std::vector<cost::Part>& parts) {
    object[name] = cost::sum_of(parts).value;
    Json& by_part = object[name + "_by_part"];
    for (const cost::Part& part : parts) by_part[std::string(part.name)] = part.value;
  };
  add("area_mm2", estimate.area.parts);
  if (estimate.energy) {
    add("energy_mj_per_frame", estimate.energy->parts);
    object["assumptions"] = estimate.energy->notes;
  }
  return object;
}

/// Null if the run has no time, or no limit of this rank.
Json bottleneck_to_json(const RunInfo& run, const Counters& totals, size_t rank) {
  const std::vector<Bottleneck> found = find_bottlenecks(totals, run.config);
  return run.timed && rank < found.size() ? Json(found[rank].name) : Json();
}

}  // namespace

StatsWriter::StatsWriter(const std::filesystem::path& path, const RunInfo& run, StatsDetail detail)
    : json_(std::make_unique<JsonStream>(path)), run_(run), detail_(detail) {
  json_->begin_object({{"schema", kStatsSchema},
                       {"input", run.input},
                       {"engine", run.engine},
                       {"config", config_to_json(run.config)},
                       {"workload", workload_to_json(run.workload)},
                       {"beyond_rtl", run.beyond_rtl()},
                       {"detail", name_of(detail)}});
  json_->begin_array("frames");
}

StatsWriter::~StatsWriter() = default;

uint64_t StatsWriter::bytes() const { return json_->bytes(); }

void StatsWriter::add(const FrameResult& frame, const std::string& picture) {
  FrameResult figures{frame.index, frame.call, frame.counters, {}, {}, {}, {}, {}, frame.remarks};
  if (frame.image) figures.image.emplace();
  summary_.add(figures);
  if (detail_ == StatsDetail::kTotals) return;
  Json members = with_counters(
      {{"index", frame.index}, {"call", frame.call}, {"picture", text_or_null(picture)}},
      frame.counters, run_.timed);
  // The list of that name takes the counter's place.
  if (detail_ == StatsDetail::kDraws) members.erase("draws");
  json_->begin_object(members);
  if (detail_ >= StatsDetail::kPasses) write_passes(frame);
  if (detail_ == StatsDetail::kDraws) {
    write_work(frame, WorkKind::kDraw, "draws");
    write_work(frame, WorkKind::kClear, "clears");
    write_work(frame, WorkKind::kFlush, "flushes");
    json_->begin_array("queries");
    for (const QueryResult& query : frame.queries)
      json_->add({{"call", query.call}, {"fragments_passed", query.fragments_passed}});
    json_->end_array();
  }
  json_->end_object();
}

void StatsWriter::write_passes(const FrameResult& frame) {
  json_->begin_array("passes");
  for (const PassTotal& pass : pass_totals(frame)) {
    Json members = {{"name", text_or_null(pass.name)},
                    {"targets", pass.targets},
                    {"first_call", pass.first_call},
                    {"last_call", pass.last_call}};
    if (run_.timed) members["bottleneck"] = find_bottleneck(pass.counters, run_.config).name;
    json_->add(with_counters(std::move(members), pass.counters, run_.timed));
  }
  json_->end_array();
}

/// Resolves are listed with the flushes, so that the three lists add up to the frame.
void StatsWriter::write_work(const FrameResult& frame, WorkKind kind, std::string_view name) {
  const bool is_flush = kind == WorkKind::kFlush;
  const char* words = is_flush ? "kind" : "state";
  Json item = with_counters({{"call", 0}, {words, ""}}, {}, run_.timed);
  json_->begin_array(name);
  for (const WorkStats& work : frame.work) {
    if (work.kind != kind && !(is_flush && work.kind == WorkKind::kResolve)) continue;
    item["call"] = work.call;
    item[words] = is_flush ? std::string(name_of(work.kind)) : describe(work.state);
    refill_counters(item, work.counters, run_.timed);
    json_->add(item);
  }
  json_->end_array();
}

void StatsWriter::commit(const RunOutcome& outcome) {
  const Counters& totals = summary_.totals();
  json_->end_array();
  json_->end_object({{"totals", counters_to_json(totals, run_.timed)},
                     {"bottleneck", bottleneck_to_json(run_, totals, 0)},
                     {"second_bottleneck", bottleneck_to_json(run_, totals, 1)},
                     {"cost", cost_to_json({run_, summary_, outcome})},
                     {"parts", parts_to_json(outcome.statistics)},
                     {"idle_settings", idle_to_json(run_.config, summary_)},
                     {"remarks", diagnostics_to_json(summary_.remarks())},
                     {"diagnostics", diagnostics_to_json(outcome.diagnostics)},
                     {"status", name_of(outcome.status)},
                     {"error", text_or_null(outcome.error)}});
  json_->commit();
}

}  // namespace ropsim
