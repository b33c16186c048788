#pragma once

#include <string_view>
#include <vector>

#include "ropsim/config/config.h"
#include "ropsim/cost/table.h"

// What the RTL of one pipe is made of, in the terms that the table has prices for. It follows the
// modules of rtl/, and tb/signoff/synth/cost_table.py holds it to their synthesis.
namespace ropsim::cost {

/// So many of what a coefficient prices.
struct Term {
  std::string_view coefficient;
  double count;
};

struct Array {
  double width = 0;
  double words = 0;

  double bits() const { return width * words; }
};

/// Standard cells and macros. Areas are in µm² at 180 nm.
struct Block {
  std::vector<Term> terms;
  std::vector<Array> macros{};
  /// The coefficient for a bit of an array that is made of flip-flops.
  std::string_view flip_flop_bit = "cache.array_bit_um2";

  /// As synthesis has it: flip-flops if it is shallow, and otherwise a macro.
  void add_array(const Array& array);

  Amount logic_um2(const Table& table) const;
  Amount macro_um2(const Table& table, std::string_view sram_bit = "sram.two_port_bit_um2") const;
};

/// The arrays of a cache that a beat passes through.
struct CacheArrays {
  Array inbox;
  Array queue;
  Array tags;  ///< A word holds the tags of a set.
  Array data;  ///< With a dirty bit for each byte.
};

/// A beat reads and writes a word of 16 bytes, with their dirty bits.
inline constexpr double kBitsPerCachedByte = 9;
inline constexpr double kWordBytes = 16;

struct PipeStructure {
  PipeStructure(const Config& config, const Table& table);

  std::vector<const Block*> blocks() const {
    return {&control, &depth_test, &blender, &resolve, &depth_cache, &color_cache};
  }

  CacheArrays depth_arrays;
  CacheArrays color_arrays;
  Block control;
  Block depth_test;
  Block blender;
  Block resolve;
  Block depth_cache;
  Block color_cache;
};

}  // namespace ropsim::cost
