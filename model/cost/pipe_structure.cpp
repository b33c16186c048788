#include "ropsim/cost/pipe_structure.h"

#include <algorithm>
#include <bit>

namespace ropsim::cost {
namespace {

constexpr double kMostFlipFlopWords = 16;  // As in tb/signoff/synth/design.py.
constexpr uint32_t kLeastLatency = 2;
constexpr uint32_t kLeastBlendLatency = 10;  // The RTL's blender cannot be shorter.
constexpr double kAddressBits = 32;
constexpr double kMissTimeBits = 24;

double index_bits(uint32_t count) { return std::bit_width(count - 1); }
double count_of(bool present) { return present ? 1 : 0; }

/// 1 for each feature that the RTL is built with, and otherwise 0. It only fuses off other caps.
struct Features {
  explicit Features(const Caps& caps)
      : float16(count_of((caps.format & kFormatFloat16Blend) != 0)),
        srgb(count_of((caps.format & kFormatSrgbWrite) != 0 ||
                      (caps.primitive_misc & kMiscPostBlendSrgbConvert) != 0)),
        separate_alpha(count_of((caps.primitive_misc & kMiscSeparateAlphaBlend) != 0)),
        stencil(count_of(caps.stencil != 0)),
        multisampling(count_of(caps.max_samples > 1)),
        alpha_to_coverage(multisampling * count_of((caps.features & kFeatureAlphaToCoverage) != 0)),
        dual_source(count_of((caps.features & kFeatureDualSource) != 0)),
        depth_bounds(count_of((caps.features & kFeatureDepthBounds) != 0)) {}

