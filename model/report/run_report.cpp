#include "ropsim/report/run_report.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <filesystem>

#include "ropsim/report/analysis.h"
#include "ropsim/report/charts.h"
#include "ropsim/report/counter_columns.h"
#include "ropsim/report/figures.h"
#include "ropsim/report/html.h"
#include "ropsim/report/idle_settings.h"
#include "ropsim/report/number_text.h"
#include "ropsim/report/report_sections.h"
#include "ropsim/report/utf8_text.h"

namespace ropsim {
namespace {

using enum Counter;
using html::escape;
using html::section;
using html::Table;

constexpr std::string_view kAccent = "var(--accent)";
constexpr std::string_view kNeutral = "#a9b3c1";

std::string tile(std::string_view label, const std::string& value, const std::string& remark) {
  return fmt::format("<div class=\"tile\"><span>{}</span><b>{}</b><span>{}</span></div>\n", label,
                     value, remark);
}

std::string hit_rate(uint64_t hits, uint64_t misses) {
  return hits + misses == 0 ? "unused" : percent(ratio(hits, hits + misses));
}

class RunReport {
 public:
  RunReport(const RunInfo& run, const RunSummary& summary)
      : run_(run),
        config_(run.config),
        summary_(summary),
        totals_(summary.totals()),
        timed_(totals_[kCycles] != 0) {}

  std::string page(const RunOutcome& outcome) const {
    const std::string title = std::filesystem::path(run_.input).filename().string();
    const RunCost cost(run_, summary_, outcome);
    std::string body = html::heading(title, subtitle()) + notices(outcome) + tiles(cost) +
                       verdict() + notes(outcome) + frame() + html::passes_section(run_, summary_);
    if (timed_) body += html::side_by_side(limits_section() + stalls_section());
    if (summary_.spans().size() > 1) body += frames_section();
    body += costliest_section() + states_section();
    body += html::side_by_side(fragments_section() + (timed_ ? traffic_section() : ""));
    body += html::cost_sections(cost);
    body += html::features_section(summary_) + html::parts_sections(outcome.statistics);
    body += html::details("All counters", counters_table()) +
            html::details("Configuration", html::config_table(config_));
    return html::page(title, body, "replay");
  }

 private:
  double per_frame(double value) const { return ratio(value, summary_.frames()); }
  double gigabytes_a_second() const {
    return config_.peak_bytes_per_cycle() * config_.clock_mhz / 1000;
  }

  std::string subtitle() const {
    std::string text =
        fmt::format("{} and {} on the {} engine", counted(summary_.frames(), "frame"),
                    counted(totals_[kDraws], "draw"), run_.engine);
    if (!run_.workload.is_as_captured()) text += " · scaled to " + describe(run_.workload);
    if (!run_.timed) return text;
    return text + fmt::format(
                      " · {} at {} MHz · {} KiB colour and {} KiB depth cache a pipe · {} GB/s, {} "
                      "cycles away",
                      counted(config_.pipes, "pipe"), config_.clock_mhz, config_.color_cache.kib,
                      config_.depth_cache.kib, significant(gigabytes_a_second()),
                      config_.memory.latency_cycles);
  }

  std::string line_of(const Diagnostic& entry) const {
    constexpr size_t kMostBytes = 1800;
    return fmt::format("{} ({}at {} {})", shortened(entry.message, kMostBytes),
                       entry.count == 1 ? "" : counted(entry.count, "time") + ", first ",
                       run_.call_word, entry.first_call);
  }

  std::string notices(const RunOutcome& outcome) const {
    constexpr std::array kTitles = {"Warnings",
                                    "Incomplete: part of the input could not be replayed",
                                    "Interrupted: only the finished frames are here",
                                    "Failed: only the finished frames are here"};
    std::vector<std::string> lines;
    if (!outcome.error.empty()) lines.push_back(outcome.error);
    // The list may be cut short, so the gravest come first.
    for (const Severity severity : {Severity::kIncomplete, Severity::kWarning}) {
      for (const Diagnostic& entry : outcome.diagnostics) {
        if (entry.severity == severity) lines.push_back(line_of(entry));
      }
    }
    if (lines.empty() && outcome.status == RunStatus::kComplete) return {};
    return html::notice(kTitles[static_cast<size_t>(outcome.status)], lines);
  }

