#include "ropsim/cost/surroundings.h"

namespace ropsim::cost {
namespace {

Amount like_plane_codec(std::string_view ratio, const Table& table) {
  return table["codec.plane_um2"] * table[ratio];
}

}  // namespace

Array input_queue(const Config& config, const Table& table) {
  constexpr double kPixels = 4;  // Each has a bit of coverage for each sample.
  return {table["interpolator.quad_bits"].value + kPixels * config.caps.max_samples,
          1.0 * config.interpolator.queue_quads};
}

Array hiz_bounds(const Config& config, const Table& table) {
  return {table["hiz.bound_bits"].value, 1.0 * config.hiz.capacity_tiles};
}

Amount depth_codec_um2(const Config& config, const Table& table) {
  const std::string& codec = config.compression.depth;
  if (codec == kNoCodec) return {};
  if (codec == "plane") return table["codec.plane_um2"];
  return like_plane_codec(codec == "offset" ? "codec.offset_ratio" : "codec.other_ratio", table);
}

Amount color_codec_um2(const Config& config, const Table& table) {
  const std::string& codec = config.compression.color;
  if (codec == kNoCodec) return {};
  if (codec == "equal-samples") return like_plane_codec("codec.equal_samples_ratio", table);
  return like_plane_codec(codec == "fragments" ? "codec.fragments_ratio" : "codec.other_ratio",
                          table);
}

double bus_bits(const Config& config) {
  constexpr double kTransfersPerClock = 2;
  const MemoryConfig& memory = config.memory;
  return memory.is_dram() ? memory.bus_bits : memory.bytes_per_cycle * 8 / kTransfersPerClock;
}

}  // namespace ropsim::cost
