#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "ropsim/core/workload.h"

namespace ropsim {

/// How a .rop or .ropq file asks to be run.
struct TraceHeader {
  struct Setting {
    std::string assignment;  ///< KEY=VALUE
    std::string place = {};  ///< Where it was read, for messages.
  };

  std::vector<Setting> settings;
  uint64_t stall_seed = 0;       ///< Of the RTL bench's random stalls; 0 for none.
  bool calls_are_lines = false;  ///< Its commands are numbered by the lines of a text.
  Workload workload{};           ///< For which its capture was scaled.
};

}  // namespace ropsim
