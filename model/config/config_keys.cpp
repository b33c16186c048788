#include "ropsim/config/config_keys.h"

#include <fmt/format.h>

#include <algorithm>

#include "ropsim/base/error.h"
#include "ropsim/base/text_file.h"
#include "ropsim/config/added_key_list.h"
#include "ropsim/config/config_values.h"

namespace ropsim {
namespace {

using config_values::Boolean;
using config_values::Hazard;
using config_values::Integer;
using config_values::List;
using config_values::Node;
using config_values::PolicyName;
using config_values::Real;

/// A key, bound to its member of one Config.
struct Field {
  std::string name;
  config_values::Value value;
  std::string_view unit;
  std::string_view description;
};

Integer power_of_two(uint32_t& value, uint32_t min, uint32_t max) {
  return {&value, min, max, true};
}

Boolean cap(uint32_t& bits, uint32_t bit) { return {nullptr, &bits, bit}; }

// clang-format off
std::vector<Field> unit_fields(Config& c) {
  return {
      {"pipes", Integer{&c.pipes, 1, 32}, "pipes", "Each takes one 2x2 quad a clock"},
      {"tile_pixels", power_of_two(c.tile_pixels, 2, 256), "pixels", "Side of the screen tiles that the pipes own in turn"},
      {"clock_mhz", Real{&c.clock_mhz, 1, 100'000}, "MHz", "Turns cycles into time; changes cycle counts only with DRAM"},
      {"state_contexts", power_of_two(c.state_contexts, 2, 64), "draws", "Draws that can be in a pipe at once"},
      {"stage_queue_quads", power_of_two(c.stage_queue_quads, 2, 64), "quads", "Queue in front of each tag lookup"},
      {"port_bytes", power_of_two(c.port_bytes, 16, 64), "bytes", "Width of each pipe's memory port"},
      {"hazard", Hazard{&c.hazard}, "", "What a reading quad must share with an unfinished write to wait for it"},
      {"watchdog_cycles", Integer{&c.watchdog_cycles, 1, 1'000'000'000}, "cycles", "Time without progress after which the run stops"},
      {"samples_per_cycle", power_of_two(c.samples_per_cycle, 1, 8), "samples", "Samples of a quad that a pipe takes in one clock"},
      {"double_rate_depth", Boolean{&c.double_rate_depth}, "", "A pipe takes two quads a clock while it writes no colour and only the tests drop pixels"},
      {"tile_map", PolicyName{&c.tile_map, PolicyKind::kTileMap}, "", "Which pipe owns which tile"},
  };
}

std::vector<Field> interpolator_fields(InterpolatorConfig& c) {
  return {
      {"quads_per_cycle", Integer{&c.quads_per_cycle, 1, 64}, "quads/cycle", "Rate for all pipes together"},
      {"setup_cycles", Integer{&c.setup_cycles, 0, 1024}, "cycles", "From the start of one primitive to the start of the next"},
      {"queue_quads", Integer{&c.queue_quads, 1, 4096}, "quads", "Queue in front of each pipe"},
  };
}

std::vector<Field> stage_fields(StageConfig& c) {
  return {
      {"latency_cycles", Integer{&c.latency_cycles, 2, 32}, "cycles", "Length of the stage"},
      {"cycles_per_quad", Integer{&c.cycles_per_quad, 1, 16}, "cycles", "Rate of the stage"},
  };
}

std::vector<Field> blend_fields(BlendConfig& c) {
  return {
      {"latency_cycles", Integer{&c.latency_cycles, 2, 64}, "cycles", "Length of the blender"},
      {"unorm8_cycles", Integer{&c.unorm8_cycles, 1, 16}, "cycles", "For a blended quad of channels up to 8 bits"},
      {"unorm16_cycles", Integer{&c.unorm16_cycles, 1, 16}, "cycles", "For a blended half quad of 10-bit, 16-bit or sRGB channels"},
      {"float16_cycles", Integer{&c.float16_cycles, 1, 16}, "cycles", "For a blended half quad of 16-bit floats"},
  };
}

std::vector<Field> cache_fields(CacheConfig& c) {
  return {
      {"kib", power_of_two(c.kib, 1, 4096), "KiB", "Size in each pipe; at least two sets"},
      {"ways", power_of_two(c.ways, 1, 16), "lines", "Lines in a set"},
      {"line_bytes", power_of_two(c.line_bytes, 32, 1024), "bytes", "Length of a line; at least port_bytes"},
      {"outstanding_misses", power_of_two(c.outstanding_misses, 2, 64), "misses", "Misses that can be in flight"},
      {"queue_quads", power_of_two(c.queue_quads, 2, 1024), "quads", "Queue between tag lookup and data access, which hides misses"},
      {"replacement", PolicyName{&c.replacement, PolicyKind::kReplacement}, "", "Which line of a set a miss replaces"},
  };
}

std::vector<Field> memory_fields(MemoryConfig& c) {
  return {
      {"latency_cycles", Integer{&c.latency_cycles, 1, 100'000}, "cycles", "Latency of an idle memory; with DRAM, of the way there and back"},
      {"bytes_per_cycle", Real{&c.bytes_per_cycle, 0.25, 4096}, "bytes/cycle", "Bandwidth of all channels of the simple memory"},
      {"channels", Integer{&c.channels, 1, 16}, "channels", "They work independently"},
      {"interleave_bytes", power_of_two(c.interleave_bytes, 32, 1 << 20), "bytes", "Run of addresses that stays in one channel"},
      {"banks", Integer{&c.banks, 1, 64}, "banks", "In each channel; each keeps one row open"},
      {"row_bytes", power_of_two(c.row_bytes, 32, 1 << 20), "bytes", "Length of a row"},
      {"row_miss_cycles", Integer{&c.row_miss_cycles, 0, 10'000}, "cycles", "Cost of opening another row in the simple memory"},
      {"turnaround_cycles", Integer{&c.turnaround_cycles, 0, 10'000}, "cycles", "Cost of a change between reading and writing in the simple memory"},
      {"fast_clear", Boolean{&c.fast_clear}, "", "Clears of a whole surface bypass the pipes"},
      {"clock_mhz", Real{&c.clock_mhz, 10, 20'000, true}, "MHz", "Clock of the DRAM, half its data rate; 0 for the simple memory"},
      {"bus_bits", Integer{&c.bus_bits, 8, 4096, false, true}, "bits", "Width of all channels of the DRAM together; 0 for the simple memory"},
      {"scheduler", PolicyName{&c.scheduler, PolicyKind::kDramScheduler}, "", "Which request of its queue a DRAM channel serves next"},
      {"queue_requests", Integer{&c.queue_requests, 1, 256}, "requests", "How many of a DRAM channel's oldest requests the scheduler sees"},
      {"scanout_mb_per_s", Real{&c.scanout_mb_per_s, 0.001, 1'000'000, true}, "MB/s", "Steady reads of DRAM for the display, in order of address"},
      {"texture_percent", Real{&c.texture_percent, 0.001, 90, true}, "percent", "Steady, scattered reads of DRAM for textures, as a share of the peak bandwidth"},
      {"texture_mb_per_s", Real{&c.texture_mb_per_s, 0.001, 1'000'000, true}, "MB/s", "The same reads as a rate, which does not grow with the bus; the two add up"},
  };
}

std::vector<Field> dram_fields(DramConfig& c) {
  return {
      {"burst_length", power_of_two(c.burst_length, 2, 32), "transfers", "The least that one command moves, at two transfers a clock"},
      {"read_latency_clocks", Integer{&c.read_latency_clocks, 1, 1000}, "clocks", "CL: from a read command to its data"},
      {"write_latency_clocks", Integer{&c.write_latency_clocks, 0, 1000}, "clocks", "WL: from a write command to its data"},
      {"activate_clocks", Integer{&c.activate_clocks, 0, 1000}, "clocks", "tRCD: from opening a row to a read or write"},
      {"activate_ns", Real{&c.activate_ns, 0, 1000}, "ns", "tRCD as a time; the longer holds"},
      {"precharge_clocks", Integer{&c.precharge_clocks, 0, 1000}, "clocks", "tRP: from closing a row to opening the next"},
      {"precharge_ns", Real{&c.precharge_ns, 0, 1000}, "ns", "tRP as a time; the longer holds"},
      {"row_cycle_ns", Real{&c.row_cycle_ns, 0, 1000}, "ns", "tRC: from opening one row of a bank to opening the next"},
      {"write_recovery_ns", Real{&c.write_recovery_ns, 0, 1000}, "ns", "tWR: from the end of a write's data to closing its row"},
      {"write_to_read_clocks", Integer{&c.write_to_read_clocks, 0, 1000}, "clocks", "tWTR: from the end of a write's data to a read command"},
      {"read_to_write_clocks", Integer{&c.read_to_write_clocks, 0, 1000}, "clocks", "tRTW: from the end of a read's data to a write's data"},
      {"refresh_ns", Real{&c.refresh_ns, 0, 10'000}, "ns", "tRFC: length of a refresh, which closes every row; 0 for none"},
      {"refresh_interval_ns", Real{&c.refresh_interval_ns, 100, 1'000'000}, "ns", "tREFI: from one refresh to the next"},
  };
}

std::vector<Field> compression_fields(CompressionConfig& c) {
  return {
      {"depth", PolicyName{&c.depth, PolicyKind::kDepthCodec}, "", "Codec for the lines of the depth cache"},
      {"color", PolicyName{&c.color, PolicyKind::kColorCodec}, "", "Codec for the lines of multisampled render targets"},
      {"depth_max_ratio", power_of_two(c.depth_max_ratio, 2, 64), "to 1", "The most that a depth line's tag can express"},
      {"color_max_ratio", power_of_two(c.color_max_ratio, 2, 64), "to 1", "The most that a colour line's tag can express"},
      {"granule_bytes", power_of_two(c.granule_bytes, 8, 512), "bytes", "A compressed line takes a whole number of these"},
      {"latency_cycles", Integer{&c.latency_cycles, 0, 1000}, "cycles", "What a codec adds to the transfer of a compressed line"},
  };
}

std::vector<Field> bus_fields(BusConfig& c) {
  return {
      {"max_transfer_bytes", power_of_two(c.max_transfer_bytes, 8, 1024), "bytes", "A longer line goes to memory in pieces of this size"},
      {"byte_enables", Boolean{&c.byte_enables}, "", "If false, a partly written line is read, merged and written whole"},
      {"max_debug_bytes", Integer{&c.max_debug_bytes, 1, 1 << 20, true, true}, "bytes", "No transport_dbg call crosses a multiple of this; 0 to follow max_transfer_bytes, if that is lowered"},
  };
}

std::vector<Field> hiz_fields(HierarchicalZConfig& c) {
  return {
      {"enabled", Boolean{&c.enabled}, "", "Hierarchical Z drops hidden tiles before the pipes"},
      {"tile_pixels", power_of_two(c.tile_pixels, 2, 64), "pixels", "Side of the tiles that have one depth bound"},
      {"pixels_per_cycle", Integer{&c.pixels_per_cycle, 4, 65'536}, "pixels/cycle", "Rate at which it tests them"},
      {"capacity_tiles", Integer{&c.capacity_tiles, 1, 1 << 24}, "tiles", "Bounds that it can hold"},
      {"with_equal", Boolean{&c.with_equal}, "", "If false, the comparison EQUAL suspends it"},
      {"with_stencil_writes", Boolean{&c.with_stencil_writes}, "", "If false, any stencil write suspends it"},
      {"with_queries", Boolean{&c.with_queries}, "", "If false, an occlusion query suspends it"},
  };
}

std::vector<Field> caps_fields(Caps& c) {
  const NameTable factors = NameTable(kBlendFactorNames).first(static_cast<size_t>(BlendFactor::kBlendFactor));
  return {
      {"alpha_cmp", List{&c.alpha_cmp, kCompareNames}, "", "AlphaCmpCaps"},
      {"z_cmp", List{&c.z_cmp, kCompareNames}, "", "ZCmpCaps"},
      {"src_blend", List{&c.src_blend, factors}, "", "SrcBlendCaps"},
      {"dest_blend", List{&c.dest_blend, factors}, "", "DestBlendCaps"},
      {"stencil", List{&c.stencil, kStencilOpNames, "TWOSIDED"}, "", "StencilCaps"},
      {"separate_alpha_blend", cap(c.primitive_misc, kMiscSeparateAlphaBlend), "", "D3DPMISCCAPS_SEPARATEALPHABLEND"},
      {"blend_op", cap(c.primitive_misc, kMiscBlendOp), "", "D3DPMISCCAPS_BLENDOP"},
      {"post_blend_srgb_convert", cap(c.primitive_misc, kMiscPostBlendSrgbConvert), "", "D3DPMISCCAPS_POSTBLENDSRGBCONVERT"},
      {"srgb_write", cap(c.format, kFormatSrgbWrite), "", "sRGB writes"},
      {"float16_blend", cap(c.format, kFormatFloat16Blend), "", "Blending of 16-bit float targets"},
      {"float32_blend", cap(c.format, kFormatFloat32Blend), "", "Blending of 32-bit float targets"},
      {"max_samples", power_of_two(c.max_samples, 1, 8), "samples", "Samples that a pixel can have"},
      {"render_targets", Integer{&c.render_targets, 1, 4}, "targets", "NumSimultaneousRTs"},
      {"dual_source_blend", cap(c.features, kFeatureDualSource), "", "The factors SRCCOLOR2 and INVSRCCOLOR2"},
      {"alpha_to_coverage", cap(c.features, kFeatureAlphaToCoverage), "", "Alpha to coverage"},
      {"depth_bounds", cap(c.features, kFeatureDepthBounds), "", "The depth bounds test"},
      {"independent_write_masks", cap(c.features, kFeatureIndependentWriteMasks), "", "D3DPMISCCAPS_INDEPENDENTWRITEMASKS"},
      {"mrt_independent_bit_depths", cap(c.features, kFeatureMrtBitDepths), "", "D3DPMISCCAPS_MRTINDEPENDENTBITDEPTHS"},
      {"mrt_blending", cap(c.features, kFeatureMrtBlending), "", "D3DPMISCCAPS_MRTPOSTPIXELSHADERBLENDING"},
  };
}

std::vector<Field> cost_fields(CostConfig& c) {
  return {
      {"node_nm", Node{&c.node_nm}, "nm", "Process node for area and energy; changes no cycle count"},
  };
}
// clang-format on

std::vector<Field> fields_of(Config& config) {
  std::vector<Field> fields = unit_fields(config);
  const auto add_section = [&](const char* prefix, std::vector<Field> section) {
    for (Field& field : section) {
      field.name.insert(0, prefix);
      fields.push_back(std::move(field));
    }
  };
  add_section("interpolator.", interpolator_fields(config.interpolator));
  add_section("alpha_test.", stage_fields(config.alpha_test));
  add_section("depth.", stage_fields(config.depth));
  add_section("blend.", blend_fields(config.blend));
  add_section("depth_cache.", cache_fields(config.depth_cache));
  add_section("color_cache.", cache_fields(config.color_cache));
  add_section("memory.", memory_fields(config.memory));
  add_section("dram.", dram_fields(config.dram));
  add_section("compression.", compression_fields(config.compression));
  add_section("bus.", bus_fields(config.bus));
  add_section("hiz.", hiz_fields(config.hiz));
  add_section("caps.", caps_fields(config.caps));
  add_section("cost.", cost_fields(config.cost));
  for (size_t i = 0; i < added_key_list().size(); ++i) {
    const AddedKeyEntry& key = added_key_list()[i];
    const std::string section = key.name.substr(0, key.name.find('.') + 1);
    const auto last = std::find_if(fields.rbegin(), fields.rend(), [&](const Field& field) {
      return field.name.starts_with(section);
    });
    fields.insert(last != fields.rend() ? last.base() : fields.end(),
                  {key.name, Integer{&config.added[i], 0, key.max}, key.unit, key.description});
  }
  return fields;
}

Field field_of(Config& config, std::string_view key) {
  return fields_of(config)[&config_key(key) - config_keys().data()];
}

std::string text_of(const Field& field) {
  return std::visit([](const auto& value) { return value.text(); }, field.value);
}

void assign(const Field& field, std::string_view text) {
  try {
    std::visit([&](const auto& value) { value.parse(trim(text)); }, field.value);
  } catch (const InputError& error) {
    throw InputError(fmt::format("{} {}", field.name, error.what()));
  }
}

}  // namespace

std::span<const ConfigKey> config_keys() {
  const auto list_keys = [] {
    Config config;
    std::vector<ConfigKey> keys;
    for (const Field& field : fields_of(config)) {
      const auto describe = [&](const auto& value) {
        return ConfigKey{field.name, field.unit, field.description, value.kKind, value.range()};
      };
      keys.push_back(std::visit(describe, field.value));
    }
    return keys;
  };
  static std::vector<ConfigKey> keys = list_keys();
  static size_t added = added_key_list().size();
  if (added != added_key_list().size()) {
    added = added_key_list().size();
    keys = list_keys();
  }
  return keys;
}

const ConfigKey& config_key(std::string_view name) {
  std::vector<std::string_view> names;
  for (const ConfigKey& key : config_keys()) {
    if (equal_ignoring_case(key.name, name)) return key;
    names.push_back(key.name);
  }
  // In TOML, a key that follows a [section] falls into it.
  const std::string_view last = name.substr(name.rfind('.') + 1);
  if (std::find(names.begin(), names.end(), last) != names.end()) {
    throw InputError(fmt::format(
        "there is no key '{}'; {} is in no section, so in a file it goes above the first", name,
        last));
  }
  throw InputError(fmt::format("there is no key '{}'; the nearest is {} (ropsim config lists all)",
                               name, nearest_word(name, names)));
}

std::string get_config_value(const Config& config, std::string_view key) {
  Config copy = config;
  return text_of(field_of(copy, key));
}

void set_config_value(Config& config, std::string_view key, std::string_view value) {
  assign(field_of(config, key), value);
}

std::vector<std::string> config_differences(const Config& config, const Config& base) {
  std::vector<std::string> assignments;
  std::array copies = {config, base};
  const std::array fields = {fields_of(copies[0]), fields_of(copies[1])};
  for (size_t i = 0; i < fields[0].size(); ++i) {
    const std::string value = text_of(fields[0][i]);
    if (value != text_of(fields[1][i])) assignments.push_back(fields[0][i].name + "=" + value);
  }
  return assignments;
}

void validate(const Config& config) {
  Config copy = config;
  for (const Field& field : fields_of(copy)) assign(field, text_of(field));
  for (const ConfigConflict& conflict : find_conflicts(config)) throw InputError(conflict.message);
}

}  // namespace ropsim
