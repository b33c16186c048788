#include "ropsim/inspect/comparison.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include <numeric>

#include "ropsim/base/text_file.h"
#include "ropsim/inspect/stored_run.h"
#include "ropsim/report/analysis.h"
#include "ropsim/report/counter_columns.h"
#include "ropsim/report/number_text.h"
#include "ropsim/report/utf8_text.h"

namespace ropsim {
namespace {

using enum Counter;

/// The same work in both runs.
struct Pair {
  std::string name;
  Counters a{};
  Counters b{};
};

std::string whole(double value) { return grouped(std::llround(value)); }

std::string signed_whole(double change) {
  return std::llround(change) == 0 ? "0" : (change < 0 ? "-" : "+") + whole(std::abs(change));
}

std::vector<std::string> change_cells(const std::string& name, double a, double b) {
  return {name, whole(a), whole(b), signed_whole(b - a),
          a == 0 || a == b ? "" : fmt::format("{:+.1f}%", 100 * (b - a) / a)};
}

class Comparer {
 public:
  Comparer(const std::filesystem::path& a, const std::filesystem::path& b)
      : a_(read_stored_run(a)), b_(read_stored_run(b)), timed_(a_.timed && b_.timed) {
    result_.a = fmt::format("{} ({} on {})", a.string(), a_.input, a_.engine);
    result_.b = fmt::format("{} ({} on {})", b.string(), b_.input, b_.engine);
  }

  RunComparison run() {
    add_cautions("A", a_);
    add_cautions("B", b_);
    if (std::filesystem::path(a_.input).filename() != std::filesystem::path(b_.input).filename())
      result_.cautions.emplace_back("The inputs have different names.");
    if (a_.workload != b_.workload) {
      result_.cautions.push_back(fmt::format("The workloads differ: A is {}, and B is {}.",
                                             workload_of(a_), workload_of(b_)));
    }
    match_frames();
    result_.verdict = verdict();
    add(config_table());
    add(cost_table());
    if (timed_) add(causes_table());
    add(pairs_table("pass", "passes", passes_));
    if (frames_.size() > 1) add(pairs_table("frame", "frames", frames_));
    add(counters_table());
    return result_;
  }

 private:
  static std::string workload_of(const StoredRun& run) {
    return run.workload.empty() ? "as captured" : "at " + run.workload;
  }
  static double number(const StoredRun& run, const std::string& key) {
    const double value = parse_real(run.config.at(key)).value_or(0);
    return value > 0 ? value : 1;
  }

  /// At different clocks, cycles would rank a slower design first, so the tables hold nanoseconds.
  bool clocks_differ() const { return number(a_, "clock_mhz") != number(b_, "clock_mhz"); }
  double in_table_units(const StoredRun& run, double cycles) const {
    return clocks_differ() ? 1000 * cycles / number(run, "clock_mhz") : cycles;
  }
  std::string title_by(const std::string& noun) const {
    if (!timed_) return "Written fragments by " + noun;
    return (clocks_differ() ? "Nanoseconds by " : "Cycles by ") + noun;
  }

  /// A cause's pipe cycles, as time of the unit, so that the causes add up to the whole.
  double cause_cost(const StoredRun& run, const Counters& counters, Counter cause) const {
    return in_table_units(run, counters[cause] / number(run, "pipes"));
  }
  double cause_change(const Pair& pair, Counter cause) const {
    return cause_cost(b_, pair.b, cause) - cause_cost(a_, pair.a, cause);
  }
  double cost(const StoredRun& run, const Counters& counters) const {
    return timed_ ? in_table_units(run, counters[kCycles]) : counters[kFragmentsWritten];
  }
  double change(const Pair& pair) const { return cost(b_, pair.b) - cost(a_, pair.a); }

  void add(RunComparison::Table table) {
    if (!table.rows.empty() || !table.note.empty()) result_.tables.push_back(std::move(table));
  }

