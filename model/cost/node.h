#pragma once

#include <cstdint>

#include "ropsim/cost/table.h"

namespace ropsim::cost {

/// What takes a figure for the chip from the table's 180 nm to another node.
struct NodeScale {
  Amount area;
  Amount energy;
};

/// Throws InputError for a node that `cost.node_nm` does not take.
NodeScale node_scale(uint32_t node_nm, const Table& table);

}  // namespace ropsim::cost
