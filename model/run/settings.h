#pragma once

#include <string>
#include <vector>

#include "ropsim/config/config_file.h"
#include "ropsim/trace/rop_header.h"

namespace ropsim {

/// What a user says of the configuration: --config and --set.
struct Settings {
  std::string file_or_preset;
  std::vector<std::string> assignments;

  /// The file or preset, then the input's header, then the assignments.
  ConfigBuilder gather(const TraceHeader& header = {}) const;
  Config load(const TraceHeader& header = {}) const { return gather(header).build(); }

  /// If they start from a preset that was never held against its card, a sentence that names the
  /// validated preset of the same chip. Otherwise empty.
  std::string preset_caution() const;
};

}  // namespace ropsim
