// The verdict of one run. Each suspect gets an estimate of the time that twice as much of it would
// save, which is never more than the other resources leave room for.
#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "ropsim/report/analysis.h"
#include "ropsim/report/number_text.h"

namespace ropsim {
namespace {

using enum Counter;

enum class Suspect : uint8_t {
  kPipes,
  kHazards,
  kDrains,
  kBandwidth,
  kPorts,
  kLatency,
  kSetup,
  kRate,
  kHiz,
  kSupply
};

/// Refresh, row changes and turnarounds leave at best this much of a memory's peak.
constexpr double kUsableBandwidth = 0.95;
/// Work comes in bursts, so that a resource holds the others up once this full on average.
constexpr double kCrowded = 0.75;

double clamped(double share) { return std::clamp(share, 0.0, 1.0); }

/// The share of the time that evenly spread work waits for a resource that is so full.
double saturation(double use) { return clamped(2 * use - 1); }

/// Shares of a run's time, from 0 to 1.
struct Shares {
  Shares(const Counters& counters, const Config& config) {
    const auto of_time = [&](double cycles) { return clamped(ratio(cycles, counters[kCycles])); };
    const BandwidthUse use = bandwidth_use(counters, config);
    busy = cause_share(counters, kCyclesBusy);
    hazard = cause_share(counters, kCyclesHazard);
    starved = cause_share(counters, kCyclesStarved);
    drain = cause_share(counters, kCyclesDrain);
    // A flush takes its time to write lines back, unless it has too few of them to explain it.
    writing_back =
        std::min(drain, of_time(counters[kMemoryWriteBytes] / config.peak_bytes_per_cycle()));
    queued = cause_share(counters, kCyclesMemoryBackpressure);
    waiting = queued + cause_share(counters, kCyclesCacheMiss);
    memory = clamped(use.unit / (kUsableBandwidth - use.textures - use.scanout));
    ports = of_time(ratio(std::max(counters[kMemoryReadBytes], counters[kMemoryWriteBytes]),
                          config.pipes * config.port_bytes));
    setup = of_time(setup_cycles(counters, config));
    rate = of_time(emit_cycles(counters, config));
    hiz = of_time(hiz_cycles(counters, config));
  }

  // The causes of the pipes' cycles. `waiting` is for memory, and includes `queued`.
  double busy, hazard, starved, drain, waiting, queued;
  double writing_back;  // The part of `drain` that waits for memory.
  // What each resource would need if it had to wait for no other.
  double memory, ports, setup, rate, hiz;
};

struct Estimate {
  Suspect suspect;
  double share;  ///< Of the time, that it is at work or holds the pipes up.
  double gain;

