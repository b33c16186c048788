#include "ropsim/cost/node.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "ropsim/base/error.h"
#include "ropsim/config/config_values.h"

namespace ropsim::cost {
namespace {

Amount listed_factor(std::string_view section, uint32_t node_nm, const Table& table) {
  return node_nm == 180 ? Amount{1, 0} : table[fmt::format("{}.nm{}", section, node_nm)];
}

Amount node_factor(std::string_view section, uint32_t node_nm, const Table& table) {
  if (node_nm != 150 && node_nm != 110) return listed_factor(section, node_nm, table);
  // The half nodes lie on a straight line between their neighbours, on logarithmic axes.
  const uint32_t above = node_nm == 150 ? 180 : 130, below = node_nm == 150 ? 130 : 90;
  const double way = std::log(1.0 * node_nm / above) / std::log(1.0 * below / above);
  const double factor = std::pow(listed_factor(section, above, table).value, 1 - way) *
                        std::pow(listed_factor(section, below, table).value, way);
  return {factor, factor};
}

}  // namespace

NodeScale node_scale(uint32_t node_nm, const Table& table) {
  using config_values::kNodesNm;
  if (std::ranges::find(kNodesNm, node_nm) == kNodesNm.end()) {
    throw InputError(fmt::format("the cost table has no node of {} nm; cost.node_nm takes {}",
                                 node_nm, config_values::Node::range()));
  }
  return {node_factor("node_area", node_nm, table), node_factor("node_energy", node_nm, table)};
}

}  // namespace ropsim::cost
