#pragma once

#include <filesystem>
#include <fstream>
#include <stdexcept>
#include <string_view>

namespace ropsim {

/// A result could not be written. The message names the file and the cause. Exit status 2.
class OutputError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// A file that appears whole or not at all: until commit() it has a hidden name beside its own.
class OutputFile {
 public:
  explicit OutputFile(std::filesystem::path path);
  OutputFile(const OutputFile&) = delete;
  OutputFile& operator=(const OutputFile&) = delete;
  ~OutputFile();

  void write(std::string_view bytes);
  /// For writers that take a stream. check() and commit() find its errors.
  std::ostream& stream() { return out_; }
  void check() const;
  void commit();

 private:
  std::filesystem::path path_;
  std::filesystem::path partial_;  // Empty for a device or a pipe, which is written directly.
  std::ofstream out_;
};

/// The hidden name that a file has until it is whole.
std::filesystem::path partial_name(const std::filesystem::path& path);

void write_file(const std::filesystem::path& path, std::string_view bytes);

/// Makes the folder and its parents, if they are missing.
void make_folder(const std::filesystem::path& folder);

}  // namespace ropsim
