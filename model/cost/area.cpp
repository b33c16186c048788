#include "ropsim/cost/area.h"

#include <algorithm>
#include <cmath>

#include "ropsim/cost/node.h"
#include "ropsim/cost/pipe_structure.h"
#include "ropsim/cost/surroundings.h"

namespace ropsim::cost {
namespace {

constexpr double kMm2PerUm2 = 1e-6;

/// Each function gives µm² at 180 nm, for the whole unit.
class AreaModel {
 public:
  AreaModel(const Config& config, const Table& table)
      : config_(config), table_(table), pipe_(config, table) {}

  const PipeStructure& pipe() const { return pipe_; }

  Amount in_each_pipe(const Block& block) const { return of(block) * config_.pipes; }

  Amount pipe_logic() const {
    Amount sum;
    for (const Block* block : pipe_.blocks()) sum += block->logic_um2(table_);
    return sum * config_.pipes;
  }

  Amount interpolator() const {
    const InterpolatorConfig& rates = config_.interpolator;
    // A set-up of no cycles is priced as two primitives a clock.
    const double primitives_per_cycle = 1 / std::max<double>(rates.setup_cycles, 0.5);
    return table_["interpolator.lane_um2"] * rates.quads_per_cycle +
           table_["interpolator.setup_um2"] * primitives_per_cycle +
           assumed_array(input_queue(config_, table_)) * config_.pipes;
  }

  Amount hierarchical_z() const {
    const HierarchicalZConfig& hiz = config_.hiz;
    if (!hiz.enabled) return {};
    const double tiles_per_cycle = 1.0 * hiz.pixels_per_cycle / (hiz.tile_pixels * hiz.tile_pixels);
    const int cases = int{hiz.with_equal} + int{hiz.with_stencil_writes} + int{hiz.with_queries};
    return table_["hiz.base_um2"] + table_["hiz.tester_um2"] * tiles_per_cycle +
           table_["hiz.case_um2"] * cases +
           assumed_array(hiz_bounds(config_, table_), "sram.one_port_bit_um2");
  }

  /// The data paths that take more than a beat a clock, each with its own way into the caches.
  Amount further_lanes() const {
    const Amount cache_port =
        Block{.terms = {}, .macros = {{kWordBytes * kBitsPerCachedByte, 0}}}.macro_um2(table_);
    const Amount sample_lane = (of(pipe_.depth_test) + of(pipe_.blender) + of(pipe_.resolve) +
                                float32_blender_of_a_pipe()) *
                                   table_["beyond_rtl.sample_lane_ratio"] +
                               cache_port * 2;
    Amount lanes = sample_lane * (config_.samples_per_cycle - 1);
    if (config_.double_rate_depth)
      lanes += of(pipe_.depth_test) * table_["beyond_rtl.double_rate_ratio"] + cache_port;
    return lanes * config_.pipes;
  }

  Amount blenders() const {
    return (of(pipe_.blender) + float32_blender_of_a_pipe()) * config_.pipes;
  }

  Amount codecs() const {
    return (depth_codec_um2(config_, table_) + color_codec_um2(config_, table_)) * config_.pipes;
  }

  Amount line_tags() const {
    const CompressionConfig& codecs = config_.compression;
    const double bits_per_byte =
        tag_bits_per_byte(config_.depth_cache, codecs.depth, codecs.depth_max_ratio) +
        tag_bits_per_byte(config_.color_cache, codecs.color, codecs.color_max_ratio);
    return table_["tags.covered_mib"] * table_["sram.one_port_bit_um2"] *
           (bits_per_byte * (1 << 20));
  }

  Amount memory_controllers() const {
    const MemoryConfig& memory = config_.memory;
    Amount channel =
        table_["controller.channel_um2"] + table_["controller.bank_um2"] * memory.banks +
        assumed_array({table_["controller.request_bits"].value, 1.0 * memory.queue_requests});
    if (memory.scheduler != "in-order")
      channel += table_["controller.reorder_um2"] * memory.queue_requests;
    return channel * memory.channels + table_["controller.bus_bit_um2"] * bus_bits(config_);
  }

  Amount memory_pads() const {
    const double gigabits_per_s = config_.peak_bytes_per_cycle() * 8 * config_.clock_mhz / 1000;
    return table_["pads.bus_bit_um2"] * bus_bits(config_) +
           table_["pads.channel_um2"] * config_.memory.channels +
           table_["pads.gigabit_per_s_um2"] * gigabits_per_s;
  }

 private:
  Amount of(const Block& block) const { return block.logic_um2(table_) + block.macro_um2(table_); }

  /// One that the RTL lacks: an estimate, even if it is made of flip-flops.
  Amount assumed_array(const Array& array,
                       std::string_view sram_bit = "sram.two_port_bit_um2") const {
    Block block;
    block.add_array(array);
    const double um2 = (block.logic_um2(table_) + block.macro_um2(table_, sram_bit)).value;
    return {um2, um2};
  }

  Amount float32_blender_of_a_pipe() const {
    if ((config_.caps.format & kFormatFloat32Blend) == 0) return {};
    return table_["float16.base_um2"] * table_["beyond_rtl.float32_ratio"];
  }

  /// A line's tag has a bit for fast clear, and tells apart the sizes that its code can have.
  double tag_bits_per_byte(const CacheConfig& cache, const std::string& codec,
                           uint32_t max_ratio) const {
    double bits = config_.memory.fast_clear ? 1 : 0;
    if (codec != kNoCodec) {
      const uint32_t granules = cache.line_bytes / config_.compression.granule_bytes;
      bits += std::log2(granules - std::max(granules / max_ratio, 1U) + 1);
    }
    return bits / cache.line_bytes;
  }

  const Config& config_;
  const Table& table_;
  PipeStructure pipe_;
};

}  // namespace

Area area(const Config& config, const Table& table) {
  const AreaModel model(config, table);
  const PipeStructure& pipe = model.pipe();
  const Amount scale = node_scale(config.cost.node_nm, table).area * kMm2PerUm2;
  // clang-format off
  return {
      .parts = {
          {model.interpolator() * scale, "interpolator", "Set-up, the lanes that make quads, and the queue in front of each pipe"},
          {model.hierarchical_z() * scale, "hierarchical_z", "The bounds of the tiles, and their testers"},
          {model.in_each_pipe(pipe.control) * scale, "pipe_control", "Registers, state contexts, counters, the alpha test and the memory port"},
          {model.in_each_pipe(pipe.depth_test) * scale, "depth_test", "The stencil, depth and depth bounds tests"},
          {model.blenders() * scale, "blender", "A path for each precision"},
          {model.in_each_pipe(pipe.resolve) * scale, "resolve", "The means of samples"},
          {model.further_lanes() * scale, "further_lanes", "Data paths for more samples a clock, and for double-rate depth"},
          {model.in_each_pipe(pipe.depth_cache) * scale, "depth_cache", "Data, tags, queues and misses in flight"},
          {model.in_each_pipe(pipe.color_cache) * scale, "color_cache", "Data, tags, queues and misses in flight"},
          {model.codecs() * scale, "codecs", "Encoders and decoders, behind each pipe"},
          {model.line_tags() * scale, "line_tags", "Which lines of memory are cleared or compressed"},
          {model.memory_controllers() * scale, "memory_controllers", "Queues, banks and data buffers of the channels"},
          {model.memory_pads() * kMm2PerUm2, "memory_pads", "Pins and their drivers, which do not shrink with the node"},
      },
      .logic_mm2 = (model.pipe_logic() * scale).value,
  };
  // clang-format on
}

}  // namespace ropsim::cost
