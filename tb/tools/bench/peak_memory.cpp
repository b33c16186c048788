#include "tb/tools/bench/peak_memory.h"

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include <stdexcept>

namespace ropsim::bench {
namespace {

using std::filesystem::path;

double peak_megabytes(const path& program, const path& capture, const path& out) {
  constexpr int kIncomplete = 3;
  const pid_t child = fork();
  if (child == 0) {
    dup2(open("/dev/null", O_WRONLY), STDOUT_FILENO);
    execl(program.c_str(), program.c_str(), "replay", capture.c_str(), "--out", out.c_str(),
          nullptr);
    _exit(127);
  }
  int status = 0;
  rusage usage{};
  if (child < 0 || wait4(child, &status, 0, &usage) != child || !WIFEXITED(status) ||
      (WEXITSTATUS(status) != 0 && WEXITSTATUS(status) != kIncomplete)) {
    throw std::runtime_error(
        fmt::format("{} could not replay {}", program.string(), capture.string()));
  }
  return static_cast<double>(usage.ru_maxrss) * 1024 / 1e6;
}

}  // namespace

void print_peak_memory(const path& program, std::span<const path> captures, const path& scratch) {
  fmt::print("{:<36}{:>9}{:>8}\n", "Peak memory of ropsim replay", "MB", "ratio");
  double first = 0;
  for (const path& capture : captures) {
    const double peak = peak_megabytes(program, capture, scratch / "out");
    if (first == 0) first = peak;
    fmt::print("{:<36}{:>9.1f}{:>7.2f}x\n", capture.stem().string(), peak, peak / first);
  }
  fmt::print("\n");
}

}  // namespace ropsim::bench
