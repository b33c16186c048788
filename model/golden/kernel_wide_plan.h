#pragma once

#include <array>
#include <cstdint>

#include "ropsim/golden/kernel_color_plan.h"

// A colour state as the shuffles and masks that the kernels for sources above 8 bits apply. They
// give each channel a 32-bit lane, so a Word here is one pixel, by Channel. Masks are whole lanes.
namespace ropsim::kernel {

/// The picks of a byte shuffle, for each of the two pixels of a row.
using RowPicks = std::array<Word, 2>;

/// A factor is the lane that one of the picks names, or else `constant`; then inverted; then, for
/// SRCALPHASAT, limited to the source's alpha.
struct WideFactorPlan {
  Word of_source{}, of_second{}, of_destination{};
  Word constant{};  ///< A 16-bit integer, or the bits of a 32-bit float if floats are blended.
  Word inverts{}, saturates{};
};

/// Where the channels lie in a stored row. A field is moved as whole bytes, and then shifted.
struct FieldPlan {
  RowPicks unpack{};
  /// Neighbouring fields may share a byte, so even and odd channels are packed apart.
  RowPicks pack_even{}, pack_odd{};
  Word shift{}, max{};
  Word missing{};  ///< The value of each channel that the format lacks.
};

struct WidePlan {
  WideFactorPlan source_factor, destination_factor;
  Word subtracts{}, reverse_subtracts{}, takes_min{}, takes_max{};
  bool has_extremes = false;  ///< Some channel takes MIN or MAX.
  bool saturates = false;     ///< Some channel has SRCALPHASAT.
  SrgbMode srgb = SrgbMode::kOff;
  FieldPlan fields;
  /// A stored row from a source word, if the fields are as wide as the source's.
  Word copy_picks{};
  /// The bits of a stored row that change, by which of its pixels are live.
  std::array<Word, 4> written{};
  Word padding{};
};

/// A row of 32-bit floats is one pixel, as a word carries no more.
WidePlan plan_wide_color(const ColorState& state);

}  // namespace ropsim::kernel
