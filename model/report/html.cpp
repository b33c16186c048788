#include "ropsim/report/html.h"

#include <fmt/format.h>
#include <utf8.h>

#include <algorithm>

#include "ropsim/config/config_keys.h"
#include "ropsim/report/analysis.h"
#include "ropsim/report/number_text.h"
#include "ropsim/report/utf8_text.h"

namespace ropsim::html {
namespace {

constexpr std::string_view kStyle = R"css(
:root { color-scheme: light dark; --page: #f4f5f7; --card: #fff; --ink: #1b2330; --faint: #5d6879;
  --rule: #e2e6ec; --accent: #0b67b2; --mark: #eaf3fb; --warn: #fff4dc; }
@media (prefers-color-scheme: dark) { :root { --page: #12161c; --card: #1b212a; --ink: #e6eaf0;
  --faint: #9aa6b6; --rule: #303947; --accent: #6cb8f5; --mark: #20344a; --warn: #3b3018; } }
* { box-sizing: border-box; print-color-adjust: exact; }
body { margin: 0 auto; padding: 28px 24px; max-width: 1240px; background: var(--page);
  color: var(--ink); font: 14px/1.45 system-ui, sans-serif; }
h1 { margin: 0; font-size: 26px; overflow-wrap: anywhere; }
h2, summary { margin: 0 0 10px; font-size: 15px; font-weight: 600; overflow-wrap: anywhere; }
summary { margin: 0; cursor: pointer; }
header p, .note, figcaption, footer, .tile span, th { color: var(--faint); }
header p { margin: 4px 0 18px; overflow-wrap: anywhere; }
section, details, .tile { margin-bottom: 16px; padding: 16px 18px; min-width: 0;
  background: var(--card); border: 1px solid var(--rule); border-radius: 8px; break-inside: avoid; }
.note, footer, figcaption { font-size: 12.5px; }
.note { margin: 10px 0 0; }
.verdict { border-left: 5px solid var(--accent); }
.verdict p:first-child { margin: 0; font-size: 19px; }
.verdict .second { margin: 12px 0 0; font-size: 16px; }
.notice { background: var(--warn); overflow-wrap: anywhere; }
ul { margin: 0; padding-left: 20px; overflow-wrap: anywhere; }
td b { overflow-wrap: anywhere; }
.row, .tiles, .figures { display: grid; gap: 0 16px; }
.row { grid-template-columns: repeat(auto-fit, minmax(min(100%, 440px), 1fr)); }
.tiles { grid-template-columns: repeat(auto-fit, minmax(160px, 1fr)); }
.figures { grid-template-columns: repeat(auto-fit, minmax(260px, 1fr)); }
.tile b { display: block; font-size: 25px; line-height: 1.25; }
.tile span { display: block; font-size: 12.5px; }
figure { margin: 0 0 6px; max-width: 640px; }
figure img { display: block; width: 100%; margin-bottom: 6px; border-radius: 4px; }
.thumbnails { display: flex; flex-wrap: wrap; gap: 4px; width: max-content; max-width: 228px; }
.thumbnails img { width: 112px; max-height: 112px; object-fit: contain; border-radius: 3px;
  outline: 1px solid var(--rule); }
img.sharp { image-rendering: pixelated; }
.scale { display: inline-block; width: 90px; height: 9px; margin: 0 5px; border-radius: 2px; }
.scroll { overflow-x: auto; }
table { width: 100%; border-collapse: collapse; font-variant-numeric: tabular-nums; }
th, td { padding: 5px 8px; text-align: left; border-bottom: 1px solid var(--rule); }
th { font-size: 12.5px; font-weight: 500; vertical-align: bottom; }
tr:last-child td { border-bottom: 0; }
tr.marked td { background: var(--mark); font-weight: 600; }
td.number, th.number { text-align: right; }
td.number { white-space: nowrap; }
.bars { width: 17%; min-width: 130px; }
.row .bars { width: 45%; }
.row th { white-space: nowrap; }
.bar { display: flex; height: 13px; overflow: hidden; border-radius: 2px; }
.key { margin-right: 14px; white-space: nowrap; }
.key i { display: inline-block; width: 10px; height: 10px; margin-right: 6px; border-radius: 2px; }
.legend { display: flex; flex-wrap: wrap; margin: 8px 0 0; font-size: 12.5px; }
code { font: 12.5px ui-monospace, monospace; }
svg { display: block; width: 100%; }
svg text { fill: var(--faint); font-size: 12px; }
svg .grid { stroke: var(--rule); }
)css";

std::string_view column_class(const std::string& heading) {
  return heading.starts_with('>')   ? " class=\"number\""
         : heading.starts_with('~') ? " class=\"bars\""
                                    : "";
}

}  // namespace

std::string escape(std::string_view text) {
  constexpr char32_t kReplacement = 0xFFFD;
  const std::string valid = valid_utf8(text);
  std::string markup;
  for (auto at = valid.begin(); at != valid.end();) {
    const char32_t c = utf8::next(at, valid.end());
    if (std::u32string_view(U"&<>\"'\r").find(c) != std::u32string_view::npos) {
      markup += fmt::format("&#{};", uint32_t{c});
    } else {
      const bool is_forbidden = (c < ' ' && c != '\t' && c != '\n') || c == 0xFFFE || c == 0xFFFF;
      utf8::append(is_forbidden ? kReplacement : c, std::back_inserter(markup));
    }
  }
  return markup;
}

std::string page(std::string_view title_text, const std::string& body, std::string_view kind) {
  return fmt::format(R"(<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="generator" content="ropsim {}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; img-src data:; style-src 'unsafe-inline'">
<title>{} - ropsim</title>
<style>{}</style>
</head>
<body>
{}<footer>Written by ropsim. Times cover the raster operations unit and its memory traffic alone, not shading or texturing.</footer>
</body>
</html>
)",
                     kind, escape(title_text), kStyle, body);
}

std::string heading(std::string_view title_text, std::string_view subtitle_text) {
  return fmt::format("<header><h1>{}</h1><p>{}</p></header>\n", escape(title_text),
                     escape(subtitle_text));
}

std::string section(std::string_view title_text, const std::string& body,
                    std::string_view note_text) {
  const std::string note =
      note_text.empty() ? "" : "<p class=\"note\">" + escape(note_text) + "</p>";
  return fmt::format("<section><h2>{}</h2>\n{}{}</section>\n", escape(title_text), body, note);
}

std::string details(std::string_view title_text, const std::string& body) {
  return fmt::format("<details><summary>{}</summary>\n{}</details>\n", escape(title_text), body);
}

std::string list(const std::vector<std::string>& lines_text) {
  constexpr size_t kMaxLines = 30;
  constexpr size_t kMaxLineBytes = 2000;
  std::string items;
  for (size_t i = 0; i < std::min(lines_text.size(), kMaxLines); ++i)
    items += "<li>" + escape(shortened(lines_text[i], kMaxLineBytes)) + "</li>";
  if (lines_text.size() > kMaxLines)
    items += fmt::format("<li>and {} more</li>", lines_text.size() - kMaxLines);
  return "<ul>" + items + "</ul>";
}

std::string notice(std::string_view title_text, const std::vector<std::string>& lines_text) {
  return fmt::format("<section class=\"notice\"><h2>{}</h2>{}</section>\n", escape(title_text),
                     list(lines_text));
}

std::string side_by_side(const std::string& sections) {
  return "<div class=\"row\">\n" + sections + "</div>\n";
}

void Table::add(const std::vector<std::string>& cells, bool highlighted) {
  rows_ += highlighted ? "<tr class=\"marked\">" : "<tr>";
  for (size_t i = 0; i < headings_.size(); ++i) {
    rows_ +=
        fmt::format("<td{}>{}</td>", column_class(headings_[i]), i < cells.size() ? cells[i] : "");
  }
  rows_ += "</tr>\n";
}

std::string Table::markup() const {
  std::string head;
  for (const std::string& heading : headings_) {
    const std::string_view style = column_class(heading);
    head += fmt::format("<th{}>{}</th>", style, escape(heading.substr(style.empty() ? 0 : 1)));
  }
  return fmt::format(
      "<div class=\"scroll\"><table><thead><tr>{}</tr></thead><tbody>\n{}</tbody></table></div>",
      head, rows_);
}

std::string_view series_color(size_t index) {
  // The palette of Okabe and Ito, with grey for black.
  static constexpr std::array<std::string_view, 8> kColors = {
      "#009e73", "#56b4e9", "#cc79a7", "#e69f00", "#d55e00", "#8a93a2", "#0072b2", "#d6c72b"};
  return kColors[index % kColors.size()];
}

std::string swatch(size_t series, std::string_view label_text) {
  return fmt::format(R"(<span class="key"><i style="background:{}"></i>{}</span>)",
                     series_color(series), escape(label_text));
}

std::string bar(double share, std::string_view color) {
  return fmt::format(R"(<div class="bar" style="width:{:.1f}%;background:{}"></div>)",
                     100 * std::min(share, 1.0), color);
}

std::string stall_bar(const Counters& counters, double share) {
  std::string parts;
  for (size_t i = 0; i < kCycleCauses.size(); ++i) {
    const double part = cause_share(counters, kCycleCauses[i]);
    if (part == 0) continue;
    parts += fmt::format(R"(<i title="{} {}" style="width:{:.2f}%;background:{}"></i>)",
                         cause_label(kCycleCauses[i]), percent(part), 100 * part, series_color(i));
  }
  return fmt::format(R"(<div class="bar" style="width:{:.1f}%">{}</div>)", 100 * share, parts);
}

std::string stall_legend() {
  std::string keys;
  for (size_t i = 0; i < kCycleCauses.size(); ++i) keys += swatch(i, cause_label(kCycleCauses[i]));
  return "<p class=\"legend\">" + keys + "</p>";
}

std::string config_table(const Config& config, const std::vector<std::string>& varied) {
  Table table({"Key", ">Value", "Unit", "Meaning"});
  for (const ConfigKey& key : config_keys()) {
    if (std::find(varied.begin(), varied.end(), key.name) != varied.end()) continue;
    const std::string value = get_config_value(config, key.name);
    table.add({"<code>" + key.name + "</code>", value, escape(key.unit), escape(key.description)},
              value != get_config_value({}, key.name));
  }
  return table.markup() + "<p class=\"note\">Marked values differ from the default.</p>";
}

}  // namespace ropsim::html
