#pragma once

#include <filesystem>

namespace ropsim {

/// An FST waveform that appears whole or not at all. Verilator's writer cannot be given the real
/// name: it deletes whatever is there, and it reports no failed write. One at a time.
class WaveFile {
 public:
  /// Throws OutputError if `path` cannot be written, or is something other than a file.
  explicit WaveFile(std::filesystem::path path);
  WaveFile(const WaveFile&) = delete;
  WaveFile& operator=(const WaveFile&) = delete;
  ~WaveFile();

  /// Where the writer is to write.
  const std::filesystem::path& partial() const { return partial_; }
  /// For when the writer has closed the file. False if it never opened it. Throws OutputError.
  bool commit();

 private:
  std::filesystem::path path_;
  std::filesystem::path partial_;
};

}  // namespace ropsim
