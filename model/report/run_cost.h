#pragma once

#include <optional>
#include <string>

#include "ropsim/cost/area.h"
#include "ropsim/cost/energy.h"
#include "ropsim/report/run_info.h"
#include "ropsim/report/run_summary.h"

namespace ropsim {

/// The estimated area of a run's unit, and if the run has time, its energy.
struct RunCost {
  static constexpr std::string_view kCaution =
      "Area and energy are estimates. The logic's area comes from synthesis of the RTL, and the "
      "rest from published figures and assumptions. Energy is checked against no chip, and serves "
      "to rank designs.";

  RunCost(const RunInfo& run, const RunSummary& summary, const RunOutcome& outcome);

  /// "Estimated at 180 nm: 12.3 mm2, and 4.56 mJ a frame."
  std::string sentence() const;

  uint32_t node_nm;
  const cost::Table& table;
  cost::Area area;
  std::optional<cost::Energy> energy;
};

}  // namespace ropsim
