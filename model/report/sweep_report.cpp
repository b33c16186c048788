#include <fmt/format.h>

#include <algorithm>
#include <functional>
#include <span>

#include "ropsim/report/analysis.h"
#include "ropsim/report/charts.h"
#include "ropsim/report/html.h"
#include "ropsim/report/number_text.h"
#include "ropsim/report/sweep_results.h"

namespace ropsim {
namespace {

using enum Counter;
using html::escape;

constexpr size_t kMaxPlotRows = 8;
constexpr double kNearBest = 1.05;

/// A point that has counters.
struct Measured {
  const std::vector<std::string>& values;
  const PointResult& result;

  double time() const { return result.ms_per_frame(); }
};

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

class InputReport {
 public:
  InputReport(const SweepResults& sweep, const std::string& input) : sweep_(sweep), input_(input) {
    for (const SweepPoint& point : sweep.points) {
      if (point.input != input) continue;
      index_in(labels_, point.values.at(0));
      if (point.result && point.result->has_counters())
        points_.push_back({point.values, *point.result});
    }
  }

  std::string markup() const {
    if (points_.empty()) return {};
    return (sweep_.timed() ? verdict() : "") + plots() + table();
  }

 private:
  const Measured& best() const {
    return *std::min_element(
        points_.begin(), points_.end(),
        [](const Measured& a, const Measured& b) { return a.time() < b.time(); });
  }

  std::string verdict() const {
    const Measured& fastest = best();
    const Measured& first = *std::find_if(
        points_.begin(), points_.end(),
        [&](const Measured& point) { return point.time() <= kNearBest * fastest.time(); });
    std::string note = find_bottleneck(fastest.result.totals, fastest.result.config).sentence();
    if (&first != &fastest)
      note +=
          fmt::format(" The first point within 5% of it is {}.", settings(sweep_, first.values));
    return fmt::format(
        "<section class=\"verdict\"><p><b>{}</b> is fastest with {}: {} ms a frame.</p><p "
        "class=\"note\">{}</p></section>\n",
        escape(input_), escape(settings(sweep_, fastest.values)), significant(fastest.time()),
        escape(note));
  }

  /// The first key runs along x, the second picks the line, and the others pick the row of plots.
  std::string plots() const {
    std::vector<std::string> rows;
    for (const Measured& point : points_) index_in(rows, settings(sweep_, point.values, 2));
    std::string markup;
    for (const std::string& row : std::span(rows).first(std::min(rows.size(), kMaxPlotRows))) {
      const auto counter = [](Counter which) {
        return [which](const Measured& point) {
          return point.result.per_frame(point.result.totals[which]);
        };
      };
      const auto rate = [](const Measured& point) { return pixels_per_clock(point.result.totals); };
      const auto bytes = [](const Measured& point) {
        return point.result.per_frame(memory_bytes(point.result.totals));
      };
      const auto use = [](const Measured& point) {
        return 100 * memory_use(point.result.totals, point.result.config);
      };
      std::string charts =
          sweep_.timed() ? plot("Milliseconds a frame", row, &Measured::time) +
                               plot("Pixels per clock", row, rate)
                         : plot("Fragments written a frame", row, counter(kFragmentsWritten)) +
                               plot("Fragments that fail the alpha test, a frame", row,
                                    counter(kFragmentsAlphaKilled));
      if (sweep_.timed() && rows.size() == 1) {
        charts += plot("Memory bytes a frame", row, bytes) + plot("Bandwidth in use, %", row, use);
      }
      markup += html::side_by_side(charts);
    }
    if (rows.size() > kMaxPlotRows) {
      markup += fmt::format(
          "<p class=\"note\">Only {} of {} rows of plots are shown. The table has every point.</p>",
          kMaxPlotRows, rows.size());
    }
    return markup;
  }

  std::string plot(const std::string& title, const std::string& row,
                   const std::function<double(const Measured&)>& value) const {
    html::Chart chart{sweep_.keys[0], labels_, {}};
    std::vector<std::string> lines;
    for (const Measured& point : points_) {
      if (settings(sweep_, point.values, 2) != row) continue;
      const size_t line = index_in(lines, settings(sweep_, point.values, 1, 2));
      if (line == chart.series.size()) {
        chart.series.push_back({lines[line].empty() ? title : lines[line],
                                std::vector<std::optional<double>>(labels_.size())});
      }
      chart.series[line].values[index_in(chart.labels, point.values[0])] = value(point);
    }
    return html::section(row.empty() ? title : title + ", with " + row, html::line_chart(chart));
  }

  std::string table() const {
    std::vector<std::string> headings;
    for (const std::string& key : sweep_.keys) headings.push_back(">" + key);
    if (sweep_.timed()) {
      headings.insert(headings.end(), {">Cycles a frame", ">ms", ">Pixels per clock",
                                       ">Bandwidth in use", "Limited by", "~Time, by cause"});
    } else {
      headings.insert(headings.end(),
                      {">Fragments", ">Fail alpha test", ">Written", ">Caps violations"});
    }
    html::Table table(headings);
    const double fastest = best().time();
    double slowest = 0;
    for (const Measured& point : points_) slowest = std::max(slowest, point.time());
    for (const Measured& point : points_) {
      table.add(cells(point, slowest), sweep_.timed() && point.time() <= kNearBest * fastest);
    }
    return html::section("Every point of " + input_,
                         table.markup() + (sweep_.timed() ? html::stall_legend() : ""),
                         sweep_.timed() ? "Marked points are within 5% of the fastest." : "");
  }

  std::vector<std::string> cells(const Measured& point, double slowest) const {
    const Counters& totals = point.result.totals;
    std::vector<std::string> cells;
    for (const std::string& value : point.values) cells.push_back(escape(value));
    if (!sweep_.timed()) {
      for (const Counter counter :
           {kFragments, kFragmentsAlphaKilled, kFragmentsWritten, kCapsViolations}) {
        cells.push_back(grouped(totals[counter]));
      }
      return cells;
    }
    cells.insert(cells.end(),
                 {grouped(static_cast<uint64_t>(point.result.per_frame(totals[kCycles]))),
                  significant(point.time()), significant(pixels_per_clock(totals)),
                  percent(memory_use(totals, point.result.config)),
                  std::string(find_bottleneck(totals, point.result.config).name),
                  html::stall_bar(totals, ratio(point.time(), slowest))});
    return cells;
  }

  const SweepResults& sweep_;
  const std::string& input_;
  std::vector<std::string> labels_;
  std::vector<Measured> points_;
};

std::string notices(const SweepResults& sweep) {
  std::vector<std::string> lines;
  const auto missing = std::count_if(sweep.points.begin(), sweep.points.end(),
                                     [](const SweepPoint& point) { return !point.result; });
  if (missing != 0) lines.push_back(fmt::format("Not yet run: {}", counted(missing, "point")));
  for (const SweepPoint& point : sweep.points) {
    if (!point.result) continue;
    if (sweep.timed() && point.result->has_counters()) {
      for (const std::string& key : keys_beyond_rtl(point.result->config))
        index_in(lines, "Points that use " + key + " are not held to the RTL, which lacks it.");
    }
    if (point.result->message.empty()) continue;
    const std::string which =
        point.result->has_counters() ? "" : " failed with " + settings(sweep, point.values);
    index_in(lines, fmt::format("{}{}: {}", point.input, which, point.result->message));
  }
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
  for (const std::string& input : inputs) body += InputReport(sweep, input).markup();
  if (config != nullptr)
    body += html::details("The rest of the first point's configuration",
                          html::config_table(*config, sweep.keys));
  return html::page(title, body);
}

}  // namespace ropsim
