#include "ropsim/explore/study.h"

#include <fmt/format.h>

#include <algorithm>

#include "ropsim/base/error.h"
#include "ropsim/config/config_keys.h"
#include "ropsim/explore/axis.h"
#include "ropsim/explore/point_run.h"
#include "ropsim/report/sweep_parts.h"

namespace ropsim {

ExitStatus Findings::status() const {
  const auto count = [&](ExitStatus status) {
    return static_cast<size_t>(std::ranges::count(statuses, status));
  };
  if (count(kSimulationFailed) != 0) return kSimulationFailed;
  if (!statuses.empty() && count(kBadInput) == statuses.size()) return kBadInput;
  return count(kDone) == statuses.size() ? kDone : kIncomplete;
}

void Findings::tell_messages(Monitor& monitor) const {
  for (const std::string& line : notes_of(plan.sweep)) monitor.message(line);
  for (const std::string& line : messages_of(plan.sweep)) monitor.message(line);
}

Changes changes_of(const std::vector<std::string>& keys, const std::vector<std::string>& values) {
  Changes changes;
  for (size_t i = 0; i < keys.size(); ++i) changes.emplace_back(keys[i], values[i]);
  return changes;
}

Study::Study(const SweepJob& job, StudyKind kind, Monitor& monitor)
    : job_(job),
      monitor_(monitor),
      costs_(job.cost_file.empty() ? cost::Table::built_in() : cost::Table::load(job.cost_file)),
      build_(program_digest(monitor)),
      shared_identity_(job.engine.name + ' '),
      folder_(job.out),
      guard_(job.overwrite),
      sources_(job, build_, Recordings(folder_.recordings(), monitor), monitor),
      findings_{{.sweep = {job.engine.name, {}, {}}, .kind = kind}} {
  for (const FrameRange& range : job.frames.ranges()) {
    shared_identity_ += fmt::format("{}-{}{} ", range.first, range.last,
                                    range.step == 1 ? "" : fmt::format(":{}", range.step));
  }
  // The built-in table belongs to the build, which a point records beside its name.
  if (costs_.digest() != cost::Table::built_in().digest())
    shared_identity_ += costs_.digest() + ' ';
  for (const std::string& input : job.inputs) guard_.protect(input, "an input");
  guard_.protect(job.settings.file_or_preset, "the configuration");
  guard_.protect(job.cost_file, "the cost file");
}

ConfigBuilder Study::settings_of(size_t input, const Changes& changes) const {
  ConfigBuilder builder = sources_.settings_of(input);
  for (const auto& [key, value] : changes) {
    if (!is_workload_key(key)) builder.set(key, value, "--vary " + key);
  }
  return builder;
}

size_t Study::add_point(size_t input, const std::vector<std::string>& values,
                        const Changes& changes) {
  Workload workload = job_.workload;
  for (const auto& [key, value] : changes) {
    if (is_workload_key(key)) set_workload_value(workload, key, value);
  }
  Source& source = sources_.at(input, workload);
  std::string identity = source.identity + ' ' + shared_identity_;
  for (const std::string& setting : config_differences(settings_of(input, changes).unchecked()))
    identity += setting + ' ';
  plan().ids.push_back(digest(identity));
  plan().sweep.points.push_back({job_.inputs[input], values, std::nullopt});
  points_.push_back({&source, changes});
  return points_.size() - 1;
}

void Study::open() {
  // A study that has no points yet must still know which recordings it will want.
  for (size_t input = 0; points_.empty() && input < job_.inputs.size(); ++input)
    sources_.at(input, job_.workload);
  const bool is_alone = job_.shard.count == 1;
  if (is_alone) {
    folder_.start(plan(), guard_);
  } else {
    folder_.join(plan(), guard_);
  }
  sources_.remove_stale_recordings(is_alone);
}

void Study::run(const std::vector<size_t>& points, bool more_will_follow) {
  constexpr int kMostFruitlessRounds = 8;
  std::vector<size_t> pending;
  for (const size_t index : points) {
    if (monitor_.is_stopped()) return;
    if (load_finished(index)) {
      ++kept_;
    } else {
      pending.push_back(index);
    }
  }
  try {
    for (int fruitless = 0; !pending.empty() && !monitor_.is_stopped();) {
      if (fruitless == kMostFruitlessRounds) {
        sources_.check_inputs();
        throw InputError("the inputs keep being written to, so no point can be finished");
      }
      run_until_disturbed(pending, more_will_follow);
      const size_t done = std::erase_if(pending, [&](size_t index) { return has_result(index); });
      fruitless = done == 0 ? fruitless + 1 : 0;
    }
    sources_.check_inputs();
  } catch (const Interrupted&) {
    return;  // What is finished has been stored.
  }
}

void Study::run_shard() {
  std::vector<size_t> own;
  for (size_t i = 0; i < points_.size(); ++i) {
    if (job_.shard.owns(i)) own.push_back(i);
  }
  run(own);
}

/// Once a file has been touched, the points in flight are thrown away, and no more start.
void Study::run_until_disturbed(const std::vector<size_t>& pending, bool more_will_follow) {
  std::vector<Source*> uses;
  uses.reserve(pending.size());
  for (const size_t index : pending) uses.push_back(points_[index].source);
  sources_.prepare(uses, more_will_follow);

  const auto simulate = [&](size_t i, const KeepGoing& keep_going) {
    const Point& point = points_[pending[i]];
    const Simulation simulation{.engine = job_.engine,
                                .config = settings_of(point.source->file, point.changes).build(),
                                .frames = job_.frames,
                                .threads = threads_for_each(pending.size(), job_.jobs)};
    return to_json(run_point(*point.source, simulation, costs_, keep_going));
  };
  run_in_processes(
      monitor_, "points", pending.size(), job_.jobs, simulate,
      [&](size_t i, const TaskResult& task) {
        if (!sources_.were_touched()) keep(pending[i], task);
      },
      [&] { return sources_.were_touched(); });
}

/// A point that failed, or that another build of the model ran, is run again.
bool Study::load_finished(size_t index) {
  const std::optional<StoredPoint> point = folder_.read_point(plan().ids[index]);
  if (!point || point->build != build_ || !point->result.has_counters()) return false;
  findings_.set(index, *point);
  return true;
}

void Study::keep(size_t index, const TaskResult& task) {
  const StoredPoint failed{{RunStatus::kFailed, task.output, {}, 0, {}},
                           "",
                           task.status == kBadInput ? kBadInput : kSimulationFailed};
  StoredPoint point = task.status == kDone ? point_from_json(task.output).value_or(failed) : failed;
  point.build = build_;
  folder_.write_point(plan().ids[index], point);
  findings_.set(index, point);
}

bool Study::gather() {
  bool found = false;
  for (size_t i = 0; i < points_.size() && !monitor_.is_stopped(); ++i) {
    if (!job_.shard.owns(i) && !has_result(i)) found |= load_finished(i);
  }
  return found;
}

void Study::write_table() {
  if (findings_.is_complete() && !monitor_.is_stopped()) {
    sources_.remove_recordings();
  } else {
    sources_.remove_stale_recordings(job_.shard.count == 1);
  }
  const bool has_grown = plan().kind == StudyKind::kSearch || plan().kind == StudyKind::kWhatIf;
  if (has_grown) folder_.write_plan(plan());
  folder_.write_result(kSweepTableFile, sweep_csv(plan().sweep));
}

void Study::tell_messages() const {
  findings_.tell_messages(monitor_);
  if (monitor_.is_stopped())
    monitor_.message("interrupted: the finished points are kept, and the same command resumes");
}

}  // namespace ropsim
