#pragma once

#include <cstdint>
#include <set>
#include <string>
#include <vector>

#include "ropsim/core/config_file.h"
#include "tb/check/units.h"
#include "tb/input/frame_window.h"
#include "tb/input/input.h"

// The arguments that several commands share. Each parser throws InputError.
namespace ropsim::cli {

/// --config and --set
struct ConfigArguments {
  std::string file_or_preset;
  std::vector<std::string> assignments;

  /// The file or preset, then the input's header, then the assignments.
  ConfigBuilder gather(const TraceHeader& header = {}) const;
  Config load(const TraceHeader& header = {}) const { return gather(header).build(); }
};

EngineKind parse_engine(const std::string& name);

/// Takes N, A-B, A- or -B. Empty is everything.
FrameRange parse_range(const std::string& option, const std::string& text);

/// Takes lists of numbers between commas.
std::set<uint64_t> parse_calls(const std::vector<std::string>& lists);

/// A share of some numbered work.
struct Shard {
  uint64_t index = 0;  ///< From 0.
  uint64_t count = 1;

  bool owns(uint64_t item) const { return item % count == index; }
};

/// Takes I/N. 0/N and N/N are the same shard, so that a job array may count from 0 or from 1.
Shard parse_shard(const std::string& text);

/// The default of -j: the processors that this process may use.
unsigned available_processors();

}  // namespace ropsim::cli
