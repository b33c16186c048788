#pragma once

#include <array>
#include <cstdint>
#include <string>
#include <string_view>

#include "ropsim/core/caps.h"

namespace ropsim {

struct InterpolatorConfig {
  uint32_t quads_per_cycle = 8;  ///< For all pipes together.
  uint32_t setup_cycles = 2;     ///< From the start of one primitive to the start of the next.
  uint32_t queue_quads = 256;    ///< In front of each pipe.

  bool operator==(const InterpolatorConfig&) const = default;
};

struct StageConfig {
  uint32_t latency_cycles = 2;
  uint32_t cycles_per_quad = 1;

  bool operator==(const StageConfig&) const = default;
};

/// The rates are for a blended quad, or for each part of a wide one. Other quads take one cycle.
struct BlendConfig {
  uint32_t latency_cycles = 10;
  uint32_t unorm8_cycles = 1;
  uint32_t unorm16_cycles = 1;
  uint32_t float16_cycles = 1;

  bool operator==(const BlendConfig&) const = default;
};

struct CacheConfig {
  uint32_t kib = 16;
  uint32_t ways = 4;
  uint32_t line_bytes = 256;
  uint32_t outstanding_misses = 8;
  uint32_t queue_quads = 128;  ///< Between the tag lookup and the data access.
  std::string replacement = "lru";

  uint32_t lines() const { return kib * 1024 / line_bytes; }
  uint32_t sets() const { return lines() / ways; }
  bool operator==(const CacheConfig&) const = default;
};

struct MemoryConfig {
  uint32_t latency_cycles = 40;
  double bytes_per_cycle = 32;  ///< Of all channels together.
  uint32_t channels = 2;
  uint32_t interleave_bytes = 256;
  uint32_t banks = 8;  ///< In each channel.
  uint32_t row_bytes = 2048;
  uint32_t row_miss_cycles = 10;
  uint32_t turnaround_cycles = 2;
  bool fast_clear = false;
  /// These two ask for DRAM in place of bytes_per_cycle, row_miss_cycles and turnaround_cycles.
  double clock_mhz = 0;
  uint32_t bus_bits = 0;  ///< Of all channels together.
  std::string scheduler = "in-order";
  uint32_t queue_requests = 16;  ///< In each channel.
  double scanout_mb_per_s = 0;
  double texture_percent = 0;  ///< Of the peak bandwidth.
  double texture_mb_per_s = 0;

  bool is_dram() const { return clock_mhz != 0 && bus_bits != 0; }
  bool operator==(const MemoryConfig&) const = default;
};

/// The data sheet. Clocks are the memory's. Of a time in both clocks and ns, the longer holds.
struct DramConfig {
  uint32_t burst_length = 4;
  uint32_t read_latency_clocks = 4;
  uint32_t write_latency_clocks = 1;
  uint32_t activate_clocks = 2;
  double activate_ns = 15;
  uint32_t precharge_clocks = 2;
  double precharge_ns = 15;
  double row_cycle_ns = 45;
  double write_recovery_ns = 15;
  uint32_t write_to_read_clocks = 2;
  uint32_t read_to_write_clocks = 2;
  double refresh_ns = 50;
  double refresh_interval_ns = 7800;

  bool operator==(const DramConfig&) const = default;
};

inline constexpr std::string_view kNoCodec = "none";

struct CompressionConfig {
  std::string depth{kNoCodec};
  std::string color{kNoCodec};  ///< Of multisampled targets.
  uint32_t depth_max_ratio = 8;
  uint32_t color_max_ratio = 8;
  uint32_t granule_bytes = 32;
  uint32_t latency_cycles = 8;

  bool operator==(const CompressionConfig&) const = default;
};

/// What the unit spares a memory that cannot take everything.
struct BusConfig {
  uint32_t max_transfer_bytes = 1024;
  bool byte_enables = true;
  uint32_t max_debug_bytes = 0;  ///< 0 for no limit.

  bool operator==(const BusConfig&) const = default;
};

struct HierarchicalZConfig {
  bool enabled = false;
  uint32_t tile_pixels = 8;
  uint32_t pixels_per_cycle = 256;
  uint32_t capacity_tiles = 65'536;
  bool with_equal = true;
  bool with_stencil_writes = true;
  bool with_queries = true;

  bool operator==(const HierarchicalZConfig&) const = default;
};

struct CostConfig {
  uint32_t node_nm = 180;

  bool operator==(const CostConfig&) const = default;
};

/// When a quad that reads must wait for an earlier one that has not yet written.
enum class HazardRule : uint8_t {
  kPixel,  ///< They share a pixel.
  kWord,   ///< They share a 16-byte word.
};

struct Config {
  uint32_t pipes = 1;
  uint32_t tile_pixels = 16;
  double clock_mhz = 400;
  uint32_t state_contexts = 8;
  uint32_t stage_queue_quads = 8;  ///< In front of each tag lookup.
  uint32_t port_bytes = 32;        ///< Width of each pipe's memory port.
  HazardRule hazard = HazardRule::kPixel;
  uint32_t watchdog_cycles = 1'000'000;  ///< Without progress.
  InterpolatorConfig interpolator;
  StageConfig alpha_test;
  StageConfig depth;
  BlendConfig blend;
  CacheConfig depth_cache;
  CacheConfig color_cache;
  MemoryConfig memory;
  Caps caps;
  uint32_t samples_per_cycle = 1;
  bool double_rate_depth = false;
  std::string tile_map = "staggered";
  HierarchicalZConfig hiz;
  DramConfig dram;
  CompressionConfig compression;
  BusConfig bus;
  CostConfig cost;
  std::array<uint32_t, 16> added{};  ///< The values of a program's own keys: see added_keys.h.

  /// Of all channels together, in either kind of memory.
  double peak_bytes_per_cycle() const;
  /// The steady reads for textures, from both of their keys.
  double texture_load_mb_per_s() const;
  /// What another row and another direction add to an idle memory's latency.
  double row_change_cycles() const;
  bool operator==(const Config&) const = default;
};

}  // namespace ropsim