  std::string notes(const RunOutcome& outcome) const {
    std::vector<std::string> lines;
    for (const IdleSettings& idle : idle_settings(config_, totals_, summary_.had_fast_clear()))
      lines.push_back(fmt::format("{} could not act: {}", fmt::join(idle.keys, ", "), idle.reason));
    for (const Diagnostic& entry : summary_.remarks()) lines.push_back(line_of(entry));
    for (const Diagnostic& entry : outcome.diagnostics) {
      if (entry.severity == Severity::kNote) lines.push_back(line_of(entry));
    }
    return lines.empty() ? "" : section("Notes on this run", html::list(lines));
  }

  std::string advice(const Bottleneck& bottleneck) const {
    std::vector<std::string> changes = changes_worth_trying(bottleneck, totals_, config_);
    if (changes.empty()) return "Its own keys are at their best.";
    for (std::string& change : changes) change = "<code>" + escape(change) + "</code>";
    return fmt::format("Worth varying: {}", fmt::join(changes, ", "));
  }

  std::string verdict() const {
    const auto small_print = [](const std::string& markup) {
      return "<p class=\"note\">" + markup + "</p>";
    };
    const std::vector<Bottleneck> bottlenecks = find_bottlenecks(totals_, config_);
    std::string markup = "<p>" + escape(bottlenecks[0].sentence()) + "</p>";
    if (!run_.timed) {
      markup = "<p>The golden engine counts pixels but has no time.</p>" +
               small_print("Replay with --engine tlm for cycles, stalls and the bottleneck.");
    } else if (timed_) {
      markup += small_print(advice(bottlenecks[0]));
      if (bottlenecks.size() > 1) {
        markup += "<p class=\"second\">" + escape(second_limit_sentence(bottlenecks)) + "</p>" +
                  small_print(advice(bottlenecks[1]));
      }
      markup += small_print(is_too_small_to_judge(totals_, config_)
                                ? "<b>" + escape(kTooLittleWork) + "</b>"
                                : "This is an estimate from one run. <code>ropsim what-if</code> "
                                  "measures what each change gains.");
    }
    if (const std::string caution = beyond_rtl_sentence(run_.beyond_rtl()); !caution.empty())
      markup += small_print("<b>" + escape(caution) + "</b>");
    return "<section class=\"verdict\">" + markup + "</section>\n";
  }

  std::string tiles(const RunCost& cost) const {
    std::string tiles;
    if (timed_) {
      const double time = milliseconds(per_frame(totals_[kCycles]), config_);
      const BandwidthUse use = bandwidth_use(totals_, config_);
      std::string cycles = abbreviated(per_frame(totals_[kCycles])) + " cycles";
      if (summary_.frames() > 1) {
        cycles += fmt::format("; the worst takes {} ms",
                              significant(milliseconds(summary_.worst_frame_cycles(), config_)));
      }
      std::string loads =
          fmt::format("{} of {} GB/s", significant(use.total() * gigabytes_a_second()),
                      significant(gigabytes_a_second()));
      if (use.total() != use.unit) {
        loads += fmt::format(": the unit {}, textures {}, scan-out {}", percent(use.unit),
                             percent(use.textures), percent(use.scanout));
      }
      tiles += tile("Time a frame", significant(time) + " ms", cycles);
      tiles += tile("Pixels per clock", significant(pixels_per_clock(totals_)),
                    fmt::format("of a peak of {}", limits(totals_, config_).peak));
      tiles += tile("Bandwidth in use", percent(use.total()), loads);
    }
    tiles += tile("Fragments a frame", abbreviated(per_frame(totals_[kFragments])),
                  fmt::format("{} blended; {} pixels a quad",
                              percent(ratio(totals_[kFragmentsBlended], totals_[kFragments])),
                              significant(ratio(pixels(totals_), totals_[kQuads]))));
    tiles += tile("Area", significant(cost.area.mm2()) + " mm²",
                  fmt::format("an estimate, at {} nm", cost.node_nm));
    if (cost.energy) {
      tiles += tile("Energy a frame", significant(cost.energy->mj_per_frame()) + " mJ",
                    "an estimate, for ranking designs");
    }
    return "<div class=\"tiles\">\n" + tiles + "</div>\n";
  }

  std::string frame() const {
    const std::optional<FrameResult>& frame = summary_.costliest_frame();
    if (!frame || !frame->image) return {};
    return section(
        fmt::format("Frame {}{}", frame->index, summary_.frames() > 1 ? ", the costliest" : ""),
        html::frame_figures(*frame, timed_),
        frame->heat ? "The heat maps add up the draws to every render target of this size."
                    : "There are no heat maps, since no draw went to a target of this size.");
  }

