#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <string_view>

namespace ropsim {

using Cycle = uint64_t;

// Generated from model/core/registers.toml by `./run generate`.
// clang-format off
enum class Counter : uint8_t {
  kQuads = 0,
  kFragments = 1,
  kFragmentsAlphaKilled = 2,
  kFragmentsStencilKilled = 3,
  kFragmentsDepthKilled = 4,
  kFragmentsPassed = 5,
  kFragmentsWritten = 6,
  kFragmentsBlended = 7,
  kPixelsCleared = 8,
  kCapsViolations = 9,
  kDepthCacheHits = 10,
  kDepthCacheMisses = 11,
  kDepthReadBytes = 12,
  kDepthWriteBytes = 13,
  kColorCacheHits = 14,
  kColorCacheMisses = 15,
  kColorReadBytes = 16,
  kColorWriteBytes = 17,
  kCyclesBusy = 18,
  kCyclesStarved = 19,
  kCyclesHazard = 20,
  kCyclesCacheMiss = 21,
  kCyclesMemoryBackpressure = 22,
  kCyclesDrain = 23,
  kCycles = 24,
  kMemoryReadBytes = 25,
  kMemoryWriteBytes = 26,
  kDraws = 27,
  kDrawsSkipped = 28,
  kPrimitives = 29,
  kSamples = 30,
  kSamplesPassed = 31,
  kSamplesWritten = 32,
  kPixelsResolved = 33,
  kResolves = 34,
  kResolveCycles = 35,
  kResolveReadBytes = 36,
  kResolveWriteBytes = 37,
  kDepthLinesCompressed = 38,
  kDepthBytesSaved = 39,
  kColorLinesCompressed = 40,
  kColorBytesSaved = 41,
  kMemoryMergeBytes = 42,
  kHizTilesTested = 43,
  kHizFragmentsRejected = 44,
  kHizDrawsSuspended = 45,
  kDoubleRateQuads = 46,
  kPartsJoined = 47,
};

inline constexpr size_t kCounterCount = 48;
// clang-format on
// End of the generated part.

/// So many counters, from the first, are also the registers from kFirstCounterRegister on, in the
/// same order. find_counter() knows the further ones.
inline constexpr size_t kPipeCounterCount = 24;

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
  uint32_t register_index = 0;  ///< If not 0, each pipe has it as a register.
};

/// Indexed by Counter.
std::span<const CounterInfo> all_counters();
inline const CounterInfo& info(Counter counter) {
  return all_counters()[static_cast<size_t>(counter)];
}
/// The counter in the register with this index, or null.
const CounterInfo* find_counter(uint32_t register_index);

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
