#include "ropsim/report/timeline_writer.h"

#include <fmt/core.h>

#include <cmath>

#include "ropsim/report/analysis.h"
#include "ropsim/report/json_text.h"

namespace ropsim {
namespace {

constexpr int kFrameTrack = 1;
constexpr int kWorkTrack = 2;

std::string microseconds(int64_t nanoseconds) {
  return fmt::format("{}.{:03}", nanoseconds / 1000, nanoseconds % 1000);
}

std::string name_event(std::string_view what, int track, std::string_view name) {
  return fmt::format(
      R"({{"ph": "M", "pid": 1, "tid": {}, "name": "{}_name", "args": {{"name": {}}}}})", track,
      what, json_string(name));
}

}  // namespace

TimelineWriter::TimelineWriter(const std::filesystem::path& path, const RunInfo& run)
    : file_(path), run_(run) {
  file_.write(fmt::format("{{\"displayTimeUnit\": \"ns\", \"traceEvents\": [\n{},\n{},\n{}",
                          name_event("process", kFrameTrack, run.input + " on " + run.engine),
                          name_event("thread", kFrameTrack, "Frames"),
                          name_event("thread", kWorkTrack, "Draws, clears and flushes")));
}

void TimelineWriter::add(const FrameResult& frame) {
  write_slice(kFrameTrack, fmt::format("frame {}", frame.index), frame.counters[Counter::kCycles],
              json_counters(frame.counters, true));
  for (const WorkStats& work : frame.work) {
    const Cycle cycles = work.counters[Counter::kCycles];
    std::string arguments = json_counters(work.counters, true);
    if (work.kind != WorkKind::kFlush)
      arguments += ", \"state\": " + json_string(describe(work.state));
    write_slice(kWorkTrack,
                fmt::format("{} at {} {}", name_of(work.kind), run_.call_word, work.call), cycles,
                arguments);
    if (cycles != 0) write_rates(work.counters);
    now_ += cycles;
  }
}

void TimelineWriter::commit() {
  write_rates({});
  file_.write("\n]}\n");
  file_.commit();
}

void TimelineWriter::write_slice(int track, const std::string& name, Cycle cycles,
                                 const std::string& arguments) {
  // Rounding the ends, not the length, keeps neighbours from overlapping.
  const int64_t start = nanoseconds(now_);
  file_.write(fmt::format(
      ",\n{{\"ph\": \"X\", \"pid\": 1, \"tid\": {}, \"name\": \"{}\", \"ts\": {}, \"dur\": {}, "
      "\"args\": {{\"first_cycle\": {}, {}}}}}",
      track, name, microseconds(start), microseconds(nanoseconds(now_ + cycles) - start), now_,
      arguments));
}

void TimelineWriter::write_rates(const Counters& counters) {
  std::string shares;
  for (const Counter cause : kCycleCauses) {
    shares += fmt::format("{}\"{}\": {:.1f}", shares.empty() ? "" : ", ", cause_label(cause),
                          100 * cause_share(counters, cause));
  }
  const std::string rates =
      fmt::format(R"("pixels": {:.3f}, "memory bytes": {:.3f})", pixels_per_clock(counters),
                  ratio(memory_bytes(counters), counters[Counter::kCycles]));
  for (const auto& [name, values] :
       {std::pair("% of cycles", shares), std::pair("per clock", rates)}) {
    file_.write(fmt::format(
        ",\n{{\"ph\": \"C\", \"pid\": 1, \"name\": \"{}\", \"ts\": {}, \"args\": {{{}}}}}", name,
        microseconds(nanoseconds(now_)), values));
  }
}

int64_t TimelineWriter::nanoseconds(Cycle cycle) const {
  return std::llround(static_cast<double>(cycle) * 1000 / run_.config.clock_mhz);
}

}  // namespace ropsim
