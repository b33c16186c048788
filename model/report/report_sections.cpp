#include "ropsim/report/report_sections.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <numeric>

#include "ropsim/base/text_file.h"
#include "ropsim/report/analysis.h"
#include "ropsim/report/figures.h"
#include "ropsim/report/html.h"
#include "ropsim/report/number_text.h"
#include "ropsim/report/utf8_text.h"

namespace ropsim::html {
namespace {

using enum Counter;

std::string pass_words(const RunInfo& run, const PassTotal& pass) {
  std::string calls;
  if (pass.first_call != pass.last_call) {
    calls = fmt::format(", {}s {} to {}", run.call_word, pass.first_call, pass.last_call);
  } else if (pass.counters[kQuads] != 0 || pass.counters[kDraws] != 0) {
    calls = fmt::format(", {} {}", run.call_word, pass.first_call);
  }
  std::vector<std::string> contents;
  for (const auto& [counter, noun] : {std::pair(kDraws, "draw"), std::pair(kResolves, "resolve"),
                                      std::pair(kDrawsSkipped, "skipped draw")}) {
    if (pass.counters[counter] != 0) contents.push_back(counted(pass.counters[counter], noun));
  }
  if (contents.empty()) contents.emplace_back("only clears");
  return fmt::format("{}{}<br><span class=\"note\">{}{}</span>",
                     pass.name.empty() ? "" : "<b>" + escape(shortened(pass.name)) + "</b><br>",
                     escape(pass.targets), fmt::join(contents, ", "), calls);
}

size_t index_in(std::vector<std::string>& items, const std::string& item) {
  const size_t index = std::ranges::find(items, item) - items.begin();
  if (index == items.size()) items.push_back(item);
  return index;
}

/// The last word: "pipe 3 color_cache" is a cache, and "channel 1" a channel.
std::string kind_of(const std::string& part) {
  std::string kind = "part";
  for (const std::string_view word : split(part, " _")) {
    if (!parse_integer(word)) kind = word;
  }
  return kind;
}

std::string statistic_text(double value) {
  return value >= 0 && value == std::floor(value) ? grouped(static_cast<uint64_t>(value))
                                                  : significant(value);
}

std::string kind_table(const std::vector<const Statistic*>& statistics) {
  std::vector<std::string> parts;
  std::vector<std::string> names;
  std::map<std::pair<size_t, size_t>, double> values;
  std::string legend;
  for (const Statistic* entry : statistics) {
    const size_t known = names.size();
    const size_t column = index_in(names, entry->name);
    values[{index_in(parts, entry->part), column}] = entry->value;
    if (column != known) continue;
    legend += fmt::format("<code>{}</code> ({}): {}<br>", escape(entry->name), escape(entry->unit),
                          escape(entry->description));
  }
  std::vector<std::string> headings = {""};
  for (std::string name : names) {
    std::ranges::replace(name, '_', ' ');
    headings.push_back('>' + name);
  }
  Table table(headings);
  for (size_t row = 0; row < parts.size(); ++row) {
    std::vector<std::string> cells = {"<span class=\"key\">" + escape(parts[row]) + "</span>"};
    for (size_t column = 0; column < names.size(); ++column) {
      const auto value = values.find({row, column});
      cells.push_back(value == values.end() ? "" : statistic_text(value->second));
    }
    table.add(cells);
  }
  return table.markup() + "<p class=\"note\">" + legend + "</p>";
}

/// The costliest first, and without those that the unit lacks.
std::string cost_parts_table(std::vector<cost::Part> parts, const std::string& unit) {
  const double sum = cost::sum_of(parts).value;
  std::erase_if(parts, [](const cost::Part& part) { return part.value == 0; });
  std::ranges::stable_sort(parts, std::greater(), &cost::Part::value);
  Table table({"Part", '>' + unit, ">Share", "~"});
  for (const cost::Part& part : parts) {
    std::string name(part.name);
    std::ranges::replace(name, '_', ' ');
    table.add({fmt::format(R"(<span class="key" title="{}">{}</span>)", escape(part.description),
                           escape(name)),
               significant(part.value), percent(part.value / sum),
               bar(part.value / parts[0].value, "var(--accent)")});
  }
  table.add({"In all", significant(sum)}, true);
  return table.markup();
}

}  // namespace

std::string cost_sections(const RunCost& estimate) {
  const cost::Amount area = cost::sum_of(estimate.area.parts);
  std::string sections = section(
      fmt::format("Estimated area at {} nm", estimate.node_nm),
      cost_parts_table(estimate.area.parts, "mm²"),
      fmt::format("{} of it comes from synthesis of the RTL, and the rest from published figures "
                  "and assumptions. Coefficients: {}. Point at a name for its meaning.",
                  percent(1 - ratio(area.estimated, area.value)), estimate.table.name()));
  if (estimate.energy) {
    sections += section("Estimated energy", cost_parts_table(estimate.energy->parts, "mJ a frame"),
                        fmt::format("It is checked against no chip, and serves to rank designs. {}",
                                    fmt::join(estimate.energy->notes, " ")));
  }
  return side_by_side(sections);
}

std::string passes_section(const RunInfo& run, const RunSummary& summary) {
  // So many thumbnails of pure noise still leave the report under 10 MB.
  constexpr size_t kMostThumbnails = 32;
  constexpr size_t kMostRows = 100;
  const std::vector<PassTotal>& passes = summary.costliest_passes();
  const std::optional<FrameResult>& frame = summary.costliest_frame();
  if (!frame || passes.empty()) return {};
  const bool timed = frame->counters[kCycles] != 0;
  const auto cost = [&](const Counters& counters) {
    return timed ? counters[kCycles] : pixels(counters);
  };

  std::vector<size_t> shown(passes.size());
  std::iota(shown.begin(), shown.end(), 0);
  std::ranges::stable_sort(shown, std::greater(),
                           [&](size_t i) { return cost(passes[i].counters); });
  shown.resize(std::min(shown.size(), kMostRows));
  const uint64_t highest = cost(passes[shown[0]].counters);
  std::map<size_t, std::string> pictures;
  size_t count = 0;
  for (const size_t i : shown) {
    std::string& markup = pictures[i];
    for (const Image& image : frame->passes[i].thumbnails) {
      if (count++ < kMostThumbnails) markup += thumbnail(image);
    }
  }

  std::vector<std::string> headings = {">Pass", "", "Targets", ">Pixels", ">Share", "~"};
  if (timed) {
    headings.insert(headings.end() - 2, {">Bytes read", ">Bytes written", "Limited by", ">Cycles"});
  }
  Table table(headings);
  for (const auto& [i, markup] : pictures) {
    const Counters& counters = passes[i].counters;
    std::vector<std::string> cells = {std::to_string(i),
                                      "<div class=\"thumbnails\">" + markup + "</div>",
                                      pass_words(run, passes[i]), abbreviated(pixels(counters))};
    if (timed) {
      const Bottleneck bottleneck = find_bottleneck(counters, run.config);
      cells.insert(
          cells.end(),
          {abbreviated(counters[kMemoryReadBytes]), abbreviated(counters[kMemoryWriteBytes]),
           fmt::format("<span title=\"{}\">{}</span>", escape(bottleneck.sentence()),
                       counters[kCycles] != 0 && is_too_small_to_judge(counters, run.config)
                           ? "too small to say"
                           : bottleneck.name),
           grouped(counters[kCycles])});
    }
    const double length = ratio(cost(counters), highest);
    cells.push_back(percent(ratio(cost(counters), cost(frame->counters))));
    cells.push_back(timed ? stall_bar(counters, length) : bar(length, "var(--accent)"));
    table.add(cells);
  }
  std::string note =
      "A pass is a run of work on the same render targets, with the flushes and resolves that "
      "follow it. A thumbnail shows a target at the next flush; those of depth and of one float "
      "channel are stretched to their range.";
  if (shown.size() < passes.size())
    note += fmt::format(" These are the costliest {} of {}.", shown.size(), grouped(passes.size()));
  if (count > kMostThumbnails) note += " Only the costliest have thumbnails.";
  return section(fmt::format("Passes of frame {}", frame->index),
                 table.markup() + (timed ? stall_legend() : ""), note);
}

std::string features_section(const RunSummary& summary) {
  const Counters& totals = summary.totals();
  const auto a_frame = [&](Counter counter) {
    return abbreviated(ratio(totals[counter], summary.frames()));
  };
  const auto share = [&](uint64_t part, uint64_t whole) { return percent(ratio(part, whole)); };
  Table table({"", "In a frame"});
  bool has_rows = false;
  const auto add = [&](bool was_at_work, const char* name, const std::string& text) {
    if (was_at_work) table.add({fmt::format("<span class=\"key\">{}</span>", name), text});
    has_rows |= was_at_work;
  };
  add(totals[kSamples] > totals[kFragments], "Multisampling",
      fmt::format("{} samples, {} for each fragment", a_frame(kSamples),
                  significant(ratio(totals[kSamples], totals[kFragments]))));
  const std::string resolved =
      fmt::format("{}, of {} pixels in all", a_frame(kResolves), a_frame(kPixelsResolved));
  add(totals[kResolves] != 0, "Resolves",
      totals[kCycles] == 0
          ? resolved
          : fmt::format("{}. They take {} of the cycles and {} of the memory traffic.", resolved,
                        share(totals[kResolveCycles], totals[kCycles]),
                        share(totals[kResolveReadBytes] + totals[kResolveWriteBytes],
                              memory_bytes(totals))));
  add(totals[kHizTilesTested] + totals[kHizDrawsSuspended] != 0, "Hierarchical Z",
      fmt::format("Rejects {} fragments, {} of all. It is suspended in {} of the draws.",
                  a_frame(kHizFragmentsRejected),
                  share(totals[kHizFragmentsRejected], totals[kFragments]),
                  share(totals[kHizDrawsSuspended], totals[kDraws])));
  const auto add_codec = [&](const char* name, Counter lines, Counter saved, uint64_t traffic) {
    add(totals[lines] != 0, name,
        fmt::format("Compresses {} lines, and saves {} bytes, {} of that cache's traffic",
                    a_frame(lines), a_frame(saved), share(totals[saved], traffic)));
  };
  add_codec("Depth compression", kDepthLinesCompressed, kDepthBytesSaved,
            totals[kDepthReadBytes] + totals[kDepthWriteBytes]);
  add_codec("Colour compression", kColorLinesCompressed, kColorBytesSaved,
            totals[kColorReadBytes] + totals[kColorWriteBytes]);
  add(totals[kDoubleRateQuads] != 0, "Double-rate depth",
      fmt::format("{} quads, {} of all", a_frame(kDoubleRateQuads),
                  share(totals[kDoubleRateQuads], totals[kQuads])));
  return has_rows ? section("Features at work", table.markup()) : "";
}

std::string parts_sections(const std::vector<Statistic>& statistics) {
  std::vector<std::string> kinds;
  std::map<size_t, std::vector<const Statistic*>> by_kind;
  for (const Statistic& entry : statistics)
    by_kind[index_in(kinds, kind_of(entry.part))].push_back(&entry);
  std::string markup;
  for (const auto& [kind, entries] : by_kind)
    markup += details("Each " + kinds[kind], kind_table(entries));
  return markup;
}

}  // namespace ropsim::html
