// A comparison for a terminal, and for a browser.
#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "ropsim/inspect/comparison.h"
#include "ropsim/report/analysis.h"
#include "ropsim/report/html.h"

namespace ropsim {
namespace {

std::string table_text(const RunComparison::Table& table) {
  std::vector<std::vector<std::string>> rows = table.rows;
  rows.insert(rows.begin(), table.headings);
  std::vector<size_t> widths(table.headings.size());
  for (std::string& heading : rows[0]) heading.erase(0, heading.starts_with('>') ? 1 : 0);
  for (const std::vector<std::string>& row : rows) {
    for (size_t i = 0; i < row.size(); ++i) widths[i] = std::max(widths[i], row[i].size());
  }
  std::string text;
  for (const std::vector<std::string>& row : rows) {
    for (size_t i = 0; i < row.size(); ++i) {
      text += table.headings[i].starts_with('>') ? fmt::format("  {:>{}}", row[i], widths[i])
                                                 : fmt::format("  {:{}}", row[i], widths[i]);
    }
    text.erase(text.find_last_not_of(' ') + 1);
    text += '\n';
  }
  return text;
}

/// From the middle of the cell: to the left for a gain, to the right for a loss.
std::string change_bar(double share) {
  constexpr size_t kGainColor = 0;
  constexpr size_t kLossColor = 4;
  return fmt::format(
      R"(<div class="bar" style="margin-left:{:.1f}%;width:{:.1f}%;background:{}"></div>)",
      50 + 50 * std::min(share, 0.0), 50 * std::abs(share),
      html::series_color(share < 0 ? kGainColor : kLossColor));
}

std::string table_markup(const RunComparison::Table& table) {
  std::vector<std::string> headings = table.headings;
  if (!table.changes.empty()) headings.emplace_back("~");
  double largest = 0;
  for (const double change : table.changes) largest = std::max(largest, std::abs(change));
  html::Table markup(headings);
  for (size_t i = 0; i < table.rows.size(); ++i) {
    std::vector<std::string> cells;
    for (const std::string& cell : table.rows[i]) cells.push_back(html::escape(cell));
    if (!table.changes.empty()) cells.push_back(change_bar(ratio(table.changes[i], largest)));
    markup.add(cells);
  }
  return markup.markup();
}

}  // namespace

std::string comparison_text(const RunComparison& comparison) {
  std::string text =
      fmt::format("A: {}\nB: {}\n{}\n", comparison.a, comparison.b, comparison.verdict);
  for (const std::string& caution : comparison.cautions) text += caution + '\n';
  for (const RunComparison::Table& table : comparison.tables) {
    text += '\n' + table.title + '\n';
    if (!table.rows.empty()) text += table_text(table);
    if (!table.note.empty()) text += "  " + table.note + '\n';
  }
  return text;
}

std::string comparison_page(const RunComparison& comparison) {
  std::string body =
      html::heading("Comparison", fmt::format("A: {} · B: {}", comparison.a, comparison.b));
  if (!comparison.cautions.empty())
    body += html::notice("Read the results with these in mind", comparison.cautions);
  body += "<section class=\"verdict\"><p>" + html::escape(comparison.verdict) + "</p></section>\n";
  for (const RunComparison::Table& table : comparison.tables)
    body += html::section(table.title, table.rows.empty() ? "" : table_markup(table), table.note);
  return html::page("Comparison", body, "comparison");
}

}  // namespace ropsim
