#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "ropsim/core/workload.h"

namespace ropsim {

/// Takes one of the keys for which is_workload_key() holds. Throws InputError.
void set_workload_value(Workload& workload, std::string_view key, std::string_view value);

/// One direction of a grid of points. Mostly it has one key; further ones follow the first, as the
/// channels follow the width of a bus.
struct Axis {
  std::vector<std::string> keys;
  std::vector<std::vector<std::string>> steps;  ///< Each has a value for every key.
};

/// Takes the KEY=V1,V2,... of each --vary. Throws InputError.
std::vector<Axis> parse_axes(const std::vector<std::string>& texts);

std::vector<std::string> keys_of(const std::vector<Axis>& axes);

/// A step of each axis.
using GridPlace = std::vector<size_t>;

/// Every combination, with the last axis changing fastest. Throws InputError if so many inputs
/// would make too many points.
std::vector<GridPlace> grid_of(const std::vector<Axis>& axes, size_t inputs);

/// One for each of keys_of().
std::vector<std::string> values_at(const std::vector<Axis>& axes, const GridPlace& place);

}  // namespace ropsim
