#include "ropsim/explore/sweep.h"

#include <fmt/format.h>
#include <zlib.h>

#include <algorithm>
#include <map>

#include "ropsim/base/error.h"
#include "ropsim/base/text_file.h"
#include "ropsim/config/config_keys.h"
#include "ropsim/explore/processes.h"
#include "ropsim/explore/sweep_folder.h"
#include "ropsim/report/number_text.h"
#include "ropsim/report/output_file.h"
#include "ropsim/run/record.h"
#include "ropsim/trace/rop_playback.h"

namespace ropsim {
namespace {

namespace fs = std::filesystem;

constexpr size_t kMaxPoints = 100'000;

/// 64-bit FNV-1a.
std::string digest(std::string_view text) {
  uint64_t hash = 0xCBF29CE484222325;
  for (const char c : text) hash = (hash ^ static_cast<uint8_t>(c)) * 0x100000001B3;
  return fmt::format("{:016x}", hash);
}

std::string file_digest(const fs::path& path) {
  std::ifstream in = open_for_reading(path);
  std::vector<char> chunk(1 << 20);
  std::string checksums;
  while (in.read(chunk.data(), static_cast<std::streamsize>(chunk.size())).gcount() > 0) {
    const uLong crc = crc32_z(0, reinterpret_cast<const Bytef*>(chunk.data()), in.gcount());
    checksums += fmt::format("{} {} ", in.gcount(), crc);
  }
  return digest(checksums);
}

struct Axis {
  std::string key;
  std::vector<std::string> values;
};

Axis parse_axis(const std::string& text) try {
  const size_t equals = text.find('=');
  if (equals == std::string::npos) throw InputError("expected KEY=V1,V2,..., such as pipes=1,2,4");
  Axis axis{config_key(trim(std::string_view(text).substr(0, equals))).name, {}};
  for (const std::string_view value : split(std::string_view(text).substr(equals + 1), ",")) {
    Config trial;
    set_config_value(trial, axis.key, value);
    std::string plain = get_config_value(trial, axis.key);
    std::replace(plain.begin(), plain.end(), ',', '+');
    if (std::count(axis.values.begin(), axis.values.end(), plain) == 0)
      axis.values.push_back(plain);
  }
  if (axis.values.empty()) throw InputError("there are no values");
  return axis;
} catch (const InputError& error) {
  throw InputError(fmt::format("--vary {}: {}", text, error.what()));
}

/// Every combination, with the last key changing fastest.
std::vector<std::vector<std::string>> combinations(const std::vector<Axis>& axes, size_t inputs) {
  std::vector<std::vector<std::string>> all(1);
  for (const Axis& axis : axes) {
    if (all.size() * axis.values.size() * inputs > kMaxPoints) {
      throw InputError(fmt::format("a sweep has at most {}", counted(kMaxPoints, "point")));
    }
    for (const std::vector<std::string>& start : std::exchange(all, {})) {
      for (const std::string& value : axis.values) all.emplace_back(start).push_back(value);
    }
  }
  return all;
}

struct Source {
  Input input;
  std::string digest;
  ConfigBuilder config;
  fs::path recording = {};  ///< Of a capture.
};

class Sweep {
 public:
  Sweep(const SweepJob& job, Monitor& monitor)
      : job_(job), monitor_(monitor), folder_(job.out), build_(file_digest("/proc/self/exe")) {
    simulation_.engine = job.engine;
    simulation_.frames = job.frames;
    plan_.sweep.engine = job.engine.name;
    std::vector<Axis> axes;
    for (const std::string& text : job.vary) add_key(axes.emplace_back(parse_axis(text)).key);
    const auto all_values = combinations(axes, job.inputs.size());
    points_per_source_ = all_values.size();
    for (const std::string& path : job.inputs) {
      Input input(path);
      const ConfigBuilder config = job.settings.gather(input.header());
      sources_.push_back({std::move(input), file_digest(path), config});
      for (const std::vector<std::string>& values : all_values) add_point(path, values);
    }
  }

