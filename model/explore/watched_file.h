#pragma once

#include <array>
#include <cstdint>
#include <filesystem>
#include <stdexcept>
#include <string>
#include <string_view>

#include "ropsim/run/monitor.h"

// Telling whether two things are the same, or one is still what it was.
namespace ropsim {

/// The monitor stopped some work that had nothing to save.
class Interrupted : public std::runtime_error {
 public:
  Interrupted() : std::runtime_error("interrupted before any point was run") {}
};

/// Throws Interrupted if the monitor has stopped the work.
void check_not_stopped(const Monitor& monitor);

/// Sixteen hexadecimal digits.
std::string digest(std::string_view text);
bool is_digest(std::string_view text);

/// Tells the running program from every other build.
std::string program_digest(const Monitor& monitor);

/// A file as it was when this was made.
class WatchedFile {
 public:
  /// Reads all of it. Throws InputError or Interrupted.
  WatchedFile(std::filesystem::path path, const Monitor& monitor);

  const std::filesystem::path& path() const { return path_; }
  const std::string& digest() const { return digest_; }
  /// Whether it has been written, replaced or removed since, even if only with the same bytes.
  bool was_touched() const { return stamp() != stamp_; }

 private:
  using Stamp = std::array<int64_t, 4>;

  Stamp stamp() const;

  std::filesystem::path path_;
  Stamp stamp_;
  std::string digest_;
};

}  // namespace ropsim