  double float16, srgb, separate_alpha, stencil, multisampling, alpha_to_coverage, dual_source,
      depth_bounds;
};

uint32_t blend_latency(const Config& config) {
  return std::max(config.blend.latency_cycles, kLeastBlendLatency);
}

Block control_block(const Config& config, const Table& table) {
  const Features has(config.caps);
  const double outputs = std::max<double>(config.caps.render_targets, 1 + has.dual_source);
  Block block{
      .terms =
          {
              {"control.base_um2", 1},
              {"control.further_output_um2", outputs - 1},
              {"control.further_sample_um2", config.caps.max_samples - 1.0},
              {"control.srgb_um2", has.srgb},
              {"control.separate_alpha_um2", has.separate_alpha},
              {"control.stencil_um2", has.stencil},
              {"control.depth_bounds_um2", has.depth_bounds},
              {"control.alpha_to_coverage_um2", has.alpha_to_coverage},
              {"control.port_byte_um2", 1.0 * config.port_bytes},
              {"control.alpha_cycle_um2", 1.0 * config.alpha_test.latency_cycles - kLeastLatency},
              {"control.blend_cycle_um2", 1.0 * blend_latency(config) - kLeastBlendLatency},
          },
      .flip_flop_bit = "control.context_bit_um2"};
  block.add_array({table["width.context_bits"].value +
                       table["width.context_target_bits"].value * config.caps.render_targets,
                   1.0 * config.state_contexts});
  return block;
}

Block depth_test_block(const Config& config) {
  const Features has(config.caps);
  return {{
      {"depth_test.base_um2", 1},
      {"depth_test.stencil_um2", has.stencil},
      {"depth_test.depth_bounds_um2", has.depth_bounds},
      {"depth_test.cycle_um2", 1.0 * config.depth.latency_cycles - kLeastLatency},
  }};
}

Block blender_block(const Config& config) {
  const Features has(config.caps);
  return {{
      {"blender.base_um2", 1},
      {"blender.dual_source_um2", has.dual_source},
      {"blender.cycle_um2", 1.0 * blend_latency(config) - kLeastBlendLatency},
      {"unorm8.base_um2", 1},
      {"unorm8.dual_source_um2", has.dual_source},
      {"unorm16.base_um2", 1},
      {"unorm16.dual_source_um2", has.dual_source},
      {"unorm16.srgb_um2", has.srgb},
      {"float16.base_um2", has.float16},
      {"float16.dual_source_um2", has.float16 * has.dual_source},
  }};
}

Block resolve_block(const Config& config) {
  return {{{"resolve.base_um2", 1}, {"resolve.means_um2", Features(config.caps).multisampling}}};
}

double line_address_bits(const CacheConfig& cache) {
  return kAddressBits - index_bits(cache.line_bytes);
}

/// `beat_bits` leaves out the beat's context and its place, whose widths vary.
CacheArrays cache_arrays(const Config& config, const CacheConfig& cache, double beat_bits) {
  const double bytes = cache.kib * 1024.0;
  const double entry_bits = beat_bits + index_bits(config.state_contexts);
  constexpr double kAddressLessLookupBits = 24;  // A word's address comes, and the outcome goes.
  return {
      .inbox = {entry_bits + kAddressLessLookupBits, 1.0 * config.stage_queue_quads},
      .queue = {entry_bits + index_bits(cache.kib * 1024 / 16), 1.0 * cache.queue_quads},
      .tags = {(line_address_bits(cache) - index_bits(cache.sets())) * cache.ways,
               1.0 * cache.sets()},
      .data = {kBitsPerCachedByte * config.port_bytes, bytes / config.port_bytes},
  };
}

/// LRU has a bit for each pair of ways, and FIFO a pointer. A user's policy is priced as LRU.
double replacement_bits(const CacheConfig& cache) {
  return cache.replacement == "fifo" ? index_bits(cache.ways) : 1.0 * cache.ways * cache.ways;
}

Block cache_block(const Config& config, const CacheConfig& cache, const CacheArrays& arrays,
                  uint32_t latency) {
  const double writes_in_flight = latency + 1;
  Block block{.terms =
                  {
                      {"cache.base_um2", 1},
                      {"cache.line_um2", 1.0 * cache.lines()},
                      {"cache.way_um2", 1.0 * cache.ways},
                      {"cache.miss_um2", 1.0 * cache.outstanding_misses},
                      {"cache.port_byte_um2", 1.0 * config.port_bytes},
                      {"cache.hazard_um2", writes_in_flight},
                      {"cache.pixel_hazard_um2",
                       writes_in_flight * count_of(config.hazard == HazardRule::kPixel)},
                  },
              .macros = {arrays.data}};
  // A miss waits in five queues: three hold its slot, three a line's address, and there are four
  // flags and its time.
  const double miss_bits =
      3 * (index_bits(cache.lines()) + line_address_bits(cache)) + 4 + kMissTimeBits;
  const double ticket_bits = index_bits(cache.queue_quads + latency + 2);
  for (const Array& array :
       {arrays.inbox, arrays.queue, arrays.tags, Array{replacement_bits(cache), 1.0 * cache.sets()},
        Array{ticket_bits, 1.0 * cache.lines()},
        Array{miss_bits, 1.0 * cache.outstanding_misses}}) {
    block.add_array(array);
  }
  return block;
}

}  // namespace

void Block::add_array(const Array& array) {
  if (array.words > kMostFlipFlopWords) {
    macros.push_back(array);
  } else {
    terms.push_back({flip_flop_bit, array.bits()});
  }
}

Amount Block::logic_um2(const Table& table) const {
  Amount sum;
  for (const Term& term : terms) sum += table[term.coefficient] * term.count;
  return sum;
}

Amount Block::macro_um2(const Table& table, std::string_view sram_bit) const {
  const Amount column = table["sram.periphery_words"] * table[flip_flop_bit];
  Amount sum;
  for (const Array& macro : macros) sum += column * macro.width + table[sram_bit] * macro.bits();
  return sum;
}

PipeStructure::PipeStructure(const Config& config, const Table& table)
    : depth_arrays(cache_arrays(config, config.depth_cache, table["width.depth_beat_bits"].value)),
      color_arrays(cache_arrays(config, config.color_cache, table["width.color_beat_bits"].value)),
      control(control_block(config, table)),
      depth_test(depth_test_block(config)),
      blender(blender_block(config)),
      resolve(resolve_block(config)),
      depth_cache(
          cache_block(config, config.depth_cache, depth_arrays, config.depth.latency_cycles)),
      color_cache(cache_block(config, config.color_cache, color_arrays, blend_latency(config))) {}

}  // namespace ropsim::cost