  std::string limits_section() const {
    const Limits limit = limits(totals_, config_);
    const double scale =
        std::max(limit.pipes, std::clamp(limit.memory, limit.peak, 2 * limit.peak));
    Table table({"", ">Pixels per clock", "~"});
    table.add({"Achieved", significant(pixels_per_clock(totals_)),
               html::bar(pixels_per_clock(totals_) / scale, kAccent)},
              true);
    for (const auto& [name, value] :
         {std::pair("Memory limit", limit.memory), std::pair("Pipe limit", limit.pipes),
          std::pair("Pipe peak", limit.peak),
          std::pair("Interpolator limit", limit.interpolator)}) {
      const bool runs_off = value == 0 || value > scale;
      table.add(
          {name, value == 0 ? "none" : significant(value),
           html::bar(runs_off ? 1 : value / scale,
                     runs_off ? fmt::format("linear-gradient(90deg,{} 80%,transparent)", kNeutral)
                              : std::string(kNeutral))});
    }
    return section(
        "Throughput against its limits", table.markup(),
        "Each limit is the rate that one resource would allow alone, over the whole run. The pipe "
        "limit is the peak, less what partly covered quads, wide formats, samples and further "
        "targets cost. Hierarchical Z and double rate can lift it above the peak. Pixels are "
        "fragments and the pixels of clears that are not fast, so compare designs by their time, "
        "not by this rate.");
  }

  std::string stalls_section() const {
    Table table({"", ">Pipe cycles", "~"});
    for (size_t i = 0; i < kCycleCauses.size(); ++i) {
      const double share = cause_share(totals_, kCycleCauses[i]);
      table.add(
          {fmt::format("<span title=\"{}\">{}</span>", escape(info(kCycleCauses[i]).description),
                       html::swatch(i, cause_label(kCycleCauses[i]))),
           percent(share), html::bar(share, html::series_color(i))});
    }
    return section("Where the cycles go", table.markup(),
                   "Every cycle of every pipe has one cause. Point at a name for its meaning.");
  }

  std::string frames_section() const {
    html::Chart chart{"frame", {}, {}, 1160, 230};
    for (const Counter cause : kCycleCauses)
      chart.series.push_back({std::string(timed_ ? cause_label(cause) : "pixels"), {}});
    chart.series.resize(timed_ ? kCycleCauses.size() : 1);
    for (const RunSummary::Span& span : summary_.spans()) {
      chart.labels.push_back(std::to_string(span.first_frame));
      const double cost = ratio(RunSummary::cost(span.counters), span.frames);
      for (size_t i = 0; i < chart.series.size(); ++i) {
        chart.series[i].values.emplace_back(
            timed_ ? cost * cause_share(span.counters, kCycleCauses[i]) : cost);
      }
    }
    const uint64_t joined = summary_.spans()[0].frames;
    return section(timed_ ? "Cycles of each frame" : "Pixels of each frame",
                   html::stacked_columns(chart),
                   joined > 1 ? fmt::format("Each column is the mean of {} frames.", joined) : "");
  }

  Table cost_table(std::vector<std::string> headings) const {
    headings.insert(headings.end(), {">Pixels", ">Share", "~"});
    if (timed_) headings.insert(headings.end() - 2, {">Pixels per clock", ">Cycles"});
    return Table(headings);
  }

  void add_cost_row(Table& table, std::vector<std::string> cells, const Counters& counters,
                    const Counters& highest, bool is_too_small = false) const {
    const uint64_t handled = pixels(counters) + counters[kPixelsResolved];
    cells.push_back(grouped(handled));
    if (timed_) {
      cells.push_back(is_too_small ? "too small" : significant(ratio(handled, counters[kCycles])));
      cells.push_back(grouped(counters[kCycles]));
    }
    const uint64_t cost = timed_ ? counters[kCycles] : pixels(counters);
    const double length = ratio(cost, RunSummary::cost(highest));
    cells.push_back(percent(ratio(cost, RunSummary::cost(totals_))));
    cells.push_back(timed_ ? html::stall_bar(counters, length) : html::bar(length, kAccent));
    table.add(cells);
  }

