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

/// The cycles that each part of the interpolator would need alone: to set up the primitives, to
/// send the quads, and to test the tiles of hierarchical Z.
double setup_cycles(const Counters& counters, const Config& config);
double emit_cycles(const Counters& counters, const Config& config);
double hiz_cycles(const Counters& counters, const Config& config);

/// The share of all pipe cycles that had one of kCycleCauses.
double cause_share(const Counters& counters, Counter cause);
/// Such as "cache miss".
std::string_view cause_label(Counter cause);

/// The pixels a clock that each resource would allow if it were the only limit. 0 means no limit.
struct Limits {
  double peak;          ///< Four pixels a pipe.
  double pipes;         ///< If every cycle of every pipe were a busy one.
  double interpolator;  ///< The lowest of its quad rate, set-up and hierarchical Z.
  double memory;  ///< What the other loads leave of the bandwidth, for the bytes that were moved.
};

Limits limits(const Counters& counters, const Config& config);

struct Bottleneck {
  std::string_view name;  ///< Such as "memory bandwidth".
  std::string evidence;
  std::string_view remedy;  ///< The keys that bear on it, between commas.

  std::string sentence() const;
};

/// The resource that is likely to gain the most if it is doubled. It is an estimate from one run.
Bottleneck find_bottleneck(const Counters& counters, const Config& config);
/// That one, and then a second if it is close.
std::vector<Bottleneck> find_bottlenecks(const Counters& counters, const Config& config);
/// "Close behind is ...", or empty.
std::string second_limit_sentence(const std::vector<Bottleneck>& bottlenecks);

/// A valid KEY=VALUE for each key of the remedy that has work to act on and is not yet at its best.
std::vector<std::string> changes_worth_trying(const Bottleneck& bottleneck,
                                              const Counters& counters, const Config& config);

/// Whether the work would not fill the pipes twice. Its cycles then mostly show their latency, or
/// belong to its neighbours.
bool is_too_small_to_judge(const Counters& counters, const Config& config);
inline constexpr std::string_view kTooLittleWork =
    "There is too little work to fill the pipes, so the rates and the verdict mean little.";

/// Takes keys_beyond_rtl(). Empty if there are none.
std::string beyond_rtl_sentence(const std::vector<std::string>& keys);

}  // namespace ropsim
