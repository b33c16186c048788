#pragma once

#include <filesystem>
#include <limits>
#include <memory>
#include <string>

#include "ropsim/core/config.h"
#include "ropsim/core/unit.h"

namespace ropsim {

enum class EngineKind : uint8_t { kGolden, kTlm, kRtl };

/// These concern the rtl engine alone.
struct UnitOptions {
  std::filesystem::path wave;  ///< An FST file to write, if not empty.
  Cycle wave_first = 0;
  Cycle wave_last = std::numeric_limits<Cycle>::max();
  /// If not 0, seeds random input gaps, bus stalls, register traffic and power-up values.
  uint64_t stall_seed = 0;
};

/// Throws InputError if the engine, or the RTL for this configuration, is not part of this build.
std::unique_ptr<Unit> make_unit(EngineKind kind, const Config& config,
                                const UnitOptions& options = {});

/// The SystemC and Verilator in use, a line each.
std::string engine_versions();

}  // namespace ropsim
