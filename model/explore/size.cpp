#include "ropsim/explore/size.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <cmath>

#include "ropsim/base/error.h"
#include "ropsim/base/text_file.h"
#include "ropsim/config/config_keys.h"
#include "ropsim/cost/area.h"
#include "ropsim/cost/energy.h"
#include "ropsim/explore/design_search.h"
#include "ropsim/explore/size_answer.h"
#include "ropsim/explore/study.h"
#include "ropsim/report/number_text.h"

namespace ropsim {
namespace {

/// A search has many short rounds, which the user sees as one piece of work.
class SearchMonitor final : public Monitor {
 public:
  explicit SearchMonitor(Monitor& monitor) : monitor_(monitor) {}

  void message(std::string_view text) override { monitor_.message(text); }
  bool is_stopped() const override { return monitor_.is_stopped(); }
  void begin_progress() override {
    if (!search_) monitor_.begin_progress();
  }
  void end_progress() override {
    if (!search_) monitor_.end_progress();
  }
  void progress(std::string_view label, const Position& position) override {
    if (!search_) return monitor_.progress(label, position);
    search_->update({ratio(done_ + position.share * running_, done_ + running_ + expected_)});
  }

  void begin_round(size_t done, size_t running, size_t expected, const std::string& label) {
    if (!search_) search_.emplace(monitor_, "");
    search_->set_label(label);
    done_ = static_cast<double>(done);
    running_ = static_cast<double>(running);
    expected_ = static_cast<double>(expected);
  }
  void end_search() { search_.reset(); }

 private:
  Monitor& monitor_;
  std::optional<Progress> search_;
  double done_ = 0;
  double running_ = 0;
  double expected_ = 0;
};

const SizeJob& checked(const SizeJob& job) {
  if (!std::isfinite(job.goal.ms) || job.goal.ms <= 0)
    throw InputError(fmt::format("--goal-ms takes a time above 0, not {}", job.goal.ms));
  if (job.sweep.inputs.empty()) throw InputError("size needs an input");
  if (!job.sweep.engine.timed) throw InputError("size needs an engine that has time");
  if (job.sweep.shard.count != 1 && !job.exhaustive) {
    throw InputError(
        "--shard needs --exhaustive, since a search chooses each run from the ones before");
  }
  return job;
}

/// The options with which another command plays the same frames.
std::vector<std::string> workload_options(const SweepJob& job) {
  std::vector<std::string> ranges;
  for (const FrameRange& range : job.frames.ranges()) {
    std::string text = std::to_string(range.first);
    if (range.last != range.first)
      text += '-' + (range.last == FrameRange::kOpen ? "" : std::to_string(range.last));
    ranges.push_back(range.step == 1 ? text : fmt::format("{}:{}", text, range.step));
  }
  std::vector<std::string> words;
  const std::string frames = fmt::format("{}", fmt::join(ranges, ","));
  if (frames != "0-") words = {"--frames", frames};
  const Workload& workload = job.workload;
  if (workload.has_resolution())
    words.insert(words.end(), {"--resolution", workload.resolution_text()});
  if (workload.samples != 0)
    words.insert(words.end(), {"--samples", std::to_string(workload.samples)});
  return words;
}

class Sizing {
 public:
  Sizing(const SizeJob& job, Monitor& monitor)
      : job_(checked(job)),
        inputs_(job.sweep.inputs.size()),
        monitor_(monitor),
        study_(job.sweep, job.exhaustive ? StudyKind::kExhaustiveSize : StudyKind::kSearch,
               monitor_),
        axes_(choose_axes()),
        keys_(keys_of(axes_)),
        space_(axes_, possible_designs()) {
    study_.plan().sweep.keys = keys_;
    study_.plan().question = {job.goal, job.sweep.inputs, workload_options(job.sweep),
                              space_.size(), impossible_};
    for (size_t input = 0; job.exhaustive && input < inputs_; ++input) {
      for (size_t design = 0; design < space_.size(); ++design) {
        check_not_stopped(monitor_);
        add_point({design, input});
      }
    }
  }

  SizeQuestion plan() {
    // Any point shows whether its input can have the workload.
    for (size_t input = 0; input < inputs_; ++input) add_point({0, input});
    study_.check_folder();
    return study_.plan().question;
  }

  SizeOutcome run() {
    study_.open();
    if (impossible_ != 0) {
      monitor_.message(fmt::format("left out {}, such as this: {}",
                                   counted(impossible_, "impossible design"), first_conflict_));
    }
    std::optional<SearchAccount> account;
    if (job_.exhaustive) {
      study_.run_shard();
      study_.gather();
    } else {
      account = search();
      monitor_.end_search();
    }
    SizeResults results;
    do {
      const bool is_finished = study_.findings().is_complete() && (job_.exhaustive || account);
      results = {study_.plan().sweep, study_.plan().question, is_finished, account};
      study_.write_table();
      write_size_answer(results, study_.folder());
    } while (study_.gather());
    study_.tell_messages();
    return {results, tell_size_status(results, study_.findings().status(), monitor_),
            study_.kept()};
  }