  /// Where two resources are full, curing either gains nothing, and the fuller one is named.
  double rank() const { return gain + share / 10; }
};

using Estimates = std::array<Estimate, 10>;

Estimates estimates_of(const Shares& s) {
  const double pipes = s.busy + s.hazard;
  const double front = std::max({s.setup, s.rate, s.hiz});
  // While a part of the interpolator sets the pace, the pipes starve, or their queues are too empty
  // to hide a miss.
  const double underfed = s.starved + s.waiting - s.queued + s.drain;
  const double by_rate = std::min(saturation(s.rate), underfed);
  const double by_hiz = std::min(saturation(s.hiz), underfed);
  // Small primitives come in runs, so set-up starves the pipes whatever its average.
  const double by_setup =
      std::max(std::min(saturation(s.setup), underfed), std::min(s.setup, s.starved));
  const double by_front = std::max({by_setup, by_rate, by_hiz});
  const auto of_front = [&](Suspect suspect, double use, double limiting, double other_parts) {
    return Estimate{suspect, use,
                    std::min(limiting / 2, 1 - std::max({other_parts, s.memory, pipes}))};
  };

  // A wait beyond the idle latency is congestion if memory is full, or if it dwarfs that latency,
  // as at one hot channel. Otherwise too few misses were in flight.
  const double transfer = std::max(s.memory, s.ports);
  const double fullness = clamped(transfer / kCrowded);
  const double congested =
      s.queued * std::max(fullness * fullness, saturation(ratio(s.queued, s.waiting)));
  const double latency = s.waiting - congested;
  const double beyond_crowded = clamped((transfer - kCrowded) / (1 - kCrowded));
  // A queue shrinks by more than half when it is served twice as fast.
  const double transfer_gain =
      std::min(std::max((congested + s.writing_back) * 2 / 3, beyond_crowded / 2),
               1 - std::max(front, pipes));
  const bool is_ports = s.ports > s.memory && s.ports >= kCrowded;

  // Within a pipe, work, hazards and latency follow each other, and more pipes share all three.
  const double room = kCrowded * clamped(1 - std::max(front, s.memory + s.starved));
  const double gain_in_pipes = std::min((pipes + latency) / 2, room) * (1 - by_front);
  const auto in_pipes = [&](Suspect suspect, double share) {
    return Estimate{suspect, share,
                    gain_in_pipes * ratio(share, std::max({s.busy, s.hazard, latency}))};
  };

  // Pipes that starve are already too many, and more of them would share the work less evenly.
  const double uneven = clamped(s.starved - by_front);
  Estimate more_pipes = in_pipes(Suspect::kPipes, s.busy);
  more_pipes.gain = std::min(more_pipes.gain, clamped((pipes + latency) / 2 - s.starved - uneven));
  // Twice the pipes would also outrun an interpolator that is more than half full.
  more_pipes.gain *= 1 - saturation(front);

  using enum Suspect;
  return {
      {more_pipes,
       in_pipes(kHazards, s.hazard),
       in_pipes(kLatency, latency),
       {kDrains, s.drain, (s.drain - s.writing_back) / 2},
       {kBandwidth, s.memory, is_ports ? 0 : transfer_gain},
       {kPorts, s.ports, is_ports ? transfer_gain : 0},
       of_front(kSetup, s.setup, by_setup, std::max(s.rate, s.hiz)),
       of_front(kRate, s.rate, by_rate, std::max(s.setup, s.hiz)),
       of_front(kHiz, s.hiz, by_hiz, std::max(s.setup, s.rate)),
       {kSupply, uneven, std::min(uneven, kCrowded * (1 - std::max({front, s.memory, pipes})))}}};
}

std::string pipes_do(std::string_view what, double share) {
  return fmt::format("the pipes {} in {} of their cycles", what, percent(share));
}

Bottleneck in_words(Suspect suspect, const Shares& s, const Counters& counters,
                    const Config& config) {
  const std::string use = percent(bandwidth_use(counters, config).total());
  const std::string wait = pipes_do("wait for memory", s.waiting);
  const auto needs = [](double share) {
    return fmt::format("it needs {} of the cycles", percent(share));
  };
  switch (suspect) {
    case Suspect::kPipes:
      return {"pipe throughput",
              fmt::format("{}, with {} of the memory's bandwidth in use",
                          pipes_do("are busy", s.busy), use),
              "pipes, samples_per_cycle, blend.unorm8_cycles, blend.unorm16_cycles, "
              "blend.float16_cycles, depth.cycles_per_quad, alpha_test.cycles_per_quad, "
              "hiz.enabled, memory.fast_clear"};
    case Suspect::kHazards:
      return {"hazards", pipes_do("wait for an earlier write to the same pixels", s.hazard),
              "blend.latency_cycles, depth.latency_cycles, hazard"};
    case Suspect::kDrains:
      return {"drains", pipes_do("flush their caches or wait for a state context", s.drain),
              "state_contexts"};
    case Suspect::kBandwidth:
      return {"memory bandwidth",
              fmt::format("{}, and the use of its peak is {}", wait,
                          bandwidth_use(counters, config).text()),
              config.memory.is_dram()
                  ? "memory.bus_bits, memory.clock_mhz, memory.scheduler, color_cache.kib, "
                    "depth_cache.kib, compression.depth, compression.color, memory.fast_clear"
                  : "memory.bytes_per_cycle, memory.channels, memory.banks, color_cache.kib, "
                    "depth_cache.kib, compression.depth, compression.color, memory.fast_clear"};
    case Suspect::kPorts:
      return {"memory ports",
              fmt::format("{} of their width is in use, and {}", percent(s.ports), wait),
              "port_bytes, pipes"};
    case Suspect::kLatency:
      return {"memory latency", fmt::format("{}, with {} of its bandwidth in use", wait, use),
              "memory.latency_cycles, color_cache.ways, depth_cache.ways, "
              "color_cache.outstanding_misses, depth_cache.outstanding_misses, "
              "color_cache.queue_quads, depth_cache.queue_quads, color_cache.kib, depth_cache.kib"};
    case Suspect::kSetup:
      return {"primitive set-up", needs(s.setup), "interpolator.setup_cycles"};
    case Suspect::kRate:
      return {"interpolator rate", needs(s.rate), "interpolator.quads_per_cycle"};
    case Suspect::kHiz:
      return {"hierarchical Z",
              fmt::format("testing its tiles needs {} of the cycles", percent(s.hiz)),
              "hiz.pixels_per_cycle"};
    case Suspect::kSupply:
      break;
  }
  return {"supply of quads",
          pipes_do("have no quad to work on", s.starved) +
              (config.pipes > 1 ? ", as the work is unevenly shared or registers are written"
                                : ", as registers are written"),
          "tile_pixels, interpolator.queue_quads"};
}

/// It gains nearly as much, or it is so full that it would take over at once.
bool is_close(const Estimate& other, const Estimate& first) {
  return other.rank() >= first.rank() * 2 / 3 || other.share >= 0.9;
}

}  // namespace

std::string Bottleneck::sentence() const {
  return fmt::format("Limited by {}: {}.", name, evidence);
}

std::vector<Bottleneck> find_bottlenecks(const Counters& counters, const Config& config) {
  if (counters[kCycles] == 0) return {{"nothing", "no work reached the pipes", ""}};
  const Shares shares(counters, config);
  Estimates estimates = estimates_of(shares);
  std::ranges::stable_sort(estimates, std::greater(), &Estimate::rank);
  std::vector<Bottleneck> found;
  for (const Estimate& estimate : estimates) {
    if (found.size() < 2 && is_close(estimate, estimates[0]))
      found.push_back(in_words(estimate.suspect, shares, counters, config));
  }
  return found;
}

Bottleneck find_bottleneck(const Counters& counters, const Config& config) {
  return find_bottlenecks(counters, config).front();
}

std::string second_limit_sentence(const std::vector<Bottleneck>& bottlenecks) {
  if (bottlenecks.size() < 2) return {};
  return fmt::format("Close behind is {}: {}.", bottlenecks[1].name, bottlenecks[1].evidence);
}

bool is_too_small_to_judge(const Counters& counters, const Config& config) {
  const double depth_of_a_pipe = config.alpha_test.latency_cycles + config.depth.latency_cycles +
                                 config.blend.latency_cycles + config.memory.latency_cycles;
  const double work =
      std::max({ratio(counters[kQuads], config.pipes), ratio(counters[kCyclesBusy], config.pipes),
                setup_cycles(counters, config), hiz_cycles(counters, config)});
  return work < 2 * depth_of_a_pipe;
}

}  // namespace ropsim
