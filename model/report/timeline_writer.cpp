#include "ropsim/report/timeline_writer.h"

#include <fmt/format.h>

#include <cmath>

#include "ropsim/report/analysis.h"
#include "ropsim/report/json_stream.h"
#include "ropsim/report/pass_totals.h"

namespace ropsim {
namespace {

constexpr int kFrameTrack = 1;
constexpr int kWorkTrack = 2;
constexpr int kPassTrack = 3;

double microseconds(int64_t nanoseconds) { return static_cast<double>(nanoseconds) / 1000; }
double rounded(double value, double steps) { return std::round(value * steps) / steps; }

Json name_event(std::string_view what, int track, std::string_view name) {
  return {{"ph", "M"}, {"pid", 1}, {"tid", track}, {"name", what}, {"args", {{"name", name}}}};
}

}  // namespace

TimelineWriter::TimelineWriter(const std::filesystem::path& path, const RunInfo& run)
    : json_(std::make_unique<JsonStream>(path)), run_(run) {
  json_->begin_object({{"displayTimeUnit", "ns"}});
  json_->begin_array("traceEvents");
  json_->add(name_event("process_name", kFrameTrack, run.input + " on " + run.engine));
  json_->add(name_event("thread_name", kFrameTrack, "Frames"));
  json_->add(name_event("thread_name", kWorkTrack, "Draws, clears and flushes"));
  json_->add(name_event("thread_name", kPassTrack, "Passes"));
}

TimelineWriter::~TimelineWriter() = default;

void TimelineWriter::add(const FrameResult& frame) {
  write_slice(kFrameTrack, fmt::format("frame {}", frame.index), now_, frame.counters);
  Cycle start = now_;
  for (const PassTotal& pass : pass_totals(frame)) {
    write_slice(kPassTrack, pass.name.empty() ? pass.targets : pass.name, start, pass.counters);
    start += pass.counters[Counter::kCycles];
  }
  for (const WorkStats& work : frame.work) {
    const Cycle cycles = work.counters[Counter::kCycles];
    write_slice(kWorkTrack,
                fmt::format("{} at {} {}", name_of(work.kind), run_.call_word, work.call), now_,
                work.counters, work.kind == WorkKind::kFlush ? "" : describe(work.state));
    if (cycles != 0) write_rates(work.counters);
    now_ += cycles;
  }
}

void TimelineWriter::commit() {
  write_rates({});
  json_->end_array();
  json_->end_object();
  json_->commit();
}

void TimelineWriter::write_slice(int track, const std::string& name, Cycle start,
                                 const Counters& counters, const std::string& state) {
  Json arguments = counters_to_json(counters, true);
  arguments["first_cycle"] = start;
  if (!state.empty()) arguments["state"] = state;
  // Rounding the ends, not the length, keeps neighbours from overlapping.
  const int64_t length = nanoseconds(start + counters[Counter::kCycles]) - nanoseconds(start);
  json_->add({{"ph", "X"},
              {"pid", 1},
              {"tid", track},
              {"name", name},
              {"ts", microseconds(nanoseconds(start))},
              {"dur", microseconds(length)},
              {"args", std::move(arguments)}});
}

void TimelineWriter::write_rates(const Counters& counters) {
  const auto write = [this](std::string_view name, const Json& values) {
    json_->add({{"ph", "C"},
                {"pid", 1},
                {"name", name},
                {"ts", microseconds(nanoseconds(now_))},
                {"args", values}});
  };
  Json shares;
  for (const Counter cause : kCycleCauses)
    shares[std::string(cause_label(cause))] = rounded(100 * cause_share(counters, cause), 10);
  write("% of cycles", shares);
  write("per clock", {{"pixels", rounded(pixels_per_clock(counters), 1000)},
                      {"memory bytes",
                       rounded(ratio(memory_bytes(counters), counters[Counter::kCycles]), 1000)}});
}

int64_t TimelineWriter::nanoseconds(Cycle cycle) const {
  return std::llround(static_cast<double>(cycle) * 1000 / run_.config.clock_mhz);
}

}  // namespace ropsim
