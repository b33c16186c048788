#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <string_view>

namespace ropsim {

using Cycle = uint64_t;

/// Those before kPipeCounterCount are registers of each pipe, in this order.
enum class Counter : uint8_t {
  kQuads,
  kFragments,
  kFragmentsAlphaKilled,
  kFragmentsStencilKilled,
  kFragmentsDepthKilled,
  kFragmentsPassed,
  kFragmentsWritten,
  kFragmentsBlended,
  kPixelsCleared,
  kCapsViolations,
  kDepthCacheHits,
  kDepthCacheMisses,
  kDepthReadBytes,
  kDepthWriteBytes,
  kColorCacheHits,
  kColorCacheMisses,
  kColorReadBytes,
  kColorWriteBytes,
  kCyclesBusy,
  kCyclesStarved,
  kCyclesHazard,
  kCyclesCacheMiss,
  kCyclesMemoryBackpressure,
  kCyclesDrain,

  kCycles,
  kMemoryReadBytes,
  kMemoryWriteBytes,
  kDraws,
  kDrawsSkipped,
  kPrimitives,
};

inline constexpr size_t kPipeCounterCount = static_cast<size_t>(Counter::kCycles);
inline constexpr size_t kCounterCount = static_cast<size_t>(Counter::kPrimitives) + 1;

/// Each cycle of each pipe has one of these causes, so they sum to pipes x cycles.
inline constexpr std::array kCycleCauses = {Counter::kCyclesBusy,
                                            Counter::kCyclesStarved,
                                            Counter::kCyclesHazard,
                                            Counter::kCyclesCacheMiss,
                                            Counter::kCyclesMemoryBackpressure,
                                            Counter::kCyclesDrain};

struct CounterInfo {
  Counter counter;
  std::string_view name;
  std::string_view unit;
  bool timed;  ///< Only the tlm and rtl engines have it.
  std::string_view description;
};

/// Indexed by Counter.
std::span<const CounterInfo> all_counters();
inline const CounterInfo& info(Counter counter) {
  return all_counters()[static_cast<size_t>(counter)];
}

class Counters {
 public:
  uint64_t& operator[](Counter counter) { return values_[static_cast<size_t>(counter)]; }
  uint64_t operator[](Counter counter) const { return values_[static_cast<size_t>(counter)]; }

  Counters& operator+=(const Counters& other) {
    for (size_t i = 0; i < kCounterCount; ++i) values_[i] += other.values_[i];
    return *this;
  }
  bool operator==(const Counters&) const = default;

 private:
  std::array<uint64_t, kCounterCount> values_{};
};

}  // namespace ropsim
