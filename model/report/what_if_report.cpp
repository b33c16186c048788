// The table, the summary and the page of what-if.
#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "ropsim/report/csv.h"
#include "ropsim/report/html.h"
#include "ropsim/report/number_text.h"
#include "ropsim/report/pareto_chart.h"
#include "ropsim/report/sweep_parts.h"
#include "ropsim/report/what_if_results.h"

namespace ropsim {
namespace {

/// "+12%", "-0.4%"
std::string growth_text(std::optional<double> value, std::optional<double> base) {
  const double growth = value && base && *base != 0 ? 100 * (*value / *base - 1) : 0;
  if (std::abs(growth) < 0.05) return "0%";
  return fmt::format("{:+.{}f}%", growth, std::abs(growth) < 9.95 ? 1 : 0);
}

class Advice {
 public:
  using List = std::vector<const MeasuredChange*>;

  Advice(const WhatIfResults& results, const PointResult& base) : results_(results), base_(base) {
    constexpr double kNoticeable = 1.01;
    for (const MeasuredChange& change : results.changes) {
      const double speedup = results.speedup(change);
      if (speedup >= kNoticeable) gains_.push_back(&change);
      if (change.kind == ChangeKind::kHalving && speedup * (1 + WhatIfResults::kTolerableLoss) > 1)
        spares_.push_back(&change);
    }
    std::ranges::stable_sort(spares_, {},
                             [](const MeasuredChange* change) { return change->result.area_mm2; });
  }

  std::string summary() const {
    constexpr size_t kMostGains = 8;
    std::string text =
        fmt::format("{} takes {} ms a frame, with an estimated {} mm2 and {} mJ a frame.\n",
                    results_.input, significant(base_.ms_per_frame()), short_figure(base_.area_mm2),
                    short_figure(base_.energy_mj_per_frame));
    if (!results_.is_finished || !results_.has_helpful_change() || has_pairs())
      text += verdict() + '\n';
    const auto add_table = [&](const std::string& title, const List& changes, size_t most) {
      if (changes.empty()) return;
      std::vector<std::vector<std::string>> rows = {
          {title, "speedup", "ms/frame", "area", "energy"}};
      for (size_t i = 0; i < std::min(changes.size(), most); ++i) {
        rows.push_back(figures(*changes[i]));
        rows.back().insert(rows.back().begin(), "  " + changes[i]->words);
      }
      text += aligned_table(rows);
      if (changes.size() > most) text += fmt::format("  and {} more\n", changes.size() - most);
    };
    add_table("What gains most:", gains_, kMostGains);
    add_table("What can be halved for under 1%:", spares_, spares_.size());
    if (spares_.empty() && results_.is_finished)
      text += "Nothing can be halved for under 1% of the time.\n";
    return text;
  }

  std::string page() const {
    const std::string title = "What if: " + results_.input;
    std::string body =
        html::heading(title, fmt::format("{}, each measured by a run of its own",
                                         counted(results_.changes.size(), "change")));
    if (!results_.messages.empty())
      body += html::notice("Read the results with these in mind", results_.messages);
    body += fmt::format(
        "<section class=\"verdict\"><p>{}</p><p class=\"note\">{}</p></section>\n",
        html::escape(verdict()),
        html::escape(fmt::format(
            "As it is, the design takes {} ms a frame, with {} mm² and {} mJ a frame. {}",
            significant(base_.ms_per_frame()), short_figure(base_.area_mm2),
            short_figure(base_.energy_mj_per_frame),
            find_bottleneck(base_.totals, base_.config).sentence())));
    if (!gains_.empty()) {
      body += html::section("What gains most", table(gains_),
                            "Gains do not add up: after a change, run what-if again.");
    }
    body += html::section("What can be halved for under 1% of the time",
                          spares_.empty() ? "Nothing." : table(spares_),
                          "The largest saving comes first. Each was halved alone, and several "
                          "together may cost more.");
    body += html::side_by_side(
        html::section("Time against area", plot(html::kAreaTitle, &PointResult::area_mm2),
                      "Point at a dot for its change.") +
        html::section("Time against energy",
                      plot(html::kEnergyTitle, &PointResult::energy_mj_per_frame), kCostCaveat));
    List all;
    for (const MeasuredChange& change : results_.changes) all.push_back(&change);
    body += html::details("Every change", table(all)) + notes_section(results_.notes);
    body += html::details("The configuration as it is", html::config_table(base_.config));
    return html::page(title, body, "what-if");
  }

