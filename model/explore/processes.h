#pragma once

#include <cstddef>
#include <functional>
#include <string>

#include "ropsim/run/monitor.h"

namespace ropsim {

/// Takes the share of a task that is done. The task should return soon after it gives false.
using KeepGoing = std::function<bool(double)>;

struct TaskResult {
  ExitStatus status;   ///< kDone, unless the task threw or its process died.
  std::string output;  ///< What the task returned, or else what went wrong.
};

/// Runs tasks 0 to count - 1, each in a process of its own and `jobs` at a time, so that a crash
/// loses only that task. `done` is called in this process. Once the monitor stops the work no task
/// starts, and those that were cut short are not reported. The caller must have no other threads.
/// Nor does a task start once `is_enough` returns true.
void run_in_processes(Monitor& monitor, const std::string& label, size_t count, unsigned jobs,
                      const std::function<std::string(size_t, const KeepGoing&)>& task,
                      const std::function<void(size_t, const TaskResult&)>& done,
                      const std::function<bool()>& is_enough = nullptr);

}  // namespace ropsim
