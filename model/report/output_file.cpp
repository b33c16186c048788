#include "ropsim/report/output_file.h"

#include <fmt/format.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <cstring>

namespace ropsim {
namespace {

namespace fs = std::filesystem;

[[noreturn]] void refuse(const fs::path& path, const std::string& cause) {
  throw OutputError(fmt::format("cannot write {}: {}", path.string(), cause));
}

}  // namespace

// Machines of a farm may share a folder, and process numbers.
fs::path partial_name(const fs::path& path) {
  std::array<char, 64> host{};
  gethostname(host.data(), host.size() - 1);
  return path.parent_path() /
         fmt::format(".{}.{}-{}.partial", path.filename().string(), host.data(), getpid());
}

OutputFile::OutputFile(fs::path path) : path_(std::move(path)) {
  std::error_code error;
  const fs::file_status status = fs::status(path_, error);
  if (fs::is_regular_file(status) && fs::is_symlink(path_, error)) path_ = fs::canonical(path_);
  if (!fs::exists(status) || fs::is_regular_file(status)) partial_ = partial_name(path_);
  out_.open(partial_.empty() ? path_ : partial_, std::ios::binary);
  check();
}

OutputFile::~OutputFile() {
  std::error_code ignored;
  if (!partial_.empty()) fs::remove(partial_, ignored);
}

void OutputFile::write(std::string_view bytes) {
  out_.write(bytes.data(), static_cast<std::streamsize>(bytes.size()));
  check();
}

void OutputFile::check() const {
  if (!out_) refuse(path_, errno != 0 ? std::strerror(errno) : "input/output error");
}

void OutputFile::commit() {
  check();
  out_.close();
  check();
  if (partial_.empty()) return;
  std::error_code error;
  fs::rename(partial_, path_, error);
  if (error) refuse(path_, error.message());
  partial_.clear();
}

void write_file(const fs::path& path, std::string_view bytes) {
  OutputFile file(path);
  file.write(bytes);
  file.commit();
}

void make_folder(const fs::path& folder) {
  std::error_code error;
  if (!folder.empty()) fs::create_directories(folder, error);
  if (error) {
    throw OutputError(
        fmt::format("cannot make the folder {}: {}", folder.string(), error.message()));
  }
}

}  // namespace ropsim
