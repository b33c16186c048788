#include "ropsim/report/run_cost.h"

#include <fmt/format.h>

#include "ropsim/report/number_text.h"

namespace ropsim {

RunCost::RunCost(const RunInfo& run, const RunSummary& summary, const RunOutcome& outcome)
    : node_nm(run.config.cost.node_nm),
      table(run.cost_table ? *run.cost_table : cost::Table::built_in()),
      area(cost::area(run.config, table)) {
  if (run.timed) {
    energy =
        cost::energy(run.config, summary.totals(), outcome.statistics, summary.frames(), table);
  }
}

std::string RunCost::sentence() const {
  return fmt::format(
      "Estimated at {} nm: {} mm2{}.", node_nm, significant(area.mm2()),
      energy ? fmt::format(", and {} mJ a frame", significant(energy->mj_per_frame())) : "");
}

}  // namespace ropsim
