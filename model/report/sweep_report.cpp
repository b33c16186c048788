#include <fmt/format.h>

#include <algorithm>
#include <functional>
#include <span>

#include "ropsim/report/analysis.h"
#include "ropsim/report/charts.h"
#include "ropsim/report/html.h"
#include "ropsim/report/number_text.h"
#include "ropsim/report/pareto_chart.h"
#include "ropsim/report/sweep_parts.h"

namespace ropsim {
namespace {

using enum Counter;
using html::escape;

constexpr size_t kMaxPlotRows = 8;
constexpr double kNearBest = 1.05;
constexpr size_t kMaxTableRows = 2000;

double time_of(const Measured& point) { return point.result->ms_per_frame(); }

/// Where `item` is in `items`, after adding it if it was not.
size_t index_in(std::vector<std::string>& items, const std::string& item) {
  const size_t index = std::find(items.begin(), items.end(), item) - items.begin();
  if (index == items.size()) items.push_back(item);
  return index;
}

/// "pipes=2, hazard=word", for the keys from `first` up to `end`.
std::string settings(const SweepResults& sweep, const std::vector<std::string>& values,
                     size_t first = 0, size_t end = SIZE_MAX) {
  std::string text;
  for (size_t i = first; i < std::min(end, values.size()); ++i) {
    text += fmt::format("{}{}={}", text.empty() ? "" : ", ", sweep.keys[i], values[i]);
  }
  return text;
}

std::string fastest_verdict(const SweepResults& sweep, const WorkloadPoints& group) {
  const Measured& fastest = group.fastest();
  const std::string design = design_text(sweep, *fastest.point, ", ");
  std::string note = find_bottleneck(fastest.result->totals, fastest.result->config).sentence();
  const Measured* smallest = &fastest;
  for (const Measured& point : group.points) {
    if (time_of(point) <= kNearBest * time_of(fastest) &&
        point.result->area_mm2 < smallest->result->area_mm2) {
      smallest = &point;
    }
  }
  if (smallest != &fastest) {
    note += fmt::format(" The smallest design within 5% of it is {}, with {} mm² against {}.",
                        design_text(sweep, *smallest->point, ", "),
                        short_figure(smallest->result->area_mm2),
                        short_figure(fastest.result->area_mm2));
  }
  const std::string worst =
      fastest.result->frames < 2 || !fastest.result->worst_frame
          ? ""
          : fmt::format(", and {} ms at worst", short_figure(fastest.result->worst_frame_ms()));
  return fmt::format(
      "<section class=\"verdict\"><p><b>{}</b> {} {} ms a frame{}.</p><p "
      "class=\"note\">{}</p></section>\n",
      escape(group.title), design.empty() ? "takes" : "is fastest with " + escape(design) + ":",
      significant(time_of(fastest)), worst, escape(note));
}

std::string cost_plots(const SweepResults& sweep, const WorkloadPoints& group) {
  html::ParetoChart area{std::string(html::kAreaTitle), {}};
  html::ParetoChart energy{std::string(html::kEnergyTitle), {}};
  for (const auto& [point, result] : group.points) {
    const std::optional<double> ms = result->worst_frame_ms();
    if (!ms || !result->area_mm2 || !result->energy_mj_per_frame) continue;
    area.dots.push_back({*result->area_mm2, *ms, design_text(sweep, *point)});
    energy.dots.push_back({*result->energy_mj_per_frame, *ms, area.dots.back().label_text});
  }
  if (area.dots.size() < 2) return {};
  return html::side_by_side(
      html::section("Time against area", html::pareto_chart(area),
                    "Point at a dot for its design.") +
      html::section("Time against energy", html::pareto_chart(energy), kCostCaveat));
}

class InputReport {
 public:
  InputReport(const SweepResults& sweep, const std::string& input,
              const std::vector<WorkloadPoints>& all_groups)
      : sweep_(sweep), input_(input) {
    for (const SweepPoint& point : sweep.points) {
      if (point.input != input) continue;
      index_in(labels_, point.values.at(0));
      if (point.result && point.result->has_counters()) points_.push_back({&point, &*point.result});
    }
    for (const WorkloadPoints& group : all_groups) {
      if (group.input == input) groups_.push_back(&group);
    }
  }