 private:
  std::vector<Axis> choose_axes() const {
    std::vector<Axis> axes = parse_axes(job_.sweep.vary);
    for (const std::string& key : keys_of(axes)) {
      if (!is_workload_key(key)) continue;
      throw InputError(fmt::format(
          "--vary {0}: size varies the design, not the workload; give one --{0}, or use sweep",
          key));
    }
    if (!axes.empty()) return axes;
    std::vector<std::string> fixed;
    for (const std::string_view assignment : job_.sweep.settings.assignments)
      fixed.push_back(config_key(trim(assignment.substr(0, assignment.find('=')))).name);
    axes = standard_axes(study_.settings_of(0).build(), fixed);
    if (axes.empty())
      throw InputError("--set fixes all that size would vary; name keys with --vary");
    return axes;
  }

  /// A text trace or a recording can ask for settings, but the answer has to be one design.
  void check_inputs_agree(const Changes& changes) const {
    const Config first = study_.settings_of(0, changes).unchecked();
    for (size_t input = 1; input < inputs_; ++input) {
      const Config other = study_.settings_of(input, changes).unchecked();
      if (other == first) continue;
      throw InputError(fmt::format(
          "{} and {} ask for different units (the second has {}); settle that with --set",
          job_.sweep.inputs[0], job_.sweep.inputs[input],
          fmt::join(config_differences(other, first), " ")));
    }
  }

  std::vector<Design> possible_designs() {
    std::vector<Design> designs;
    const std::vector<GridPlace> grid = grid_of(axes_, inputs_);
    check_inputs_agree(changes_of(keys_, values_at(axes_, grid[0])));
    for (const GridPlace& place : grid) {
      check_not_stopped(monitor_);
      try {
        const Config config =
            study_.settings_of(0, changes_of(keys_, values_at(axes_, place))).build();
        designs.push_back({place, config, cost::area(config, study_.costs()).mm2()});
      } catch (const InputError& error) {
        if (impossible_++ == 0) first_conflict_ = error.what();
      }
    }
    if (designs.empty()) throw InputError("no design is possible: " + first_conflict_);
    return designs;
  }

  size_t add_point(const Trial& trial) {
    const std::vector<std::string> values = values_at(axes_, space_[trial.design].place);
    return study_.add_point(trial.input, values, changes_of(keys_, values));
  }

  /// None if it was stopped.
  std::optional<SearchAccount> search() try {
    DesignSearch search(space_, inputs_, job_.goal,
                        [this](const Config& config, const Counters& frame) {
                          check_not_stopped(monitor_);
                          return cost::energy(config, frame, {}, 1, study_.costs()).mj_per_frame();
                        });
    const std::vector<SweepPoint>& all = study_.plan().sweep.points;
    for (auto trials = search.next(); !trials.empty(); trials = search.next()) {
      const std::optional<size_t> best = search.winner();
      monitor_.begin_round(
          all.size(), trials.size(), search.runs_expected(),
          fmt::format("run {}{}", all.size() + 1,
                      best ? fmt::format(", {} mm2", significant(space_[*best].area_mm2)) : ""));
      std::vector<size_t> points;
      points.reserve(trials.size());
      for (const Trial& trial : trials) points.push_back(add_point(trial));
      study_.run(points, true);
      check_not_stopped(monitor_);
      for (size_t i = 0; i < trials.size(); ++i)
        search.tell(trials[i], measurement(all[points[i]]));
      check_some_run_worked(points);
    }
    return search.account();
  } catch (const Interrupted&) {
    return std::nullopt;
  }

  static std::optional<Measurement> measurement(const SweepPoint& point) {
    if (!point.result || !point.result->worst_frame) return std::nullopt;
    return Measurement{point.result->worst_frame->counters,
                       point.result->energy_mj_per_frame.value_or(0)};
  }

  /// An input that fails on the middle design and on the largest would fail on all the others.
  void check_some_run_worked(const std::vector<size_t>& round) {
    const std::vector<SweepPoint>& all = study_.plan().sweep.points;
    for (const size_t index : round) {
      const auto worked = [&](const SweepPoint& point) {
        return point.input == all[index].input && measurement(point);
      };
      if (std::ranges::any_of(all, worked)) continue;
      study_.write_table();
      const std::string message = message_of(study_.plan().sweep, all[index]);
      if (study_.findings().status() == kSimulationFailed) throw SimulationError(message);
      throw InputError(message);
    }
  }

  const SizeJob& job_;
  size_t inputs_;
  SearchMonitor monitor_;
  Study study_;
  std::vector<Axis> axes_;
  std::vector<std::string> keys_;
  size_t impossible_ = 0;
  std::string first_conflict_;
  DesignSpace space_;
};

}  // namespace

SizeQuestion plan_size(const SizeJob& job) {
  Monitor silent;
  return Sizing(job, silent).plan();
}

SizeOutcome run_size(const SizeJob& job, Monitor& monitor) try {
  return Sizing(job, monitor).run();
} catch (const Interrupted& interrupted) {
  monitor.message(interrupted.what());
  return {{}, kIncomplete};
}

}  // namespace ropsim
