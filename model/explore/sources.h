#pragma once

#include <algorithm>
#include <deque>
#include <optional>
#include <string>
#include <vector>

#include "ropsim/explore/recordings.h"
#include "ropsim/explore/sweep.h"

namespace ropsim {

/// One input at one workload.
struct Source {
  size_t file;  ///< Its place among the job's inputs.
  Workload workload;
  Input input;
  std::string identity;  ///< Changes with the file's content and with the workload.
  std::string recording_key;
  std::optional<WatchedFile> recording{};
  int shadings = 0;
};

/// What the points of a study play. It shades each capture once, and sees to it that neither the
/// inputs nor the recordings change under the points.
class Sources {
 public:
  /// Throws InputError for an input that cannot be read. The job and the monitor must outlive this.
  Sources(const SweepJob& job, std::string build, Recordings recordings, Monitor& monitor);

  /// The job's settings, with those that the input asks for.
  const ConfigBuilder& settings_of(size_t file) const { return settings_[file]; }
  /// Throws InputError if the input cannot have this workload.
  Source& at(size_t file, const Workload& workload);

  /// Gives each source a recording that is whole. One is made only if `uses` has its source more
  /// than once, or `more_will_follow`.
  void prepare(const std::vector<Source*>& uses, bool more_will_follow);
  /// If so, what was played since prepare() cannot be trusted.
  bool were_touched() const;
  /// Throws InputError if an input has other content than it had at first.
  void check_inputs();

  void remove_stale_recordings(bool is_alone) const;
  void remove_recordings() const { recordings_.remove_all_but({}, true); }

 private:
  void shade(const std::vector<Source*>& sources);

  const SweepJob& job_;
  std::string build_;
  Recordings recordings_;
  Monitor& monitor_;
  std::vector<WatchedFile> files_;
  std::vector<ConfigBuilder> settings_;
  std::deque<Source> sources_;
};

/// Fewer processes than jobs share the rest as threads.
inline unsigned threads_for_each(size_t processes, unsigned jobs) {
  return std::max<size_t>(1, jobs / std::max<size_t>(1, processes));
}

}  // namespace ropsim