  std::string costliest_section() const {
    const std::vector<RunSummary::Work>& all = summary_.costliest_work();
    if (all.empty()) return {};
    Table table = cost_table({">Frame", run_.call_word == "line" ? ">Line" : ">Call", "State"});
    bool has_small_work = false;
    for (const auto& [frame, work] : all) {
      const bool is_too_small =
          timed_ && (work.counters[kCycles] == 0 || is_too_small_to_judge(work.counters, config_));
      has_small_work |= is_too_small;
      add_cost_row(table,
                   {std::to_string(frame), std::to_string(work.call), escape(describe(work.state))},
                   work.counters, all[0].stats.counters, is_too_small);
    }
    return section(
        "Costliest draws and clears", table.markup() + (timed_ ? html::stall_legend() : ""),
        has_small_work
            ? "A draw that is too small to fill the pipes has figures that mean nothing alone: its "
              "cycles mostly show their latency, or belong to the draws beside it."
            : "");
  }

  std::string states_section() const {
    using Entry = std::pair<std::string, RunSummary::StateTotal>;
    std::vector<Entry> states(summary_.states().begin(), summary_.states().end());
    std::erase_if(states,
                  [](const Entry& entry) { return RunSummary::cost(entry.second.counters) == 0; });
    if (states.empty()) return {};
    std::stable_sort(states.begin(), states.end(), [](const Entry& a, const Entry& b) {
      return RunSummary::rank(a.second.counters) > RunSummary::rank(b.second.counters);
    });
    const size_t shown = std::min(states.size(), RunSummary::kMaxCostliest);
    Table table = cost_table({">Uses", "State"});
    for (const auto& [state, total] : std::span(states).first(shown)) {
      add_cost_row(table, {grouped(total.uses), escape(state)}, total.counters,
                   states[0].second.counters);
    }
    return section("Cost by state", table.markup(),
                   shown < states.size()
                       ? fmt::format("The costliest {} of {} states.", shown, states.size())
                       : "");
  }

  static std::string share_table(const char* unit,
                                 const std::vector<std::pair<const char*, double>>& rows) {
    double sum = 0;
    for (const auto& row : rows) sum += row.second;
    Table table({"", unit, ">Share", "~"});
    for (const auto& [name, value] : rows) {
      table.add({name, abbreviated(value), percent(ratio(value, sum)),
                 html::bar(ratio(value, sum), kAccent)});
    }
    return table.markup();
  }

  std::string fragments_section() const {
    const uint64_t written = totals_[kFragmentsWritten];
    return section("What becomes of the fragments",
                   share_table(">A frame",
                               {{"Fail alpha test", per_frame(totals_[kFragmentsAlphaKilled])},
                                {"Fail stencil test", per_frame(totals_[kFragmentsStencilKilled])},
                                {"Fail depth test", per_frame(totals_[kFragmentsDepthKilled])},
                                {"Write no colour", per_frame(totals_[kFragmentsPassed] - written)},
                                {"Written", per_frame(written - totals_[kFragmentsBlended])},
                                {"Blended", per_frame(totals_[kFragmentsBlended])}}));
  }

  std::string traffic_section() const {
    return section(
        "Cache traffic",
        share_table(">Bytes a frame", {{"Colour fills", per_frame(totals_[kColorReadBytes])},
                                       {"Colour writes", per_frame(totals_[kColorWriteBytes])},
                                       {"Depth fills", per_frame(totals_[kDepthReadBytes])},
                                       {"Depth writes", per_frame(totals_[kDepthWriteBytes])}}),
        fmt::format(
            "Hits in the colour cache: {}. In the depth cache: {}. Memory moves {} bytes for each "
            "pixel.{}",
            hit_rate(totals_[kColorCacheHits], totals_[kColorCacheMisses]),
            hit_rate(totals_[kDepthCacheHits], totals_[kDepthCacheMisses]),
            significant(ratio(memory_bytes(totals_), pixels(totals_))),
            config_.memory.fast_clear ? " Fills of fast-cleared lines do not reach it." : ""));
  }

  std::string counters_table() const {
    Table table({"Counter", ">Total", "Unit", "Meaning"});
    for (const CounterInfo* column : counter_columns(run_.timed)) {
      const CounterInfo& entry = *column;
      table.add({fmt::format("<code>{}</code>", entry.name), grouped(totals_[entry.counter]),
                 escape(entry.unit), escape(entry.description)});
    }
    return table.markup();
  }

  const RunInfo& run_;
  const Config& config_;
  const RunSummary& summary_;
  const Counters& totals_;
  bool timed_;  // There are cycles to show.
};

}  // namespace

std::string run_report(const RunInfo& run, const RunSummary& summary, const RunOutcome& outcome) {
  return RunReport(run, summary).page(outcome);
}

}  // namespace ropsim
