#include "ropsim/report/folder_lock.h"

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <chrono>
#include <cstring>
#include <thread>

#include "ropsim/report/output_file.h"

namespace ropsim {
namespace {

bool is_still_named(int descriptor, const std::filesystem::path& path) {
  struct stat opened {};
  struct stat named {};
  return fstat(descriptor, &opened) == 0 && stat(path.c_str(), &named) == 0 &&
         opened.st_dev == named.st_dev && opened.st_ino == named.st_ino;
}

}  // namespace

FolderLock::FolderLock(const std::filesystem::path& folder, Mode mode)
    : file_(std::filesystem::absolute(folder / ".ropsim-lock")) {
  make_folder(folder);
  // A shard that leaves holds the lock alone for a moment, which must not turn another away.
  constexpr int kAttempts = 10;
  for (int attempt = 0; attempt < kAttempts; ++attempt) {
    if (try_lock(mode)) return;
    std::this_thread::sleep_for(std::chrono::milliseconds(10));
  }
  throw OutputError(
      fmt::format("{} is in use by another run of ropsim; wait for it, or choose another --out",
                  folder.string()));
}

FolderLock::~FolderLock() {
  // The last to leave removes the file.
  if (flock(descriptor_, LOCK_EX | LOCK_NB) == 0 && is_still_named(descriptor_, file_))
    unlink(file_.c_str());
  close(descriptor_);
}

bool FolderLock::try_lock(Mode mode) {
  descriptor_ = open(file_.c_str(), O_RDWR | O_CREAT | O_CLOEXEC | O_NOFOLLOW, 0666);
  if (descriptor_ < 0) {
    throw OutputError(
        fmt::format("cannot write in {}: {}", file_.parent_path().string(), std::strerror(errno)));
  }
  const bool is_locked =
      flock(descriptor_, (mode == Mode::kShared ? LOCK_SH : LOCK_EX) | LOCK_NB) == 0;
  // A file system without locks is no reason to refuse a run.
  if (is_locked ? is_still_named(descriptor_, file_) : errno != EWOULDBLOCK) return true;
  close(descriptor_);
  return false;
}

}  // namespace ropsim