  void add_cautions(std::string_view name, const StoredRun& run) {
    std::vector<std::string>& cautions = result_.cautions;
    if (run.status != "complete")
      cautions.push_back(fmt::format("{}'s status is {}.", name, run.status));
    if (!run.timed)
      cautions.push_back(fmt::format("{} has no cycles: its engine has no time.", name));
    if (!run.beyond_rtl.empty()) {
      cautions.push_back(fmt::format("{}'s cycles are not held to the RTL, which lacks {}.", name,
                                     fmt::join(run.beyond_rtl, ", ")));
    }
    const auto has_passes = [](const auto& frame) { return !frame.second.passes.empty(); };
    if (std::ranges::none_of(run.frames, has_passes) && run.totals[kQuads] != 0) {
      cautions.push_back(
          fmt::format("{} has no {}: replay it with --detail passes to compare them.", name,
                      run.frames.empty() ? "frames or passes" : "passes"));
    }
  }

  void match_frames() {
    for (const auto& [index, a] : a_.frames) {
      const auto b = b_.frames.find(index);
      if (b == b_.frames.end()) continue;
      frames_.push_back({std::to_string(index), a.counters, b->second.counters});
      total_.a += a.counters;
      total_.b += b->second.counters;
      if (a.passes.empty() || b->second.passes.empty()) continue;
      add_passes(a, &Pair::a);
      add_passes(b->second, &Pair::b);
    }
    if (frames_.empty()) total_ = {"", a_.totals, b_.totals};
    if (a_.frames.empty() || b_.frames.empty()) return;
    if (frames_.empty()) {
      result_.cautions.emplace_back("The runs share no frame, so their totals are compared.");
    } else if (frames_.size() != std::max(a_.frames.size(), b_.frames.size())) {
      result_.cautions.push_back(fmt::format("A has {} and B has {}. Only the {} in both count.",
                                             counted(a_.frames.size(), "frame"), b_.frames.size(),
                                             frames_.size()));
    }
  }

  /// A pass is known in other frames by its name, its targets, and how many such came before it.
  void add_passes(const StoredRun::Frame& frame, Counters Pair::*side) {
    std::map<std::string, size_t> seen;
    for (const StoredRun::Pass& pass : frame.passes) {
      std::string name = pass.name.empty() ? pass.targets : pass.name + ": " + pass.targets;
      if (const size_t nth = ++seen[name]; nth > 1) name += fmt::format(" ({})", nth);
      const auto [place, is_new] = pass_places_.try_emplace(name, passes_.size());
      if (is_new) passes_.push_back({name});
      passes_[place->second].*side += pass.counters;
    }
  }

  /// The cause that moved furthest in the direction of the whole.
  std::string main_cause(const Pair& pair) const {
    if (change(pair) == 0) return "";
    const Counter cause = std::ranges::max(
        kCycleCauses, {}, [&](Counter each) { return cause_change(pair, each) * change(pair); });
    return fmt::format("{} {}", cause_label(cause), signed_whole(cause_change(pair, cause)));
  }

  static std::string count_sentence(double a, double b, const char* unit) {
    if (a == b) return fmt::format("Both have {} {}.", whole(a), unit);
    const double share = ratio(std::abs(b - a), a);
    return fmt::format("B has {} {} {} than A: {} against {}.",
                       share < 0.001 ? whole(std::abs(b - a)) : percent(share),
                       b < a ? "fewer" : "more", unit, whole(b), whole(a));
  }

  std::string time_sentence() const {
    const double a = total_.a[kCycles] / number(a_, "clock_mhz") / 1000;
    const double b = total_.b[kCycles] / number(b_, "clock_mhz") / 1000;
    if (a == b) return fmt::format("Both take {} ms.", significant(a));
    return fmt::format("B is {}: it takes {} ms, and A {} ms.", b < a ? "faster" : "slower",
                       significant(b), significant(a));
  }

  std::string verdict() const {
    if (!timed_) {
      return count_sentence(total_.a[kFragmentsWritten], total_.b[kFragmentsWritten],
                            "written fragments");
    }
    std::string text =
        fmt::format("{} {}{}", time_sentence(), clocks_differ() ? "The clocks differ. " : "",
                    count_sentence(total_.a[kCycles], total_.b[kCycles], "cycles"));
    if (change(total_) == 0) return text;
    return fmt::format("{} The main cause: {}{}.", text, main_cause(total_),
                       clocks_differ() ? " ns" : "");
  }

