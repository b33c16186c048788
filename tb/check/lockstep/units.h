#pragma once

#include <filesystem>
#include <limits>
#include <memory>
#include <string>
#include <vector>

#include "ropsim/base/error.h"
#include "ropsim/config/config.h"
#include "ropsim/core/unit.h"

namespace ropsim {

enum class EngineKind : uint8_t { kGolden, kTlm, kRtl };

/// These concern the rtl engine alone.
struct UnitOptions {
  std::filesystem::path wave;  ///< An FST file to write, if not empty.
  uint32_t wave_pipe = 0;
  Cycle wave_first = 0;
  Cycle wave_last = std::numeric_limits<Cycle>::max();
  /// If not 0, seeds random input gaps, bus stalls, register traffic and power-up values.
  uint64_t stall_seed = 0;
  /// Keys that only the TLM model has keep their defaults, instead of being refused.
  bool ignores_keys_beyond_rtl = false;
};

/// A failure whose place in the RTL's time is known, so that a wave can be taken around it.
class TimedFailure : public SimulationError {
 public:
  TimedFailure(const std::string& message, Cycle at, uint32_t in_pipe)
      : SimulationError(message), cycle(at), pipe(in_pipe) {}

  static constexpr Cycle kAtTheEnd = std::numeric_limits<Cycle>::max();

  Cycle cycle;
  uint32_t pipe;
};

/// Throws InputError if the engine, or the RTL for this configuration, is not part of this build.
std::unique_ptr<Unit> make_unit(EngineKind kind, const Config& config,
                                const UnitOptions& options = {});

/// The presets and files that the RTL was built for.
std::vector<std::string> rtl_configs();

/// The SystemC and Verilator in use, a line each.
std::string engine_versions();

}  // namespace ropsim
