#include <fmt/format.h>

#include <algorithm>

#include "ropsim/report/analysis.h"
#include "ropsim/report/counter_columns.h"
#include "ropsim/report/csv.h"
#include "ropsim/report/number_text.h"
#include "ropsim/report/sweep_parts.h"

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
  if (timed) add("worst_frame_ms", csv_figure(result.worst_frame_ms()));
  add("area_mm2", csv_figure(result.area_mm2));
  if (timed) add("energy_mj_per_frame", csv_figure(result.energy_mj_per_frame));
  return all;
}

Row brief_cells(const PointResult& result, bool timed) {
  const Counters& totals = result.totals;
  if (!result.has_counters()) return {"failed"};
  if (!timed)
    return {grouped(totals[Counter::kFragments]), grouped(totals[Counter::kFragmentsWritten])};
  return {significant(result.ms_per_frame()),
          short_figure(result.worst_frame_ms()),
          grouped(totals[Counter::kCycles]),
          short_figure(result.area_mm2),
          short_figure(result.energy_mj_per_frame),
          std::string(find_bottleneck(totals, result.config).name)};
}

}  // namespace

std::string sweep_csv(const SweepResults& sweep) {
  Row headings = leading_cells("input", sweep.keys);
  headings.emplace_back("status");
  for (const auto& [name, value] : measures({}, sweep.timed())) {
    // `samples` is a counter, and can also be varied.
    const bool is_taken = std::ranges::count(sweep.keys, name) != 0;
    headings.push_back(fmt::format("{}{}", is_taken ? "total_" : "", name));
  }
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
  std::vector<Row> rows = sweep_rows(sweep);
  // Programs may count on the cycles to follow the values.
  for (Row& row : rows) {
    const auto figures = row.begin() + 1 + std::ssize(sweep.keys);
    if (sweep.timed() && row.size() == rows[0].size())
      std::rotate(figures, figures + 2, figures + 3);
  }
  return aligned_table(rows);
}

std::vector<Row> sweep_rows(const SweepResults& sweep) {
  const auto row_of = [](const std::string& input, const Row& values, const Row& cells) {
    Row row = leading_cells(input, values);
    row.insert(row.end(), cells.begin(), cells.end());
    return row;
  };
  std::vector<Row> rows = {
      row_of("input", sweep.keys,
             sweep.timed() ? Row{"ms/frame", "worst ms", "cycles", "mm2", "mJ/frame", "limited by"}
                           : Row{"fragments", "written"})};
  for (const SweepPoint& point : sweep.points) {
    if (point.result)
      rows.push_back(row_of(point.input, point.values, brief_cells(*point.result, sweep.timed())));
  }
  return rows;
}

std::string message_of(const SweepResults& sweep, const SweepPoint& point) {
  if (!point.result) return {};
  const std::string which =
      point.result->has_counters() ? "" : " failed with " + settings_text(sweep.keys, point.values);
  return fmt::format("{}{}: {}", point.input, which, point.result->message);
}

}  // namespace ropsim