 private:
  bool has_pairs() const {
    return std::ranges::count(results_.changes, ChangeKind::kPair, &MeasuredChange::kind) != 0;
  }

  std::string verdict() const {
    if (!results_.is_finished) return "This is not final: some changes have not been run yet.";
    const std::string start =
        has_pairs() ? "No single change gains 5%, so pairs were tried too. " : "";
    if (gains_.empty()) return start + "No change that was tried gains as much as 1%.";
    const MeasuredChange& best = *gains_[0];
    return fmt::format("{}The best change is {}: {:.2f} times as fast, for {} in area.", start,
                       best.words, results_.speedup(best),
                       growth_text(best.result.area_mm2, base_.area_mm2));
  }

  std::vector<std::string> figures(const MeasuredChange& change) const {
    const PointResult& result = change.result;
    return {fmt::format("{:.3f}", results_.speedup(change)), significant(result.ms_per_frame()),
            growth_text(result.area_mm2, base_.area_mm2),
            growth_text(result.energy_mj_per_frame, base_.energy_mj_per_frame)};
  }

  std::string table(const List& changes) const {
    html::Table table({"Change", ">Speedup", ">ms a frame", ">Area", ">Energy", "Then limited by",
                       "~Time, by cause"});
    double slowest = base_.ms_per_frame();
    for (const MeasuredChange* change : changes)
      slowest = std::max(slowest, change->result.ms_per_frame());
    const auto add = [&](const std::string& name, const MeasuredChange& change, bool is_marked) {
      const PointResult& result = change.result;
      std::vector<std::string> cells = figures(change);
      cells.insert(cells.begin(), name);
      cells.emplace_back(find_bottleneck(result.totals, result.config).name);
      cells.push_back(html::stall_bar(result.totals, ratio(result.ms_per_frame(), slowest)));
      table.add(cells, is_marked);
    };
    for (const MeasuredChange* change : changes) {
      const bool leaves_rtl =
          keys_beyond_rtl(change->result.config).size() > keys_beyond_rtl(base_.config).size();
      add(fmt::format("<code>{}</code>{}", html::escape(change->words),
                      leaves_rtl ? " (not in the RTL)" : ""),
          *change, false);
    }
    add("As it is", {"", ChangeKind::kRelief, base_}, true);
    return table.markup() + html::stall_legend();
  }

  std::string plot(std::string_view title, std::optional<double> PointResult::*cost) const {
    html::ParetoChart chart{std::string(title), {}, {}, "As it is"};
    const auto add = [&](const PointResult& result, const std::string& label,
                         html::ParetoDot::Kind kind) {
      chart.dots.push_back(
          {(result.*cost).value_or(0), result.worst_frame_ms().value_or(0), label, kind});
    };
    add(base_, "As it is", html::ParetoDot::Kind::kChosen);
    for (const MeasuredChange& change : results_.changes)
      add(change.result, change.words, html::ParetoDot::Kind::kMeasured);
    return html::pareto_chart(chart);
  }

  const WhatIfResults& results_;
  const PointResult& base_;
  List gains_;
  List spares_;
};

}  // namespace

double WhatIfResults::speedup(const MeasuredChange& change) const {
  const uint64_t cycles = change.result.totals[Counter::kCycles];
  return base && cycles != 0 ? ratio(base->totals[Counter::kCycles], cycles) : 1;
}

std::string what_if_csv(const WhatIfResults& results) {
  if (!results.base || !results.base->has_counters()) return {};
  std::string text = fmt::format("{},ms_per_frame,worst_frame_ms,kind\n", kWhatIfCsvStart);
  constexpr std::array kKindNames = {"relief", "mechanism", "halving", "pair"};
  for (const MeasuredChange& change : results.changes) {
    const PointResult& result = change.result;
    text += csv_line({change.words, std::to_string(result.totals[Counter::kCycles]),
                      fmt::format("{:.6f}", results.speedup(change)), csv_figure(result.area_mm2),
                      csv_figure(result.energy_mj_per_frame), csv_figure(result.ms_per_frame()),
                      csv_figure(result.worst_frame_ms()),
                      kKindNames.at(static_cast<size_t>(change.kind))});
  }
  return text;
}

std::string what_if_summary(const WhatIfResults& results) {
  if (!results.base || !results.base->has_counters()) return {};
  return Advice(results, *results.base).summary();
}

std::string what_if_report(const WhatIfResults& results) {
  if (!results.base || !results.base->has_counters()) return {};
  return Advice(results, *results.base).page();
}

}  // namespace ropsim
