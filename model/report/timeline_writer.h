#pragma once

#include "ropsim/report/output_file.h"
#include "ropsim/report/run_info.h"

namespace ropsim {

/// Streams Chrome trace events for Perfetto: a slice for each frame, draw, clear and flush, and
/// tracks of their rates and stalls. Time is simulated time at the configured clock.
class TimelineWriter {
 public:
  TimelineWriter(const std::filesystem::path& path, const RunInfo& run);

  void add(const FrameResult& frame);
  void commit();

 private:
  void write_slice(int track, const std::string& name, Cycle cycles, const std::string& arguments);
  void write_rates(const Counters& counters);
  int64_t nanoseconds(Cycle cycle) const;

  OutputFile file_;
  RunInfo run_;
  Cycle now_ = 0;
};

}  // namespace ropsim
