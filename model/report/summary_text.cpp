#include "ropsim/report/summary_text.h"

#include <fmt/format.h>

#include <algorithm>

#include "ropsim/config/config_keys.h"
#include "ropsim/report/analysis.h"
#include "ropsim/report/idle_settings.h"
#include "ropsim/report/number_text.h"
#include "ropsim/report/run_cost.h"

namespace ropsim {
namespace {

std::string as_line(const std::string& text) { return text.empty() ? "" : text + '\n'; }

std::string time_line(const RunInfo& run, const RunSummary& summary) {
  const Counters& totals = summary.totals();
  const uint64_t cycles = totals[Counter::kCycles];
  const std::string worst =
      summary.frames() < 2
          ? ""
          : fmt::format(" (the worst takes {})",
                        significant(milliseconds(summary.worst_frame_cycles(), run.config)));
  return fmt::format("{} ms a frame at {} MHz{}, {}, {} pixels per clock of a peak of {}\n",
                     significant(milliseconds(ratio(cycles, summary.frames()), run.config)),
                     run.config.clock_mhz, worst, counted(cycles, "cycle"),
                     significant(pixels_per_clock(totals)), limits(totals, run.config).peak);
}

bool sets_timing(const Config& config) {
  return std::ranges::any_of(config_differences(config), [](const std::string& assignment) {
    return !assignment.starts_with("caps.") && !assignment.starts_with("cost.");
  });
}

}  // namespace

std::string summary_text(const RunInfo& run, const RunSummary& summary, const RunOutcome& outcome) {
  const Counters& totals = summary.totals();
  std::string text =
      fmt::format("{}{} on {}: {}, {}, {}\n", run.input,
                  run.workload.is_as_captured() ? "" : " at " + describe(run.workload), run.engine,
                  counted(summary.frames(), "frame"), counted(totals[Counter::kDraws], "draw"),
                  counted(totals[Counter::kFragments], "fragment"));
  if (!run.timed && sets_timing(run.config))
    text += "This engine has no time, so the settings of timing could not act.\n";
  if (totals[Counter::kCycles] == 0) return text;
  text += time_line(run, summary);
  const std::vector<Bottleneck> bottlenecks = find_bottlenecks(totals, run.config);
  text += as_line(bottlenecks[0].sentence()) + as_line(second_limit_sentence(bottlenecks));
  if (is_too_small_to_judge(totals, run.config)) text += as_line(std::string(kTooLittleWork));
  text += as_line(RunCost(run, summary, outcome).sentence());
  text += as_line(idle_sentence(idle_settings(run.config, totals, summary.had_fast_clear())));
  return text + as_line(beyond_rtl_sentence(run.beyond_rtl()));
}

}  // namespace ropsim
