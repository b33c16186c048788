#include "ropsim/explore/sources.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

#include "ropsim/base/error.h"
#include "ropsim/config/config_keys.h"
#include "ropsim/explore/processes.h"
#include "ropsim/run/record.h"

namespace ropsim {
namespace {

Config only_caps(const ConfigBuilder& settings) {
  Config config;
  config.caps = settings.unchecked().caps;
  return config;
}

}  // namespace

Sources::Sources(const SweepJob& job, std::string build, Recordings recordings, Monitor& monitor)
    : job_(job), build_(std::move(build)), recordings_(std::move(recordings)), monitor_(monitor) {
  for (const std::string& path : job.inputs) {
    // The first look refuses what is no input. The header must be read after the digest.
    const Input first_look(path);
    files_.emplace_back(path, monitor);
    settings_.push_back(job.settings.gather(Input(path).header()));
  }
}

Source& Sources::at(size_t file, const Workload& workload) {
  for (Source& source : sources_) {
    if (source.file == file && source.workload == workload) return source;
  }
  std::string identity = files_[file].digest();
  if (!workload.is_as_captured()) identity += " at " + describe(workload);
  const std::string key =
      digest(fmt::format("{} {} {} {}", identity, build_, job_.frames.last(),
                         fmt::join(config_differences(only_caps(settings_[file])), " ")));
  return sources_.emplace_back(
      Source{file, workload, Input(job_.inputs[file], workload), identity, key});
}

/// A capture whose recording fails, or keeps being damaged, is played directly. So are a few
/// frames of many: a seek is quicker than recording all that lies between.
void Sources::prepare(const std::vector<Source*>& uses, bool more_will_follow) {
  constexpr double kFewFrames = 0.1;
  constexpr int kMostShadings = 3;
  check_inputs();
  std::vector<Source*> needed;
  for (Source& source : sources_) {
    if (source.recording && source.recording->was_touched()) source.recording.reset();
    const auto count = std::ranges::count(uses, &source);
    if (source.recording || count == 0 || source.input.kind() != InputKind::kCapture ||
        source.shadings >= kMostShadings || job_.frames.density() < kFewFrames) {
      continue;
    }
    source.recording = recordings_.find(source.recording_key);
    const bool has_twin = std::ranges::any_of(
        needed, [&](const Source* other) { return other->recording_key == source.recording_key; });
    if (!source.recording && !has_twin && (count > 1 || more_will_follow))
      needed.push_back(&source);
  }
  shade(needed);
  for (Source* source : needed) {
    source->recording = recordings_.find(source->recording_key);
    if (!source->recording && !were_touched()) source->shadings = kMostShadings;
  }
}

void Sources::shade(const std::vector<Source*>& sources) {
  std::vector<std::filesystem::path> drafts;
  for (Source* source : sources) {
    ++source->shadings;
    drafts.push_back(recordings_.draft(source->recording_key));
  }
  const auto record = [&](size_t i, const KeepGoing& keep_going) {
    Diagnostics diagnostics;
    record_input(sources[i]->input, drafts[i], only_caps(settings_[sources[i]->file]), diagnostics,
                 {{}, keep_going}, job_.frames.last(), threads_for_each(sources.size(), job_.jobs));
    return std::string();
  };
  const auto keep = [&](size_t i, const TaskResult& task) {
    if (files_[sources[i]->file].was_touched()) {
      std::error_code ignored;
      std::filesystem::remove(drafts[i], ignored);
    } else if (task.status == kDone) {
      recordings_.adopt(sources[i]->recording_key);
    } else {
      monitor_.message(task.output);
    }
  };
  run_in_processes(monitor_, "shading", sources.size(), job_.jobs, record, keep);
}

bool Sources::were_touched() const {
  return std::ranges::any_of(files_, &WatchedFile::was_touched) ||
         std::ranges::any_of(sources_, [](const Source& source) {
           return source.recording && source.recording->was_touched();
         });
}

void Sources::check_inputs() {
  for (WatchedFile& file : files_) {
    if (!file.was_touched()) continue;
    std::error_code ignored;
    std::optional<WatchedFile> now;
    if (std::filesystem::is_regular_file(file.path(), ignored)) now.emplace(file.path(), monitor_);
    if (!now || now->digest() != file.digest()) {
      throw InputError(fmt::format(
          "{} changed while its points were running, so no results were written. The same command "
          "runs the points of the file as it is now",
          file.path().string()));
    }
    file = *now;
  }
}

void Sources::remove_stale_recordings(bool is_alone) const {
  std::set<std::string> keys;
  for (const Source& source : sources_) keys.insert(source.recording_key);
  recordings_.remove_all_but(keys, is_alone);
}

}  // namespace ropsim
