#include <fmt/format.h>

#include <algorithm>

#include "ropsim/report/analysis.h"
#include "ropsim/report/counter_columns.h"
#include "ropsim/report/csv.h"
#include "ropsim/report/number_text.h"
#include "ropsim/report/sweep_results.h"

namespace ropsim {
namespace {

using Row = std::vector<std::string>;

Row leading_cells(const std::string& first, const Row& rest) {
  Row row = {first};
  row.insert(row.end(), rest.begin(), rest.end());
  return row;
}

/// The names and values of the columns after `status`. Programs may count on the places of those up
/// to `message`, so later counters follow it.
std::vector<std::pair<std::string_view, std::string>> measures(const PointResult& result,
                                                               bool timed) {
  const Counters& totals = result.totals;
  std::vector<std::pair<std::string_view, std::string>> all;
  const auto add = [&](std::string_view name, std::string_view value) {
    all.emplace_back(name, result.has_counters() ? value : "");
  };
  const auto add_counters = [&](bool fixed) {
    for (const CounterInfo* entry : counter_columns(timed)) {
      if (has_fixed_column(*entry) == fixed)
        add(entry->name, std::to_string(totals[entry->counter]));
    }
  };
  add("frames", std::to_string(result.frames));
  add_counters(true);
  if (timed) {
    add("pixels_per_clock", fmt::format("{:.4f}", pixels_per_clock(totals)));
    add("ms_per_frame", fmt::format("{:.6f}", result.ms_per_frame()));
    add("bandwidth_used", fmt::format("{:.4f}", memory_use(totals, result.config)));
    add("bottleneck", find_bottleneck(totals, result.config).name);
  }
  all.emplace_back("message", result.message);
  add_counters(false);
  return all;
}

Row brief_cells(const PointResult& result, bool timed) {
  const Counters& totals = result.totals;
  if (!result.has_counters()) return {"failed"};
  if (!timed)
    return {grouped(totals[Counter::kFragments]), grouped(totals[Counter::kFragmentsWritten])};
  return {grouped(totals[Counter::kCycles]), significant(pixels_per_clock(totals)),
          std::string(find_bottleneck(totals, result.config).name)};
}

std::string aligned(const std::vector<Row>& rows) {
  std::vector<size_t> widths(rows[0].size());
  for (const Row& row : rows) {
    for (size_t i = 0; i < row.size(); ++i) widths[i] = std::max(widths[i], row[i].size());
  }
  std::string text;
  for (const Row& row : rows) {
    text += fmt::format("{:{}}", row[0], widths[0]);
    for (size_t i = 1; i < row.size(); ++i) text += fmt::format("  {:>{}}", row[i], widths[i]);
    text += '\n';
  }
  return text;
}

}  // namespace

std::string sweep_csv(const SweepResults& sweep) {
  Row headings = leading_cells("input", sweep.keys);
  headings.emplace_back("status");
  for (const auto& measure : measures({}, sweep.timed())) headings.emplace_back(measure.first);
  std::string text = csv_line(headings);
  for (const SweepPoint& point : sweep.points) {
    if (!point.result) continue;
    Row row = leading_cells(point.input, point.values);
    row.emplace_back(name_of(point.result->status));
    for (const auto& measure : measures(*point.result, sweep.timed()))
      row.push_back(measure.second);
    text += csv_line(row);
  }
  return text;
}

std::string sweep_table(const SweepResults& sweep) {
  const auto row_of = [](const std::string& input, const Row& values, const Row& cells) {
    Row row = leading_cells(input, values);
    row.insert(row.end(), cells.begin(), cells.end());
    return row;
  };
  std::vector<Row> rows = {row_of(
      "input", sweep.keys,
      sweep.timed() ? Row{"cycles", "pixels/clock", "limited by"} : Row{"fragments", "written"})};
  // Cycles alone do not compare points whose clocks differ.
  const bool shows_time = sweep.timed() && std::ranges::count(sweep.keys, "clock_mhz") != 0;
  if (shows_time) rows[0].emplace_back("ms/frame");
  for (const SweepPoint& point : sweep.points) {
    if (!point.result) continue;
    rows.push_back(row_of(point.input, point.values, brief_cells(*point.result, sweep.timed())));
    if (shows_time && point.result->has_counters())
      rows.back().push_back(significant(point.result->ms_per_frame()));
  }
  return aligned(rows);
}

}  // namespace ropsim
