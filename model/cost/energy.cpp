#include "ropsim/cost/energy.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <optional>

#include "ropsim/cost/area.h"
#include "ropsim/cost/node.h"
#include "ropsim/cost/pipe_structure.h"
#include "ropsim/cost/surroundings.h"

namespace ropsim::cost {
namespace {

using enum Counter;

constexpr double kPjPerMwUs = 1000;
constexpr double kChipBits = 32;  // The table's DRAM is a chip of this width.

/// Scan-out and textures open rows too, so their bytes take a share. None if no channel reports.
std::optional<double> rows_per_byte(std::span<const Statistic> statistics) {
  double rows = 0, bytes = 0;
  bool has_rows = false;
  for (const Statistic& entry : statistics) {
    if (!entry.part.starts_with("channel ")) continue;
    if (entry.name == "rows_opened") {
      has_rows = true;
      rows += entry.value;
    } else if (entry.name == "read_bytes" || entry.name == "write_bytes" ||
               entry.name == "load_bytes") {
      bytes += entry.value;
    }
  }
  return has_rows && bytes > 0 ? std::optional(rows / bytes) : std::nullopt;
}

/// The pads are left out, since their power is part of the bus's.
double chip_mm2(Config config, uint32_t node_nm, const Table& table) {
  config.cost.node_nm = node_nm;
  double mm2 = 0;
  for (const Part& part : area(config, table).parts) {
    if (part.name != "memory_pads") mm2 += part.value;
  }
  return mm2;
}

/// Each function gives pJ for the whole run; those for the chip, at 180 nm. It needs only counters
/// that both timed engines have, so that they agree.
class EnergyModel {
 public:
  EnergyModel(const Config& config, const Counters& counters, const Table& table)
      : config_(config), counters_(counters), table_(table), pipe_(config, table) {}

  Amount interpolator() const {
    const Array queue = input_queue(config_, table_);
    return (switching(table_["interpolator.lane_um2"]) + write_and_read(queue)) * quads() +
           switching(table_["interpolator.setup_um2"]) * count(kPrimitives);
  }

  Amount hierarchical_z() const {
    return (switching(table_["hiz.tester_um2"]) + write_and_read(hiz_bounds(config_, table_))) *
           count(kHizTilesTested);
  }

  Amount control() const { return switching(table_["control.base_um2"]) * beats(); }

  Amount depth_test() const {
    return switching(pipe_.depth_test.logic_um2(table_)) * depth_beats();
  }

  Amount blender() const {
    return switching(table_["blender.base_um2"]) * color_beats() +
           switching(table_["unorm8.base_um2"]) * color_beats_of(kFragmentsBlended);
  }

  Amount resolve() const {
    return switching(pipe_.resolve.logic_um2(table_)) * color_beats_of(kPixelsResolved);
  }

  Amount depth_cache() const {
    return cache(pipe_.depth_arrays, depth_beats(),
                 count(kDepthReadBytes) + count(kDepthWriteBytes));
  }

  Amount color_cache() const {
    return cache(pipe_.color_arrays, color_beats(),
                 count(kColorReadBytes) + count(kColorWriteBytes));
  }

  /// A line takes a clock a word, in the half of the codec that encodes or the half that decodes.
  Amount codecs() const {
    const auto lines = [this](const Amount& um2, const CacheConfig& cache, Counter counter) {
      return switching(um2 * 0.5) * (count(counter) * cache.line_bytes / kWordBytes);
    };
    return lines(depth_codec_um2(config_, table_), config_.depth_cache, kDepthLinesCompressed) +
           lines(color_codec_um2(config_, table_), config_.color_cache, kColorLinesCompressed);
  }

  Amount idle_clocks() const {
    return table_["energy.idle_pj_per_mm2"] * (chip_mm2(config_, 180, table_) * count(kCycles));
  }

  /// At the configuration's own node.
  Amount leakage() const {
    return table_["energy.leakage_mw_per_mm2"] *
           (chip_mm2(config_, config_.cost.node_nm, table_) * microseconds() * kPjPerMwUs);
  }

  double memory_bytes() const { return count(kMemoryReadBytes) + count(kMemoryWriteBytes); }

  Amount dram_activations(double rows_per_byte) const {
    const double chips_in_channel = bus_bits(config_) / config_.memory.channels / kChipBits;
    return table_["dram.activate_pj"] * (rows_per_byte * memory_bytes() * chips_in_channel);
  }

  Amount dram_transfers() const {
    return (table_["dram.read_pj_per_bit"] * count(kMemoryReadBytes) +
            table_["dram.write_pj_per_bit"] * count(kMemoryWriteBytes) +
            table_["dram.bus_pj_per_bit"] * memory_bytes()) *
           8;
  }

