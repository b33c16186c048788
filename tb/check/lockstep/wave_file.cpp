#include "tb/check/lockstep/wave_file.h"

#include <fmt/format.h>
#include <unistd.h>

#include <csignal>
#include <string>

#include "ropsim/report/output_file.h"
#include "tb/rtl/wave_reader.h"

namespace ropsim {
namespace {

namespace fs = std::filesystem;

constexpr const char* kNoRoom = "the disk is full, or the file is too large";

/// The writer maps scratch files, so that running out of room can be a SIGBUS.
struct {
  std::string message, partial, hierarchy;
  void (*earlier_handler)(int) = nullptr;
} on_bus_error;

void give_up(int /*signal*/) {
  unlink(on_bus_error.partial.c_str());
  unlink(on_bus_error.hierarchy.c_str());
  [[maybe_unused]] const ssize_t written =
      write(STDERR_FILENO, on_bus_error.message.data(), on_bus_error.message.size());
  _exit(2);
}

bool is_whole([[maybe_unused]] const fs::path& path) {
#if ROPSIM_HAS_RTL
  return rtl::wave_can_be_read(path);
#else
  return false;
#endif
}

}  // namespace

WaveFile::WaveFile(fs::path path) : path_(std::move(path)) {
  std::error_code ignored;
  if (fs::is_regular_file(path_, ignored)) {
    if (fs::is_symlink(path_, ignored)) path_ = fs::canonical(path_);
  } else if (fs::exists(path_, ignored)) {
    throw OutputError(
        fmt::format("cannot write {}: a waveform needs a plain file", path_.string()));
  }
  { const OutputFile trial(path_); }
  partial_ = partial_name(path_);
  on_bus_error = {fmt::format("ropsim: cannot write {}: {}\n", path_.string(), kNoRoom),
                  partial_.string(), partial_.string() + ".hier"};
  on_bus_error.earlier_handler = std::signal(SIGBUS, give_up);
}

WaveFile::~WaveFile() {
  std::signal(SIGBUS, on_bus_error.earlier_handler);
  std::error_code ignored;
  fs::remove(partial_, ignored);
  fs::remove(on_bus_error.hierarchy, ignored);
}

bool WaveFile::commit() {
  if (!fs::exists(partial_)) return false;
  if (!is_whole(partial_)) {
    throw OutputError(fmt::format("cannot write {}: {}", path_.string(), kNoRoom));
  }
  fs::rename(partial_, path_);
  return true;
}

}  // namespace ropsim
