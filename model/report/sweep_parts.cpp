#include "ropsim/report/sweep_parts.h"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <set>

#include "ropsim/report/html.h"
#include "ropsim/report/number_text.h"

namespace ropsim {
namespace {

std::string settings_of_kind(const SweepResults& sweep, const SweepPoint& point, bool of_workload,
                             std::string_view between) {
  std::vector<std::string> keys;
  std::vector<std::string> values;
  for (size_t i = 0; i < sweep.keys.size(); ++i) {
    if (is_workload_key(sweep.keys[i]) != of_workload) continue;
    keys.push_back(sweep.keys[i]);
    values.push_back(point.values[i]);
  }
  return settings_text(keys, values, between);
}

}  // namespace

std::string settings_text(std::span<const std::string> keys, std::span<const std::string> values,
                          std::string_view between) {
  std::string text;
  for (size_t i = 0; i < keys.size(); ++i)
    text += fmt::format("{}{}={}", i == 0 ? "" : between, keys[i], values[i]);
  return text;
}

std::string csv_figure(std::optional<double> value) {
  return value ? fmt::format("{:.9g}", *value) : "";
}

std::string short_figure(std::optional<double> value) { return value ? significant(*value) : ""; }

std::string aligned_table(const std::vector<std::vector<std::string>>& rows) {
  std::vector<size_t> widths(rows[0].size());
  for (const std::vector<std::string>& row : rows) {
    for (size_t i = 0; i < row.size(); ++i) widths[i] = std::max(widths[i], row[i].size());
  }
  std::string text;
  for (const std::vector<std::string>& row : rows) {
    text += row[0] + std::string(widths[0] - row[0].size(), ' ');
    for (size_t i = 1; i < row.size(); ++i)
      text += std::string(2 + widths[i] - row[i].size(), ' ') + row[i];
    text += '\n';
  }
  return text;
}

const Measured& WorkloadPoints::fastest() const {
  return *std::ranges::min_element(
      points, {}, [](const Measured& each) { return each.result->ms_per_frame(); });
}

std::vector<WorkloadPoints> by_workload(const SweepResults& sweep) {
  std::vector<WorkloadPoints> groups;
  std::map<std::string, size_t> places;
  for (const SweepPoint& point : sweep.points) {
    if (!point.result || !point.result->has_counters()) continue;
    const std::string workload = settings_of_kind(sweep, point, true, " ");
    const std::string title = workload.empty() ? point.input : point.input + " at " + workload;
    const auto [place, is_new] = places.try_emplace(title, groups.size());
    if (is_new) groups.push_back({point.input, title, {}});
    groups[place->second].points.push_back({&point, &*point.result});
  }
  return groups;
}

std::string design_text(const SweepResults& sweep, const SweepPoint& point,
                        std::string_view between) {
  return settings_of_kind(sweep, point, false, between);
}

std::vector<std::string> messages_of(const SweepResults& sweep) {
  std::vector<std::string> lines;
  std::set<std::string> seen;
  for (const SweepPoint& point : sweep.points) {
    if (!point.result || point.result->message.empty()) continue;
    std::string line = message_of(sweep, point);
    if (seen.insert(line).second) lines.push_back(std::move(line));
  }
  return lines;
}

std::vector<std::string> notes_of(const SweepResults& sweep) {
  std::vector<std::string> lines;
  std::set<std::string> seen;
  for (const SweepPoint& point : sweep.points) {
    if (!point.result) continue;
    for (const std::string& note : point.result->notes) {
      std::string line = point.input + ": " + note;
      if (seen.insert(line).second) lines.push_back(std::move(line));
    }
  }
  return lines;
}

std::string notes_section(const std::vector<std::string>& notes) {
  return notes.empty() ? "" : html::details("How the inputs were replayed", html::list(notes));
}

}  // namespace ropsim
