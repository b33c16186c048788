#pragma once

#include <cstdint>
#include <filesystem>

namespace ropsim {

/// Keeps other runs out of a folder of results for as long as this lives, or its process does.
/// Child processes inherit the lock.
class FolderLock {
 public:
  enum class Mode : uint8_t {
    kExclusive,
    kShared,  ///< For shards, which write different files.
  };

  /// Makes the folder if it is missing. Throws OutputError if another run has it.
  explicit FolderLock(const std::filesystem::path& folder, Mode mode = Mode::kExclusive);
  FolderLock(const FolderLock&) = delete;
  FolderLock& operator=(const FolderLock&) = delete;
  ~FolderLock();

 private:
  bool try_lock(Mode mode);

  // A lock on the folder itself would not reach the other machines that mount it over NFS.
  std::filesystem::path file_;
  int descriptor_ = -1;
};

}  // namespace ropsim
