#include "tb/check/random/random_config.h"

#include <algorithm>

namespace ropsim::random {
namespace {

void use_dram(Random& random, Config& config) {
  MemoryConfig& memory = config.memory;
  const MemoryConfig simple;
  memory.bytes_per_cycle = simple.bytes_per_cycle;
  memory.row_miss_cycles = simple.row_miss_cycles;
  memory.turnaround_cycles = simple.turnaround_cycles;
  memory.clock_mhz = random.pick({275.0, 400.0, 533.3, 1200.0});
  memory.bus_bits = memory.channels * random.pick({32U, 64U, 128U});
  memory.scheduler = random.pick({"in-order", "open-row-first", "open-row-first"});
  memory.queue_requests = random.pick({1U, 4U, 16U, 64U});
  memory.scanout_mb_per_s = random.pick({0.0, 270.0});
  memory.texture_percent = random.pick({0.0, 0.0, 20.0});
  config.dram.refresh_interval_ns = random.pick({500.0, 7800.0});
}

/// What lies between the ports and memory, and the kind of memory.
void vary_memory_path(Random& random, Config& config) {
  if (config.memory.is_dram() || random.percent(35)) use_dram(random, config);
  CompressionConfig& codecs = config.compression;
  if (random.percent(35)) codecs.depth = random.pick({"plane", "plane", "offset"});
  if (random.percent(35)) codecs.color = random.pick({"equal-samples", "fragments"});
  if (random.percent(30)) codecs.depth_max_ratio = random.pick({2U, 4U});
  if (random.percent(30)) codecs.color_max_ratio = random.pick({2U, 4U});
  if (random.percent(30)) codecs.latency_cycles = random.pick({0U, 1U, 25U});
  const uint32_t line = std::min(config.depth_cache.line_bytes, config.color_cache.line_bytes);
  if (line <= codecs.granule_bytes || random.percent(20)) codecs.granule_bytes = 8;
  if (random.percent(20)) config.bus.max_transfer_bytes = random.pick({32U, 64U});
  if (random.percent(20)) config.bus.byte_enables = false;
  if (random.percent(10)) config.bus.max_debug_bytes = 64;
}

}  // namespace

void vary_platform(Random& random, Config& config) {
  const auto sometimes = [&random](auto& value, auto other) {
    if (random.percent(40)) value = other;
  };
  sometimes(config.pipes, random.pick({1U, 2U, 2U, 3U, 4U}));
  sometimes(config.tile_pixels, random.pick({2U, 4U, 8U, 32U}));
  sometimes(config.interpolator.quads_per_cycle, random.pick({1U, 2U, 16U}));
  sometimes(config.interpolator.setup_cycles, random.pick({0U, 1U, 7U}));
  sometimes(config.interpolator.queue_quads, random.pick({1U, 4U, 33U}));
  MemoryConfig& memory = config.memory;
  memory.latency_cycles = random.pick({1U, 1U, 3U, 12U, memory.latency_cycles, 150U});
  memory.bytes_per_cycle = random.pick({9.5, memory.bytes_per_cycle, 128.0, 512.0});
  sometimes(memory.channels, random.pick({1U, 3U, 4U}));
  sometimes(memory.interleave_bytes, random.pick({64U, 1024U}));
  sometimes(memory.row_miss_cycles, 0U);
  sometimes(memory.turnaround_cycles, 0U);
  sometimes(memory.fast_clear, true);
  vary_memory_path(random, config);
  // Far above any honest wait with these settings, yet soon reached by a pipe that hangs.
  config.watchdog_cycles = 30'000;
}

void vary_pipes(Random& random, Config& config) {
  if (random.percent(25)) config.tile_map = "columns";
  if (random.percent(30)) {
    config.hiz.enabled = true;
    config.hiz.tile_pixels = random.pick({2U, 2U, 4U, 8U, 32U});
    config.hiz.pixels_per_cycle = random.pick({4U, 16U, 256U});
    config.hiz.capacity_tiles = random.pick({3U, 200U, 65'536U, 65'536U});
    config.hiz.with_equal = random.percent(70);
    config.hiz.with_stencil_writes = random.percent(70);
    config.hiz.with_queries = random.percent(70);
  }
  if (!random.percent(15)) return;
  config.samples_per_cycle = std::min(config.caps.max_samples, random.pick({1U, 2U, 2U, 4U, 8U}));
  config.double_rate_depth = config.interpolator.quads_per_cycle > 1 && random.percent(60);
  if (random.percent(50)) config.depth_cache.replacement = "fifo";
  if (random.percent(50)) config.color_cache.replacement = "fifo";
}

void fuse_off(Random& random, Caps& caps) {
  const auto thin = [&random](uint32_t& bits, uint32_t kept) {
    if (!random.percent(35)) return;
    const uint32_t scattered = random.bits();
    const uint32_t single = 1U << random.below(14);
    bits &= kept | random.pick({scattered, scattered, ~single, single, 1U, 0U});
  };
  thin(caps.alpha_cmp, 0);
  thin(caps.z_cmp, 0);
  thin(caps.src_blend, 0);
  thin(caps.dest_blend, 0);
  thin(caps.stencil, 0);
  thin(caps.primitive_misc, kMiscMaskZ | kMiscColorWriteEnable);
  thin(caps.format, 0);
  if (random.percent(60)) caps.features &= random.bits();
  if (random.percent(25)) caps.max_samples = std::min(caps.max_samples, random.pick({1U, 2U, 4U}));
  if (random.percent(25)) caps.render_targets = std::min(caps.render_targets, random.between(1, 3));
}

}  // namespace ropsim::random