  RunComparison::Table config_table() const {
    RunComparison::Table table{"Configuration", {"key", ">A", ">B"}};
    std::map<std::string, std::string> keys = a_.config;
    keys.insert(b_.config.begin(), b_.config.end());
    for (const auto& entry : keys) {
      const auto value = [&](const StoredRun& run) {
        return run.config.contains(entry.first) ? run.config.at(entry.first) : "-";
      };
      if (value(a_) != value(b_)) table.rows.push_back({entry.first, value(a_), value(b_)});
    }
    if (table.rows.empty()) table.note = "It is the same.";
    return table;
  }

  RunComparison::Table cost_table() const {
    RunComparison::Table table{"Estimated cost", {"figure", ">A", ">B", ">"}};
    for (const auto& [name, a] : a_.cost) {
      if (!b_.cost.contains(name)) continue;
      const double b = b_.cost.at(name);
      table.rows.push_back({name, significant(a), significant(b), change_cells(name, a, b).back()});
    }
    return table;
  }

  RunComparison::Table causes_table() const {
    RunComparison::Table table{title_by("cause"), {"cause", ">A", ">B", ">change", ">"}};
    for (const Counter cause : kCycleCauses) {
      table.rows.push_back(change_cells(std::string(cause_label(cause)),
                                        cause_cost(a_, total_.a, cause),
                                        cause_cost(b_, total_.b, cause)));
      table.changes.push_back(cause_change(total_, cause));
    }
    return table;
  }

  /// Those that changed most, in their own order.
  RunComparison::Table pairs_table(const std::string& noun, std::string_view plural,
                                   const std::vector<Pair>& pairs) const {
    constexpr size_t kMostRows = 20;
    RunComparison::Table table{title_by(noun), {noun, ">A", ">B", ">change", ">"}};
    if (timed_) table.headings.emplace_back("main cause");
    std::vector<size_t> shown(pairs.size());
    std::iota(shown.begin(), shown.end(), 0);
    std::ranges::stable_sort(shown, {}, [&](size_t i) { return -std::abs(change(pairs[i])); });
    shown.resize(std::min(shown.size(), kMostRows));
    std::ranges::sort(shown);
    for (const size_t i : shown) {
      table.rows.push_back(
          change_cells(shortened(pairs[i].name), cost(a_, pairs[i].a), cost(b_, pairs[i].b)));
      if (timed_) table.rows.back().push_back(main_cause(pairs[i]));
      table.changes.push_back(change(pairs[i]));
    }
    if (shown.size() == pairs.size()) return table;
    const auto fell =
        std::ranges::count_if(pairs, [&](const Pair& pair) { return change(pair) < 0; });
    const auto rose =
        std::ranges::count_if(pairs, [&](const Pair& pair) { return change(pair) > 0; });
    table.note =
        fmt::format("The {} that changed most. Of all {} {}, {} fell and {} rose.", kMostRows,
                    grouped(pairs.size()), plural, grouped(fell), grouped(rose));
    return table;
  }

  RunComparison::Table counters_table() const {
    RunComparison::Table table{"Other counters that differ",
                               {"counter", ">A", ">B", ">change", ">"}};
    for (const CounterInfo* entry : counter_columns(timed_)) {
      const Counter counter = entry->counter;
      const auto has = [&](const StoredRun& run) {
        return std::ranges::count(run.counter_names, entry->name) != 0;
      };
      const bool is_shown_above =
          counter == kCycles || std::ranges::count(kCycleCauses, counter) != 0;
      if (is_shown_above || !has(a_) || !has(b_) || total_.a[counter] == total_.b[counter])
        continue;
      table.rows.push_back(
          change_cells(std::string(entry->name), total_.a[counter], total_.b[counter]));
    }
    return table;
  }

  StoredRun a_;
  StoredRun b_;
  bool timed_;
  Pair total_;
  std::vector<Pair> frames_;
  std::vector<Pair> passes_;
  std::map<std::string, size_t> pass_places_;
  RunComparison result_;
};

}  // namespace

RunComparison compare_runs(const std::filesystem::path& a, const std::filesystem::path& b) {
  return Comparer(a, b).run();
}

}  // namespace ropsim