  SweepResults plan() const {
    folder_.check_is_free();
    return plan_.sweep;
  }

  SweepOutcome run() {
    folder_.start(plan_);
    points_.resize(plan_.ids.size());
    std::vector<size_t> pending;
    size_t kept = 0;
    for (size_t i = 0; i < points_.size(); ++i) {
      if (!job_.shard.owns(i)) continue;
      if (load_finished(i)) {
        ++kept;
      } else {
        pending.push_back(i);
      }
    }
    record_captures(pending);
    run_points(pending);
    for (size_t i = 0; i < points_.size(); ++i) {
      if (!job_.shard.owns(i)) load_finished(i);
    }
    if (std::count(points_.begin(), points_.end(), std::nullopt) == 0) remove_recordings();
    SweepOutcome outcome = folder_.publish(plan_, points_, monitor_);
    outcome.kept = kept;
    if (monitor_.is_stopped())
      monitor_.message("interrupted: the finished points are kept, and the same command resumes");
    return outcome;
  }

 private:
  void add_key(const std::string& key) {
    std::vector<std::string>& keys = plan_.sweep.keys;
    if (std::count(keys.begin(), keys.end(), key) != 0)
      throw InputError(fmt::format("--vary names {} twice", key));
    keys.push_back(key);
  }

  void add_point(const std::string& input, const std::vector<std::string>& values) {
    plan_.sweep.points.push_back({input, values, std::nullopt});
    const size_t index = plan_.ids.size();
    std::string identity = fmt::format("{} {} ", source_of(index).digest, job_.engine.name);
    for (const FrameRange& range : job_.frames.ranges()) {
      identity += fmt::format("{}-{}{} ", range.first, range.last,
                              range.step == 1 ? "" : fmt::format(":{}", range.step));
    }
    for (const std::string& setting : config_differences(builder_of(index).unchecked()))
      identity += setting + ' ';
    plan_.ids.push_back(digest(identity));
  }

  Source& source_of(size_t point) { return sources_[point / points_per_source_]; }

  ConfigBuilder builder_of(size_t point) {
    ConfigBuilder builder = source_of(point).config;
    const std::vector<std::string>& keys = plan_.sweep.keys;
    for (size_t i = 0; i < keys.size(); ++i)
      builder.set(keys[i], plan_.sweep.points[point].values[i], "--vary " + keys[i]);
    return builder;
  }

  /// A point that failed, or that another build of the model ran, is run again.
  bool load_finished(size_t index) {
    std::optional<StoredPoint> point = folder_.read_point(plan_.ids[index]);
    if (point && point->build == build_ && point->result.has_counters())
      points_[index] = std::move(point);
    return points_[index].has_value();
  }

  void keep(size_t index, const TaskResult& task) {
    std::optional<StoredPoint> point =
        task.status == kDone ? point_from_json(task.output) : std::nullopt;
    if (!point)
      point = {{RunStatus::kFailed, task.output, {}, 0, {}},
               build_,
               task.status == kBadInput ? kBadInput : kSimulationFailed};
    folder_.write_point(plan_.ids[index], *point);
    points_[index] = std::move(point);
  }

