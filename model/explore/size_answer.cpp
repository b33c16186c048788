#include "ropsim/explore/size_answer.h"

namespace ropsim {

void write_size_answer(const SizeResults& results, const SweepFolder& folder) {
  folder.write_result(kSweepReportFile, size_report(results, folder.path() / kBestDesignFile));
  folder.write_result(kParetoFile, pareto_svg(results));
  const std::string toml = best_design_toml(results);
  if (!toml.empty()) folder.write_result(kBestDesignFile, toml);
}

ExitStatus tell_size_status(const SizeResults& results, ExitStatus of_runs, Monitor& monitor) {
  if (!results.is_finished || rank_designs(results).winner) return of_runs;
  monitor.message(miss_sentence(results));
  return of_runs == kDone ? kIncomplete : of_runs;
}

}  // namespace ropsim
