#include "ropsim/report/stats_writer.h"

#include <fmt/core.h>

#include <utility>

#include "ropsim/report/json_text.h"

namespace ropsim {

StatsWriter::StatsWriter(const std::filesystem::path& path, const RunInfo& run)
    : file_(path), timed_(run.timed) {
  file_.write(fmt::format(
      "{{\n \"schema\": {},\n \"input\": {},\n \"engine\": {},\n \"config\": {},\n \"frames\": [",
      kStatsSchema, json_string(run.input), json_string(run.engine), json_config(run.config)));
}

void StatsWriter::add(const FrameResult& frame, const std::string& picture) {
  totals_ += frame.counters;
  file_.write(fmt::format("{}\n  {{\"index\": {}, \"call\": {}, \"picture\": {}, {}",
                          std::exchange(has_frames_, true) ? "," : "", frame.index, frame.call,
                          picture.empty() ? "null" : json_string(picture),
                          // A frame's draws are a list, whose length is the counter of that name.
                          json_counters(frame.counters, timed_, Counter::kDraws)));
  write_work(frame, WorkKind::kDraw, "draws");
  write_work(frame, WorkKind::kClear, "clears");
  write_work(frame, WorkKind::kFlush, "flushes");
  std::string queries;
  for (const QueryResult& query : frame.queries) {
    queries += fmt::format(R"({}{{"call": {}, "fragments_passed": {}}})",
                           queries.empty() ? "" : ", ", query.call, query.fragments_passed);
  }
  file_.write(fmt::format(",\n   \"queries\": [{}]}}", queries));
}

void StatsWriter::write_work(const FrameResult& frame, WorkKind kind, std::string_view name) {
  file_.write(fmt::format(",\n   \"{}\": [", name));
  const char* separator = "";
  for (const WorkStats& work : frame.work) {
    if (work.kind != kind) continue;
    const std::string state =
        kind == WorkKind::kFlush ? "" : "\"state\": " + json_string(describe(work.state)) + ", ";
    file_.write(fmt::format("{}\n    {{\"call\": {}, {}{}}}", std::exchange(separator, ","),
                            work.call, state, json_counters(work.counters, timed_)));
  }
  file_.write("]");
}

void StatsWriter::commit(const RunOutcome& outcome) {
  std::string diagnostics;
  for (const Diagnostic& entry : outcome.diagnostics) {
    diagnostics += fmt::format(
        "{}\n  {{\"severity\": \"{}\", \"first_call\": {}, \"count\": {}, \"message\": {}}}",
        diagnostics.empty() ? "" : ",", name_of(entry.severity), entry.first_call, entry.count,
        json_string(entry.message));
  }
  file_.write(
      fmt::format("\n ],\n \"totals\": {{{}}},\n \"diagnostics\": [{}],\n \"status\": \"{}\",\n "
                  "\"error\": {}\n}}\n",
                  json_counters(totals_, timed_), diagnostics, name_of(outcome.status),
                  outcome.error.empty() ? "null" : json_string(outcome.error)));
  file_.commit();
}

}  // namespace ropsim
