#include "ropsim/report/size_text.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <utility>

#include "ropsim/config/config_file.h"
#include "ropsim/config/config_keys.h"
#include "ropsim/report/number_text.h"
#include "ropsim/report/shell_words.h"
#include "ropsim/report/sweep_parts.h"

namespace ropsim {
namespace {

size_t runs_made(const SizeResults& results) {
  return std::ranges::count_if(results.sweep.points,
                               [](const SweepPoint& point) { return point.result.has_value(); });
}

/// Indented, in lines that fit a terminal.
std::string design_lines(const SweepResults& sweep, const DesignResult& design) {
  constexpr size_t kColumns = 96;
  std::string text;
  std::string line = " ";
  for (size_t i = 0; i < sweep.keys.size(); ++i) {
    const std::string word = fmt::format(" {}={}", sweep.keys[i], design.worst_point->values[i]);
    if (line.size() > 1 && line.size() + word.size() > kColumns)
      text += std::exchange(line, " ") + '\n';
    line += word;
  }
  return text + line + '\n';
}

std::string cost_sentence(const DesignResult& design) {
  return fmt::format("It has an estimated {} mm2 and {} mJ a frame, at {} nm.",
                     significant(design.area_mm2), significant(design.energy_mj),
                     design.worst->config.cost.node_nm);
}

}  // namespace

std::string winner_heading(const SizeResults& results) {
  const SizeQuestion& question = results.question;
  return fmt::format("Of {}, this one {}meets {:g} ms with the least {}",
                     counted(question.designs, "design"), results.is_finished ? "" : "so far ",
                     question.goal.ms, name_of(question.goal.minimize));
}

std::vector<std::string> time_sentences(const SizeResults& results, const DesignResult& design) {
  const WorstFrame frame = design.worst->worst_frame.value_or(WorstFrame());
  const double goal = results.question.goal.ms;
  const std::string margin =
      design.worst_ms <= goal ? fmt::format("a margin of {}", percent(1 - design.worst_ms / goal))
      : design.worst_ms < 2 * goal ? percent(design.worst_ms / goal - 1) + " over the goal"
                                   : fmt::format("{:.3g} times the goal", design.worst_ms / goal);
  const std::vector<Bottleneck> limits = find_bottlenecks(frame.counters, design.worst->config);
  std::vector<std::string> sentences = {
      fmt::format("Its worst frame is frame {} of {}, with {} ms: {}.", frame.index,
                  design.worst_point->input, significant(design.worst_ms), margin),
      limits[0].sentence(), second_limit_sentence(limits)};
  std::erase(sentences, "");
  return sentences;
}

std::vector<std::string> effort_sentences(const SizeResults& results) {
  const size_t runs = runs_made(results);
  const size_t all = results.question.designs * results.question.inputs.size();
  if (!results.is_finished)
    return {
        fmt::format("This is not final: {} of {} are done.", grouped(runs), counted(all, "run"))};
  if (!results.account) return {fmt::format("Every design was run: {}.", counted(runs, "run"))};
  const SearchAccount& account = *results.account;
  std::vector<std::string> sentences = {fmt::format(
      "The search took {} of the {} that --exhaustive takes.", grouped(runs), counted(all, "run"))};
  const size_t rivals = account.by_runs + account.by_bounds + account.by_model;
  if (rivals == 0) return sentences;
  const std::string_view noun = !rank_designs(results).winner ? "design"
                                : results.question.goal.minimize == CostKind::kArea
                                    ? "smaller design"
                                    : "other design";
  sentences.push_back(fmt::format("Of {}, runs rule out {}, bounds {}, and a model's estimates {}.",
                                  counted(rivals, noun), grouped(account.by_runs),
                                  grouped(account.by_bounds), grouped(account.by_model)));
  if (account.ran_out)
    sentences.emplace_back(
        "It stopped at its limit of runs, with some of those estimates in doubt.");
  return sentences;
}

RtlAdvice rtl_advice(const SizeResults& results, const DesignResult& design,
                     const std::filesystem::path& best_file) {
  const std::vector<std::string> lacking = keys_beyond_rtl(design.worst->config);
  if (!lacking.empty()) {
    std::string settings;
    for (const std::string& key : lacking)
      settings += fmt::format(" --set {}={}", key, get_config_value({}, key));
    return {fmt::format("The RTL lacks {}. For a design that it can build, size with{}.",
                        fmt::join(lacking, ", "), settings),
            {}};
  }
  const std::string file = path_argument(best_file);
  std::vector<std::string> check = {"build/ropsim", "check"};
  for (const std::string& input : results.question.inputs) check.push_back(path_argument(input));
  check.insert(check.end(), {"--config", file});
  check.insert(check.end(), results.question.options.begin(), results.question.options.end());
  return {"To build its RTL, and check that against the model in lockstep:",
          {shell_command({"./run", "build", "--rtl", file}), shell_command(check)}};
}

std::string size_summary(const SizeResults& results, const std::filesystem::path& best_file) {
  const DesignRanking ranking = rank_designs(results);
  std::string text;
  const auto add_lines = [&](const std::vector<std::string>& lines, std::string_view indent = "") {
    for (const std::string& line : lines) text += fmt::format("{}{}\n", indent, line);
  };
  if (const auto& design = ranking.winner ? ranking.winner : ranking.nearest) {
    text += ranking.winner
                ? winner_heading(results)
                : fmt::format("{} {:g} ms. The nearest is",
                              results.is_finished ? "No design meets" : "So far no design meets",
                              results.question.goal.ms);
    text += ":\n" + design_lines(results.sweep, *design);
    add_lines({cost_sentence(*design)});
    add_lines(time_sentences(results, *design));
  }
  add_lines(effort_sentences(results));
  if (ranking.winner && results.is_finished) {
    const RtlAdvice advice = rtl_advice(results, *ranking.winner, best_file);
    add_lines({advice.sentence});
    add_lines(advice.commands, "  ");
  }
  return text;
}

std::string miss_sentence(const SizeResults& results) {
  const std::optional<DesignResult> nearest = rank_designs(results).nearest;
  const std::string start = fmt::format(
      "no design meets the goal of {:g} ms, so there is no best.toml", results.question.goal.ms);
  if (!nearest) return start + "; none ran every input";
  return fmt::format("{}; the nearest is {}, with {} ms", start,
                     design_text(results.sweep, *nearest->worst_point),
                     significant(nearest->worst_ms));
}

std::string best_design_toml(const SizeResults& results) {
  const std::optional<DesignResult> winner = rank_designs(results).winner;
  if (!winner || !results.is_finished) return {};
  return fmt::format("{} Its worst frame takes {} ms, against a goal of {:g} ms.\n# {}\n{}",
                     kBestDesignStart, significant(winner->worst_ms), results.question.goal.ms,
                     cost_sentence(*winner), to_toml(winner->worst->config));
}

}  // namespace ropsim
