#include "ropsim/explore/processes.h"

#include <fmt/format.h>
#include <poll.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>
#ifdef __linux__
#include <sys/prctl.h>
#endif

#include <array>
#include <atomic>
#include <cerrno>
#include <chrono>
#include <csignal>
#include <cstring>
#include <list>
#include <system_error>
#include <utility>
#include <vector>

namespace ropsim {
namespace {

constexpr int kCutShort = 100;
/// How long a process may take to tidy up once it has been told to stop.
constexpr std::chrono::milliseconds kGrace(300);

void require(bool succeeded) {
  if (!succeeded) throw std::system_error(errno, std::generic_category(), "cannot start a process");
}

/// A forked process that sends its output down a pipe, and its progress through shared memory.
class Worker {
 public:
  Worker(const Monitor& monitor, size_t index,
         const std::function<std::string(size_t, const KeepGoing&)>& task)
      : monitor_(monitor), index_(index) {
    void* shared =
        mmap(nullptr, sizeof *share_, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
    require(shared != MAP_FAILED);  // NOLINT(performance-no-int-to-ptr)
    share_ = new (shared) std::atomic<double>(0);
    std::array<int, 2> ends{};
    require(pipe(ends.data()) == 0);
    std::fflush(nullptr);
    parent_ = getpid();
    pid_ = fork();
    require(pid_ >= 0);
    if (pid_ == 0) {
      close(ends[0]);
      _exit(work(task, ends[1]));
    }
    close(ends[1]);
    pipe_ = ends[0];
  }
  Worker(const Worker&) = delete;
  Worker& operator=(const Worker&) = delete;

  ~Worker() {
    close(pipe_);
    if (pid_ != 0) {
      kill(pid_, SIGKILL);
      waitpid(pid_, nullptr, 0);
    }
    munmap(share_, sizeof *share_);
  }

  size_t index() const { return index_; }
  int descriptor() const { return pipe_; }
  double share() const { return *share_; }

  /// Asks at first, and later insists.
  void stop() {
    const auto now = std::chrono::steady_clock::now();
    if (!asked_to_stop_) asked_to_stop_ = now;
    kill(pid_, now - *asked_to_stop_ < kGrace ? SIGTERM : SIGKILL);
  }

  /// False once the output has ended.
  bool read_more() {
    std::array<char, 4096> chunk{};
    const ssize_t count = read(pipe_, chunk.data(), chunk.size());
    if (count > 0) output_.append(chunk.data(), count);
    return count > 0;
  }

  /// None if the task was cut short.
  std::optional<TaskResult> finish() {
    int status = 0;
    waitpid(std::exchange(pid_, 0), &status, 0);
    if (status == 0) return TaskResult{kDone, output_};
    if (monitor_.is_stopped()) return std::nullopt;
    if (WIFSIGNALED(status)) {
      return TaskResult{kSimulationFailed,
                        fmt::format("the process died ({})", strsignal(WTERMSIG(status)))};
    }
    if (WEXITSTATUS(status) == kCutShort)
      return TaskResult{kSimulationFailed, "the process was told to stop"};
    return TaskResult{WEXITSTATUS(status) == kBadInput ? kBadInput : kSimulationFailed, output_};
  }

 private:
  int work(const std::function<std::string(size_t, const KeepGoing&)>& task, int pipe) noexcept {
#ifdef __linux__
    prctl(PR_SET_PDEATHSIG, SIGTERM);
#endif
    int status = kDone;
    try {
      output_ = task(index_, [this](double share) {
        share_->store(share, std::memory_order_relaxed);
        return !monitor_.is_stopped() && !is_orphan();
      });
    } catch (const std::exception& error) {
      output_ = error_text(error);
      status = exit_status(error);
    }
    if (monitor_.is_stopped() || getppid() != parent_) return kCutShort;
    for (std::string_view rest = output_; !rest.empty();) {
      const ssize_t count = write(pipe, rest.data(), rest.size());
      if (count < 0) return kSimulationFailed;
      rest.remove_prefix(count);
    }
    return status;
  }

  /// Only Linux can tell a process that its parent has died. Elsewhere it has to keep asking.
  bool is_orphan() {
    constexpr unsigned kCallsBetweenLooks = 64;
    if (calls_++ % kCallsBetweenLooks == 0) is_orphan_ = getppid() != parent_;
    return is_orphan_;
  }

  const Monitor& monitor_;
  size_t index_;
  std::atomic<double>* share_;
  pid_t parent_;
  pid_t pid_;
  int pipe_;
  std::optional<std::chrono::steady_clock::time_point> asked_to_stop_;
  unsigned calls_ = 0;
  bool is_orphan_ = false;
  std::string output_;
};

}  // namespace

void run_in_processes(Monitor& monitor, const std::string& label, size_t count, unsigned jobs,
                      const std::function<std::string(size_t, const KeepGoing&)>& task,
                      const std::function<void(size_t, const TaskResult&)>& done,
                      const std::function<bool()>& is_enough) {
  constexpr int kPollMilliseconds = 100;
  Progress progress(monitor, label);
  std::list<Worker> workers;
  size_t started = 0;
  const auto has_more = [&] {
    return started < count && !monitor.is_stopped() && !(is_enough && is_enough());
  };
  while (!workers.empty() || has_more()) {
    while (workers.size() < jobs && has_more()) workers.emplace_back(monitor, started++, task);
    const size_t finished = started - workers.size();
    auto share = static_cast<double>(finished);
    std::vector<pollfd> pipes;
    for (Worker& worker : workers) {
      pipes.push_back({worker.descriptor(), POLLIN, 0});
      share += worker.share();
      if (monitor.is_stopped()) worker.stop();
    }
    progress.set_label(fmt::format("{} {}/{}", label, finished, count));
    progress.update({share / static_cast<double>(count)});
    if (poll(pipes.data(), pipes.size(), kPollMilliseconds) <= 0) continue;
    auto next = workers.begin();
    for (const pollfd& pipe : pipes) {
      const auto worker = next++;
      if (pipe.revents == 0 || worker->read_more()) continue;
      if (const std::optional<TaskResult> result = worker->finish()) done(worker->index(), *result);
      workers.erase(worker);
    }
  }
}

}  // namespace ropsim