  /// A capture with one point to run is played directly, and so is one whose recording fails.
  /// So are a few frames of many: a seek is quicker than recording all that lies between.
  void record_captures(const std::vector<size_t>& pending) {
    constexpr double kFewFrames = 0.1;
    if (job_.frames.density() < kFewFrames) return;
    std::map<Source*, size_t> uses;
    for (const size_t index : pending) ++uses[&source_of(index)];
    std::vector<Source*> needed;
    for (Source& source : sources_) {
      if (source.input.kind() != InputKind::kCapture) continue;
      const std::string name =
          digest(fmt::format("{} {} {}", source.digest, build_, simulation_.frames.last()));
      source.recording = folder_.path() / "recordings" / (name + ".ropq");
      if (uses[&source] > 1 && !fs::exists(source.recording)) needed.push_back(&source);
    }
    if (!needed.empty()) make_folder(folder_.path() / "recordings");
    const auto record = [&](size_t i, const KeepGoing& keep_going) {
      Config config;
      config.caps = needed[i]->config.unchecked().caps;
      Diagnostics diagnostics;
      record_input(needed[i]->input, needed[i]->recording, config, diagnostics, {{}, keep_going},
                   simulation_.frames.last(), threads_for_each(needed.size()));
      return std::string();
    };
    run_in_processes(monitor_, "shading", needed.size(), job_.jobs, record,
                     [&](size_t, const TaskResult& task) {
                       if (task.status != kDone) monitor_.message(task.output);
                     });
  }

  void remove_recordings() const {
    std::error_code ignored;
    for (const Source& source : sources_) fs::remove(source.recording, ignored);
    fs::remove(folder_.path() / "recordings", ignored);
  }

  /// Fewer processes than jobs share the rest as threads.
  unsigned threads_for_each(size_t processes) const {
    return std::max<size_t>(1, job_.jobs / std::max<size_t>(1, processes));
  }

  void run_points(const std::vector<size_t>& pending) {
    simulation_.threads = threads_for_each(pending.size());
    run_in_processes(
        monitor_, "points", pending.size(), job_.jobs,
        [&](size_t i, const KeepGoing& keep_going) {
          return to_json(simulate(pending[i], keep_going));
        },
        [&](size_t i, const TaskResult& task) { keep(pending[i], task); });
  }

  StoredPoint simulate(size_t index, const KeepGoing& keep_going) {
    const Source& source = source_of(index);
    simulation_.config = builder_of(index).build();
    const bool plays_recording =
        fs::exists(source.recording) && recording_holds(source, keep_going);
    const Input input = plays_recording ? Input(source.recording) : source.input;
    TotalsSink sink;
    Diagnostics diagnostics;
    simulation_.run(input, sink, diagnostics,
                    [&](const Position& position) { return keep_going(position.share); });
    std::string message;
    for (const Diagnostic& entry : diagnostics.all()) {
      message += fmt::format("{}{} {}: {}", message.empty() ? "" : "; ", input.call_word(),
                             entry.first_call, entry.message);
    }
    return {{status_after_play(diagnostics, monitor_), message, simulation_.config, sink.frames,
             sink.totals},
            build_,
            exit_status(diagnostics)};
  }

  /// Other caps can change a texture that the program rendered, and with it the quads.
  bool recording_holds(const Source& source, const KeepGoing& keep_going) const {
    const Input recording(source.recording);
    if (Settings().load(recording.header()).caps == simulation_.config.caps) return true;
    Simulation trial = simulation_;
    trial.engine = golden_engine();
    TotalsSink sink;
    Diagnostics diagnostics;
    trial.run(recording, sink, diagnostics,
              [&](const Position& /*position*/) { return keep_going(0); });
    return std::none_of(
        diagnostics.all().begin(), diagnostics.all().end(),
        [](const Diagnostic& entry) { return entry.message == kStaleRecordingMessage; });
  }

  const SweepJob& job_;
  Monitor& monitor_;
  SweepFolder folder_;
  std::string build_;
  Simulation simulation_;
  std::vector<Source> sources_;
  size_t points_per_source_ = 0;
  SweepPlan plan_;
  std::vector<std::optional<StoredPoint>> points_;
};

}  // namespace

SweepResults plan_sweep(const SweepJob& job) {
  Monitor silent;
  return Sweep(job, silent).plan();
}

SweepOutcome run_sweep(const SweepJob& job, Monitor& monitor) { return Sweep(job, monitor).run(); }

}  // namespace ropsim
