#pragma once

#include <cstdint>
#include <vector>

#include "ropsim/config/config.h"
#include "ropsim/cost/table.h"

namespace ropsim::cost {

/// In mm² at the node `cost.node_nm`.
struct Area {
  /// Always the same parts in the same order. One that the configuration lacks is 0.
  std::vector<Part> parts;
  /// The standard cells of the pipes as the RTL has them: what synthesis can check.
  double logic_mm2 = 0;

  double mm2() const { return sum_of(parts).value; }
};

/// Takes a valid configuration. Throws InputError for a node that the table lacks.
Area area(const Config& config, const Table& table = Table::built_in());

}  // namespace ropsim::cost