  std::string markup() const {
    if (points_.empty()) return {};
    std::string markup;
    for (size_t i = 0; sweep_.timed() && i < groups_.size(); ++i) {
      markup += fastest_verdict(sweep_, *groups_[i]);
      if (i < kMaxPlotRows) markup += cost_plots(sweep_, *groups_[i]);
    }
    return markup + plots() + table();
  }

 private:
  /// The first key runs along x, the second picks the line, and the others pick the row of plots.
  std::string plots() const {
    std::vector<std::string> rows;
    for (size_t i = 0; i < points_.size() && rows.size() <= kMaxPlotRows; ++i)
      index_in(rows, settings(sweep_, points_[i].point->values, 2));
    std::string markup;
    for (const std::string& row : std::span(rows).first(std::min(rows.size(), kMaxPlotRows))) {
      const auto counter = [](Counter which) {
        return [which](const Measured& point) {
          return point.result->per_frame(point.result->totals[which]);
        };
      };
      const auto worst = [](const Measured& point) { return point.result->worst_frame_ms(); };
      const auto bytes = [](const Measured& point) {
        return point.result->per_frame(memory_bytes(point.result->totals));
      };
      const auto use = [](const Measured& point) {
        return 100 * bandwidth_use(point.result->totals, point.result->config).total();
      };
      std::string charts =
          sweep_.timed() ? plot("Milliseconds a frame", row, time_of) +
                               plot("Milliseconds of the worst frame", row, worst)
                         : plot("Fragments written a frame", row, counter(kFragmentsWritten)) +
                               plot("Fragments that fail the alpha test, a frame", row,
                                    counter(kFragmentsAlphaKilled));
      if (sweep_.timed() && rows.size() == 1) {
        charts += plot("Memory bytes a frame", row, bytes) + plot("Bandwidth in use, %", row, use);
      }
      markup += html::side_by_side(charts);
    }
    if (rows.size() > kMaxPlotRows) {
      markup += fmt::format("<p class=\"note\">Only the first {} rows of plots are shown.</p>",
                            kMaxPlotRows);
    }
    return markup;
  }

  std::string plot(const std::string& title, const std::string& row,
                   const std::function<std::optional<double>(const Measured&)>& value) const {
    html::Chart chart{sweep_.keys[0], labels_, {}};
    std::vector<std::string> lines;
    for (const Measured& point : points_) {
      const std::vector<std::string>& values = point.point->values;
      if (settings(sweep_, values, 2) != row) continue;
      const size_t line = index_in(lines, settings(sweep_, values, 1, 2));
      if (line == chart.series.size()) {
        chart.series.push_back({lines[line].empty() ? title : lines[line],
                                std::vector<std::optional<double>>(labels_.size())});
      }
      chart.series[line].values[index_in(chart.labels, values[0])] = value(point);
    }
    return html::section(row.empty() ? title : title + ", with " + row, html::line_chart(chart));
  }

