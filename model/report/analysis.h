#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "ropsim/config/config.h"
#include "ropsim/core/counters.h"

// What the counters mean for throughput.
namespace ropsim {

/// 0 if there is nothing to divide by.
inline double ratio(double part, double whole) { return whole == 0 ? 0 : part / whole; }

/// Fragments of draws, and pixels of the clears that went through the pipes.
uint64_t pixels(const Counters& counters);
double pixels_per_clock(const Counters& counters);
uint64_t memory_bytes(const Counters& counters);
/// The share of the memory's bandwidth that the unit itself used.
double memory_use(const Counters& counters, const Config& config);

/// Shares of the memory's peak bandwidth.
struct BandwidthUse {
  double unit;
  double textures;
  double scanout;

  double total() const { return unit + textures + scanout; }
  /// "52% (36% the unit, 15% textures, 0.8% scan-out)", or with no other load "36%".
  std::string text() const;
};

BandwidthUse bandwidth_use(const Counters& counters, const Config& config);
double milliseconds(double cycles, const Config& config);

/// The share of all pipe cycles that had one of kCycleCauses.
double cause_share(const Counters& counters, Counter cause);
/// Such as "cache miss".
std::string_view cause_label(Counter cause);

/// The pixels a clock that each resource would allow if it were the only limit. 0 means no limit.
struct Limits {
  double peak;          ///< Four pixels a pipe.
  double pipes;         ///< If every cycle of every pipe were a busy one.
  double interpolator;  ///< Its quad rate or its set-up time, whichever is lower.
  double memory;  ///< What the other loads leave of the bandwidth, for the bytes that were moved.
};

Limits limits(const Counters& counters, const Config& config);

struct Bottleneck {
  std::string_view name;  ///< Such as "memory bandwidth".
  std::string evidence;
  std::string_view remedy;  ///< The keys that are worth varying.

  std::string sentence() const;
};

Bottleneck find_bottleneck(const Counters& counters, const Config& config);

/// Takes keys_beyond_rtl(). Empty if there are none.
std::string beyond_rtl_sentence(const std::vector<std::string>& keys);

}  // namespace ropsim
