#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>

#include "ropsim/report/html.h"
#include "ropsim/report/number_text.h"
#include "ropsim/report/pareto_chart.h"
#include "ropsim/report/size_text.h"
#include "ropsim/report/sweep_parts.h"

namespace ropsim {
namespace {

class SizePage {
 public:
  explicit SizePage(const SizeResults& results)
      : results_(results),
        goal_(results.question.goal),
        ranking_(rank_designs(results)),
        chosen_(ranking_.winner ? ranking_.winner : ranking_.nearest) {}

  html::ParetoChart chart(CostKind kind) const {
    using Kind = html::ParetoDot::Kind;
    html::ParetoChart chart{
        std::string(kind == CostKind::kArea ? html::kAreaTitle : html::kEnergyTitle),
        {},
        goal_.ms,
        ranking_.winner ? "Winner" : "Nearest"};
    for (const DesignResult& design : ranking_.designs) {
      // The energy of some inputs says nothing of the mean over all.
      if (kind == CostKind::kEnergy && !design.is_whole) continue;
      chart.dots.push_back({kind == CostKind::kArea ? design.area_mm2 : design.energy_mj,
                            design.worst_ms, design_text(results_.sweep, *design.worst_point),
                            is_chosen(design) ? Kind::kChosen
                            : design.is_whole ? Kind::kMeasured
                                              : Kind::kAtLeast});
    }
    return chart;
  }

  std::string markup(const std::filesystem::path& best_file) const {
    const SizeQuestion& question = results_.question;
    const std::string title =
        fmt::format("The least {} for {:g} ms a frame", name_of(goal_.minimize), goal_.ms);
    std::string body = html::heading(title, fmt::format("{} {}", fmt::join(question.inputs, ", "),
                                                        fmt::join(question.options, " ")));
    body += notices();
    if (chosen_) body += verdict(*chosen_) + tiles(*chosen_);
    if (!ranking_.designs.empty()) {
      body += html::side_by_side(
          html::section(
              "Time against area", html::pareto_chart(chart(CostKind::kArea)),
              "The front is that of the designs that were run. Point at a dot for its design.") +
          html::section("Time against energy", html::pareto_chart(chart(CostKind::kEnergy)),
                        kCostCaveat));
    }
    body += html::side_by_side(
        html::section("How sure is this?", html::list(effort_sentences(results_))) +
        rtl(best_file));
    body += notes_section(notes_of(results_.sweep)) + table();
    if (chosen_)
      body += html::details("Its whole configuration", html::config_table(chosen_->worst->config));
    return html::page(title, body, "size");
  }

 private:
  bool is_chosen(const DesignResult& design) const {
    return chosen_ && design.worst_point == chosen_->worst_point;
  }

  std::string notices() const {
    std::vector<std::string> lines = messages_of(results_.sweep);
    if (!results_.is_finished)
      lines.insert(lines.begin(), "Some runs are missing, so there is no best.toml yet.");
    if (results_.question.impossible != 0) {
      lines.push_back(fmt::format("Left out, since their values cannot go together: {}",
                                  counted(results_.question.impossible, "design")));
    }
    return lines.empty() ? "" : html::notice("Read the results with these in mind", lines);
  }

  std::string verdict(const DesignResult& design) const {
    const std::string lead =
        ranking_.winner
            ? winner_heading(results_)
            : fmt::format("No design that was run meets {:g} ms. The nearest is", goal_.ms);
    return fmt::format(
        "<section class=\"verdict\"><p>{}:<br><b>{}</b></p><p class=\"note\">{}</p></section>\n",
        html::escape(lead), html::escape(design_text(results_.sweep, *design.worst_point, ", ")),
        html::escape(fmt::format("{}", fmt::join(time_sentences(results_, design), " "))));
  }

  std::string tiles(const DesignResult& design) const {
    const auto tile = [](const std::string& figure, const std::string& words) {
      return fmt::format("<div class=\"tile\"><b>{}</b><span>{}</span></div>", figure, words);
    };
    const bool meets = design.worst_ms <= goal_.ms;
    return "<div class=\"tiles\">" + tile(significant(design.worst_ms) + " ms", "The worst frame") +
           tile(significant(std::abs(goal_.ms - design.worst_ms)) + " ms",
                meets ? "Under the goal" : "Over the goal") +
           tile(significant(design.area_mm2) + " mm²",
                fmt::format("Estimated area at {} nm", design.worst->config.cost.node_nm)) +
           tile(significant(design.energy_mj) + " mJ", "Estimated energy a frame") + "</div>\n";
  }

  std::string rtl(const std::filesystem::path& best_file) const {
    if (!ranking_.winner || !results_.is_finished) return {};
    const RtlAdvice advice = rtl_advice(results_, *ranking_.winner, best_file);
    std::string body = html::escape(advice.sentence);
    for (const std::string& command : advice.commands)
      body += R"(<p style="overflow-wrap:anywhere"><code>)" + html::escape(command) + "</code></p>";
    return html::section("From best.toml to RTL", body);
  }

  std::string table() const {
    constexpr size_t kMostRows = 300;
    std::vector<std::string> headings = {">Worst ms", ">Area, mm²", ">Energy, mJ", "Goal"};
    // A long key may break after its section, so that the table fits the page.
    for (std::string key : results_.sweep.keys) {
      if (const size_t dot = key.find('.'); dot != std::string::npos) key.insert(dot + 1, "\u200B");
      headings.push_back(">" + key);
    }
    headings.emplace_back("Limited by");
    html::Table table(headings);
    for (size_t i = 0; i < std::min(ranking_.designs.size(), kMostRows); ++i) {
      const DesignResult& design = ranking_.designs[i];
      std::vector<std::string> cells = {
          (design.is_whole ? "" : "≥ ") + significant(design.worst_ms),
          significant(design.area_mm2), design.is_whole ? significant(design.energy_mj) : "",
          design.worst_ms > goal_.ms ? "missed"
          : design.is_whole          ? "met"
                                     : "untested"};
      for (const std::string& value : design.worst_point->values)
        cells.push_back(html::escape(value));
      const WorstFrame frame = design.worst->worst_frame.value_or(WorstFrame());
      cells.emplace_back(find_bottleneck(frame.counters, design.worst->config).name);
      table.add(cells, is_chosen(design));
    }
    std::string note =
        "Those that meet the goal come first, by cost, and then the others, by time. ≥ marks a "
        "design that was not run on every input.";
    if (ranking_.designs.size() > kMostRows)
      note += fmt::format(" Only {} are shown; sweep.csv has all.", kMostRows);
    return html::section("The designs that were run", table.markup(), note);
  }

  const SizeResults& results_;
  SizeGoal goal_;
  DesignRanking ranking_;
  std::optional<DesignResult> chosen_;
};

}  // namespace

std::string size_report(const SizeResults& results, const std::filesystem::path& best_file) {
  return SizePage(results).markup(best_file);
}

std::string pareto_svg(const SizeResults& results) {
  const SizePage page(results);
  return html::pareto_file({page.chart(CostKind::kArea), page.chart(CostKind::kEnergy)});
}

}  // namespace ropsim
