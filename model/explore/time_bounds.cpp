#include "ropsim/explore/time_bounds.h"

#include <algorithm>
#include <initializer_list>

namespace ropsim {
namespace {

bool starts_with_any(std::string_view key, std::initializer_list<std::string_view> starts) {
  return std::ranges::any_of(starts,
                             [&](std::string_view start) { return key.starts_with(start); });
}

/// A beat is one sample of one quad for one target, so it holds at most four samples.
double least_beats(const Counters& frame, const Config& other, KeyReach difference) {
  using enum Counter;
  uint64_t samples = std::max(frame[kSamplesPassed], frame[kSamplesWritten]);
  if (!other.hiz.enabled) {
    samples = std::max(samples, frame[kSamples]);
  } else if (!difference.pipe_work) {
    const uint64_t rejected = frame[kHizFragmentsRejected] * other.caps.max_samples;
    samples = std::max(samples, frame[kSamples] - std::min(frame[kSamples], rejected));
  }
  return static_cast<double>(samples) / 4;
}

}  // namespace

KeyReach reach_of(std::string_view key) {
  if (key == "memory.fast_clear") return {true, true};
  if (key.ends_with("latency_cycles") || key.ends_with("queue_quads") ||
      key.ends_with("outstanding_misses") ||
      starts_with_any(
          key, {"memory.", "dram.", "interpolator.", "cost.", "clock_mhz", "hazard",
                "state_contexts", "port_bytes", "watchdog_cycles", "hiz.pixels_per_cycle"})) {
    return {false, false};
  }
  if (key.ends_with("cycles_per_quad") || (key.starts_with("blend.") && key.ends_with("_cycles")) ||
      starts_with_any(key, {"samples_per_cycle", "double_rate_depth"})) {
    return {true, false};
  }
  if (starts_with_any(key,
                      {"pipes", "tile_", "depth_cache.", "color_cache.", "compression.", "bus."})) {
    return {false, true};
  }
  return {true, true};
}

double least_cycles(const Config& ran, const Counters& frame, const Config& other,
                    KeyReach difference) {
  using enum Counter;
  if (ran.caps != other.caps) return 0;  // Other pixels pass.
  const uint32_t lanes = std::max(other.samples_per_cycle, other.double_rate_depth ? 2U : 1U);
  const double pipes = least_beats(frame, other, difference) / lanes / other.pipes;
  // The set-up of a draw's last primitive may overlap whatever follows.
  const uint64_t set_ups = frame[kPrimitives] - std::min(frame[kPrimitives], frame[kDraws]);
  const double setup = static_cast<double>(set_ups) * other.interpolator.setup_cycles;
  const uint64_t bytes =
      difference.traffic ? 0 : frame[kMemoryReadBytes] + frame[kMemoryWriteBytes];
  return std::max({pipes, setup, static_cast<double>(bytes) / other.peak_bytes_per_cycle()});
}

}  // namespace ropsim
