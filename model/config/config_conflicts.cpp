#include <fmt/format.h>

#include <algorithm>

#include "ropsim/config/config_keys.h"

namespace ropsim {
namespace {

using Conflicts = std::vector<ConfigConflict>;

void add_cache_conflicts(const std::string& name, const CacheConfig& cache, uint32_t port_bytes,
                         Conflicts& conflicts) {
  if (cache.line_bytes < port_bytes) {
    conflicts.push_back({{name + ".line_bytes", "port_bytes"},
                         fmt::format("{0}.line_bytes = {1} is less than port_bytes = {2}; the "
                                     "nearest valid choice is {0}.line_bytes = {2}",
                                     name, cache.line_bytes, port_bytes)});
  }
  if (cache.sets() < 2) {
    conflicts.push_back(
        {{name + ".kib", name + ".ways", name + ".line_bytes"},
         fmt::format("{0}.kib = {1} does not hold two sets of {2} ways with {3}-byte lines; the "
                     "nearest valid choice is {0}.kib = {4}, or fewer ways or shorter lines",
                     name, cache.kib, cache.ways, cache.line_bytes,
                     2 * cache.ways * cache.line_bytes / 1024)});
  }
}

void add_rate_conflicts(const Config& config, Conflicts& conflicts) {
  if (config.samples_per_cycle > config.caps.max_samples) {
    conflicts.push_back(
        {{"samples_per_cycle", "caps.max_samples"},
         fmt::format(
             "samples_per_cycle = {} is more than a pixel can have with caps.max_samples = {}",
             config.samples_per_cycle, config.caps.max_samples)});
  }
  if (config.double_rate_depth && config.interpolator.quads_per_cycle == 1) {
    conflicts.push_back(
        {{"double_rate_depth", "interpolator.quads_per_cycle"},
         "double_rate_depth = true needs two quads a clock, but interpolator.quads_per_cycle = 1"});
  }
}

void add_codec_conflicts(const std::string& surface, const std::string& codec,
                         const CacheConfig& cache, uint32_t granule_bytes, Conflicts& conflicts) {
  if (codec == kNoCodec || granule_bytes < cache.line_bytes) return;
  conflicts.push_back(
      {{"compression." + surface, "compression.granule_bytes", surface + "_cache.line_bytes"},
       fmt::format("compression.{0} = {1} can save nothing, since compression.granule_bytes = {2} "
                   "is not less than {0}_cache.line_bytes = {3}",
                   surface, codec, granule_bytes, cache.line_bytes)});
}

void add_dram_conflicts(const Config& config, Conflicts& conflicts) {
  const MemoryConfig& memory = config.memory;
  const DramConfig& dram = config.dram;
  if (memory.bus_bits % (8 * memory.channels) != 0) {
    conflicts.push_back({{"memory.bus_bits", "memory.channels"},
                         fmt::format("memory.bus_bits = {} does not divide into memory.channels = "
                                     "{} channels of whole bytes",
                                     memory.bus_bits, memory.channels)});
  }
  const uint32_t burst_bytes = memory.bus_bits / memory.channels / 8 * dram.burst_length;
  for (const auto& [key, bytes] : {std::pair("memory.interleave_bytes", memory.interleave_bytes),
                                   std::pair("memory.row_bytes", memory.row_bytes)}) {
    if (burst_bytes <= bytes) continue;
    conflicts.push_back({{"memory.bus_bits", "memory.channels", "dram.burst_length", key},
                         fmt::format("memory.bus_bits, memory.channels and dram.burst_length make "
                                     "a burst of {} bytes, which is more than {} = {}",
                                     burst_bytes, key, bytes)});
  }
  const double peak_mb_per_s = config.peak_bytes_per_cycle() * config.clock_mhz;
  const double load_percent =
      100 * (memory.scanout_mb_per_s + memory.texture_mb_per_s) / peak_mb_per_s +
      memory.texture_percent;
  if (load_percent > 90) {
    conflicts.push_back(
        {{"memory.scanout_mb_per_s", "memory.texture_percent", "memory.texture_mb_per_s",
          "memory.clock_mhz", "memory.bus_bits"},
         fmt::format(
             "memory.scanout_mb_per_s and {} take {:.0f}% of the {:.0f} "
             "MB/s that memory.clock_mhz and memory.bus_bits give, and may take 90%",
             memory.texture_mb_per_s != 0 ? "memory.texture_mb_per_s" : "memory.texture_percent",
             load_percent, peak_mb_per_s)});
  }
  if (2 * dram.refresh_ns > dram.refresh_interval_ns) {
    conflicts.push_back(
        {{"dram.refresh_ns", "dram.refresh_interval_ns"},
         fmt::format("dram.refresh_ns = {} is more than half of dram.refresh_interval_ns = {}",
                     dram.refresh_ns, dram.refresh_interval_ns)});
  }
}

void add_memory_conflicts(const Config& config, Conflicts& conflicts) {
  const MemoryConfig& memory = config.memory;
  if ((memory.clock_mhz != 0) != (memory.bus_bits != 0)) {
    conflicts.push_back(
        {{"memory.clock_mhz", "memory.bus_bits"},
         fmt::format("memory.clock_mhz = {} and memory.bus_bits = {} describe DRAM together: set "
                     "both, or leave both 0",
                     memory.clock_mhz, memory.bus_bits)});
    return;
  }
  for (const std::string& key : keys_without_effect(config)) {
    if (get_config_value(config, key) != get_config_value({}, key))
      conflicts.push_back(lack_of_effect(config, key));
  }
  if (memory.is_dram()) add_dram_conflicts(config, conflicts);
}

}  // namespace

std::vector<std::string> keys_without_effect(const Config& config) {
  if (config.memory.is_dram())
    return {"memory.bytes_per_cycle", "memory.row_miss_cycles", "memory.turnaround_cycles"};
  std::vector<std::string> keys = {"memory.scheduler", "memory.queue_requests",
                                   "memory.scanout_mb_per_s", "memory.texture_percent",
                                   "memory.texture_mb_per_s"};
  for (const ConfigKey& key : config_keys()) {
    if (key.name.starts_with("dram.")) keys.push_back(key.name);
  }
  return keys;
}

ConfigConflict lack_of_effect(const Config& config, const std::string& key) {
  return {
      {key, "memory.clock_mhz", "memory.bus_bits"},
      fmt::format(fmt::runtime(config.memory.is_dram()
                                   ? "{} belongs to the simple memory, but memory.clock_mhz and "
                                     "memory.bus_bits ask for DRAM: leave it out, or make both 0"
                                   : "{} belongs to DRAM: set memory.clock_mhz and "
                                     "memory.bus_bits too, or leave it out"),
                  key)};
}

std::vector<ConfigConflict> find_conflicts(const Config& config) {
  Conflicts conflicts;
  add_cache_conflicts("depth_cache", config.depth_cache, config.port_bytes, conflicts);
  add_cache_conflicts("color_cache", config.color_cache, config.port_bytes, conflicts);
  add_rate_conflicts(config, conflicts);
  add_memory_conflicts(config, conflicts);
  const CompressionConfig& codecs = config.compression;
  add_codec_conflicts("depth", codecs.depth, config.depth_cache, codecs.granule_bytes, conflicts);
  add_codec_conflicts("color", codecs.color, config.color_cache, codecs.granule_bytes, conflicts);
  return conflicts;
}

}  // namespace ropsim