  std::string table() const {
    std::vector<std::string> headings;
    for (const std::string& key : sweep_.keys) headings.push_back(">" + key);
    if (sweep_.timed()) {
      headings.insert(headings.end(),
                      {">Mean ms", ">Worst ms", ">Cycles a frame", ">Area, mm²", ">Energy, mJ",
                       ">Bandwidth in use", "Limited by", "~Time, by cause"});
    } else {
      headings.insert(headings.end(),
                      {">Fragments", ">Fail alpha test", ">Written", ">Caps violations"});
    }
    html::Table table(headings);
    double slowest = 0;
    for (const Measured& point : points_) slowest = std::max(slowest, time_of(point));
    size_t rows = 0;
    for (const WorkloadPoints* group : groups_) {
      std::vector<Measured> ranked = group->points;
      std::ranges::stable_sort(ranked, {}, time_of);
      for (const Measured& point : ranked) {
        if (++rows > kMaxTableRows) break;
        table.add(cells(point, slowest),
                  sweep_.timed() && time_of(point) <= kNearBest * time_of(ranked[0]));
      }
    }
    std::string note =
        sweep_.timed() ? "The fastest come first, and marked points are within 5% of them." : "";
    if (rows > kMaxTableRows)
      note += fmt::format(" Only {} are shown; sweep.csv has all.", grouped(kMaxTableRows));
    return html::section("Every point of " + input_,
                         table.markup() + (sweep_.timed() ? html::stall_legend() : ""), note);
  }

  std::vector<std::string> cells(const Measured& point, double slowest) const {
    const Counters& totals = point.result->totals;
    std::vector<std::string> cells;
    for (const std::string& value : point.point->values) cells.push_back(escape(value));
    if (!sweep_.timed()) {
      for (const Counter counter :
           {kFragments, kFragmentsAlphaKilled, kFragmentsWritten, kCapsViolations}) {
        cells.push_back(grouped(totals[counter]));
      }
      return cells;
    }
    cells.insert(
        cells.end(),
        {significant(time_of(point)), short_figure(point.result->worst_frame_ms()),
         grouped(static_cast<uint64_t>(point.result->per_frame(totals[kCycles]))),
         short_figure(point.result->area_mm2), short_figure(point.result->energy_mj_per_frame),
         percent(bandwidth_use(totals, point.result->config).total()),
         std::string(find_bottleneck(totals, point.result->config).name),
         html::stall_bar(totals, ratio(time_of(point), slowest))});
    return cells;
  }

  const SweepResults& sweep_;
  const std::string& input_;
  std::vector<std::string> labels_;
  std::vector<Measured> points_;
  std::vector<const WorkloadPoints*> groups_;
};

std::string notices(const SweepResults& sweep) {
  std::vector<std::string> lines;
  const auto missing = std::count_if(sweep.points.begin(), sweep.points.end(),
                                     [](const SweepPoint& point) { return !point.result; });
  if (missing != 0) lines.push_back(fmt::format("Not yet run: {}", counted(missing, "point")));
  for (const SweepPoint& point : sweep.points) {
    if (!sweep.timed() || !point.result || !point.result->has_counters()) continue;
    for (const std::string& key : keys_beyond_rtl(point.result->config))
      index_in(lines, "Points that use " + key + " are not held to the RTL, which lacks it.");
  }
  for (const std::vector<std::string>& more : {idle_key_notes(sweep), messages_of(sweep)})
    lines.insert(lines.end(), more.begin(), more.end());
  return lines.empty() ? "" : html::notice("Read the results with these in mind", lines);
}

}  // namespace

std::string sweep_report(const SweepResults& sweep) {
  std::string title;
  for (const std::string& key : sweep.keys) title += (title.empty() ? "Sweep of " : ", ") + key;
  std::vector<std::string> inputs;
  const Config* config = nullptr;
  for (const SweepPoint& point : sweep.points) {
    index_in(inputs, point.input);
    if (config == nullptr && point.result && point.result->has_counters())
      config = &point.result->config;
  }
  std::string body = html::heading(
      title, fmt::format("{} over {} on the {} engine", counted(sweep.points.size(), "point"),
                         counted(inputs.size(), "input"), sweep.engine));
  body += notices(sweep);
  const std::vector<WorkloadPoints> groups = by_workload(sweep);
  for (const std::string& input : inputs) body += InputReport(sweep, input, groups).markup();
  body += notes_section(notes_of(sweep));
  if (config != nullptr)
    body += html::details("The rest of the first point's configuration",
                          html::config_table(*config, sweep.keys));
  return html::page(title, body, "sweep");
}

}  // namespace ropsim