  Amount dram_standby() const {
    return table_["dram.standby_mw"] *
           (bus_bits(config_) / kChipBits * microseconds() * kPjPerMwUs);
  }

 private:
  double count(Counter counter) const { return static_cast<double>(counters_[counter]); }
  double microseconds() const { return count(kCycles) / config_.clock_mhz; }

  /// The parts of a wide quad that travel together count once.
  double quads() const { return count(kQuads) - count(kPartsJoined); }
  double depth_beats() const { return count(kDepthCacheHits) + count(kDepthCacheMisses); }
  double color_beats() const { return count(kColorCacheHits) + count(kColorCacheMisses); }
  /// No counter has the beats that use neither cache, so this is the least that there can be.
  double beats() const { return std::max({quads(), depth_beats(), color_beats()}); }

  /// The beats that use the colour cache are shared among the kinds of work as the pixels are.
  double color_beats_of(Counter pixels) const {
    const double all = count(kFragmentsWritten) + count(kPixelsCleared) + count(kPixelsResolved);
    return all == 0 ? 0 : color_beats() * count(pixels) / all;
  }

  /// Of one cycle in which so much logic is at work.
  Amount switching(const Amount& um2) const {
    return table_["energy.switching_pj_per_mm2"] * um2 * 1e-6;
  }

  /// Of moving one bit. It grows with the side of the array, as its wires do.
  Amount bit_of(const Array& array) const {
    constexpr double kReferenceBits = 8 * 1024 * 8;
    return table_["energy.array_pj_per_bit"] * std::sqrt(array.bits() / kReferenceBits);
  }

  Amount write_and_read(const Array& array) const { return bit_of(array) * (2 * array.width); }

  Amount cache(const CacheArrays& arrays, double lookups, double line_bytes) const {
    const Amount lookup =
        switching(table_["cache.base_um2"]) + bit_of(arrays.tags) * arrays.tags.width;
    const double data_bytes = 2 * kWordBytes * lookups + line_bytes;
    return (write_and_read(arrays.inbox) + write_and_read(arrays.queue)) * beats() +
           lookup * lookups + bit_of(arrays.data) * (data_bytes * kBitsPerCachedByte);
  }

  const Config& config_;
  const Counters& counters_;
  const Table& table_;
  PipeStructure pipe_;
};

}  // namespace

Energy energy(const Config& config, const Counters& counters, std::span<const Statistic> statistics,
              uint64_t frames, const Table& table) {
  const EnergyModel model(config, counters, table);
  const double to_mj = 1e-9 / static_cast<double>(std::max<uint64_t>(frames, 1));
  const Amount on_chip = node_scale(config.cost.node_nm, table).energy * to_mj;

  Energy result;
  const std::optional<double> counted_rows = rows_per_byte(statistics);
  const double assumed_bytes = table["dram.bytes_per_activation"].value;
  if (!counted_rows && model.memory_bytes() != 0) {
    result.notes.push_back(fmt::format(
        "The memory did not count the rows that it opened, so the energy assumes one DRAM "
        "activation for every {:g} bytes.",
        assumed_bytes));
  }
  const double rows = counted_rows.value_or(1 / assumed_bytes);
  // clang-format off
  result.parts = {
      {model.interpolator() * on_chip, "interpolator", "Primitives set up, and quads made and queued"},
      {model.hierarchical_z() * on_chip, "hierarchical_z", "Tiles tested"},
      {model.control() * on_chip, "pipe_control", "Every beat, from the alpha test to the counters"},
      {model.depth_test() * on_chip, "depth_test", "Beats that use the depth surface"},
      {model.blender() * on_chip, "blender", "Beats that use a render target, and those that blend"},
      {model.resolve() * on_chip, "resolve", "Beats of resolves"},
      {model.depth_cache() * on_chip, "depth_cache", "Queues, lookups, words, fills and write-backs"},
      {model.color_cache() * on_chip, "color_cache", "Queues, lookups, words, fills and write-backs"},
      {model.codecs() * on_chip, "codecs", "Lines encoded and decoded"},
      {model.idle_clocks() * on_chip + model.leakage() * to_mj, "chip_standby", "Clocks that are not gated, and leakage"},
      {model.dram_activations(rows) * to_mj, "dram_activations", "Rows opened and closed"},
      {model.dram_transfers() * to_mj, "dram_transfers", "Bits read and written, with the bus"},
      {model.dram_standby() * to_mj, "dram_standby", "The memory chips, for the time of the frame"},
  };
  // clang-format on
  return result;
}

}  // namespace ropsim::cost
