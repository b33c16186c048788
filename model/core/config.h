#pragma once

#include <cstdint>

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

  bool operator==(const MemoryConfig&) const = default;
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

  bool operator==(const Config&) const = default;
};

}  // namespace ropsim
