#pragma once

#include <filesystem>
#include <map>
#include <string>
#include <vector>

#include "ropsim/core/counters.h"

namespace ropsim {

/// A stats.json of any release and level of detail, without its draws.
struct StoredRun {
  struct Pass {
    std::string name;
    std::string targets;
    Counters counters;
  };

  struct Frame {
    Counters counters;
    std::vector<Pass> passes;
  };

  std::string input;
  std::string workload;  ///< In words; empty if as captured.
  std::string engine;
  std::string status;
  bool timed = false;
  std::map<std::string, std::string> config;  ///< By dotted key. Later keys have their defaults.
  std::vector<std::string> beyond_rtl;
  std::vector<std::string> counter_names;  ///< That the file has.
  std::map<std::string, double> cost;      ///< area_mm2 and energy_mj_per_frame, if it has them.
  Counters totals;
  std::map<uint64_t, Frame> frames;
};

/// Takes a replay's folder, or the file in it. Throws InputError.
StoredRun read_stored_run(const std::filesystem::path& path);

}  // namespace ropsim
