#include "ropsim/report/output_guard.h"

#include <fmt/format.h>

#include <algorithm>
#include <fstream>

#include "ropsim/report/output_file.h"

namespace ropsim {
namespace {

namespace fs = std::filesystem;

fs::path resolved(const fs::path& path) {
  std::error_code error;
  const fs::path real = fs::weakly_canonical(fs::absolute(path), error);
  return error ? path : real;
}

bool is_unused_name(const fs::path& path) {
  std::error_code ignored;
  return !fs::exists(fs::symlink_status(path, ignored));
}

}  // namespace

bool is_same_file(const fs::path& a, const fs::path& b) {
  std::error_code ignored;
  return fs::equivalent(a, b, ignored) || resolved(a) == resolved(b);
}

bool is_earlier_output(const fs::path& path, const OutputKind& kind) {
  std::error_code ignored;
  return fs::is_regular_file(fs::symlink_status(path, ignored)) && kind.recognizes(path);
}

std::string start_of_file(const fs::path& file, size_t bytes) {
  std::ifstream in(file, std::ios::binary);
  std::string start(bytes, '\0');
  in.read(start.data(), static_cast<std::streamsize>(bytes));
  start.resize(in.gcount());
  return start;
}

void OutputGuard::protect(const fs::path& path, std::string role) {
  // The name of a preset, for one, is no file.
  if (std::error_code ignored; fs::exists(path, ignored))
    uses_.push_back({path, std::move(role), true});
}

bool OutputGuard::is_protected(const fs::path& path) const {
  return std::ranges::any_of(
      uses_, [&](const Use& use) { return use.is_read && is_same_file(use.path, path); });
}

void OutputGuard::claim_in_folder(const fs::path& path, const OutputKind& kind) {
  claim(path, kind, path.string(), is_unused_name(path) || is_earlier_output(path, kind));
}

void OutputGuard::claim_named(const fs::path& path, const OutputKind& kind,
                              std::string_view option) {
  std::error_code ignored;
  const fs::file_status status = fs::status(path, ignored);
  const bool is_free =
      is_unused_name(path) || fs::is_fifo(status) || fs::is_character_file(status) ||
      (fs::is_regular_file(status) && (fs::is_empty(path, ignored) || kind.recognizes(path)));
  claim(path, kind, fmt::format("{} {}", option, path.string()), is_free);
}

void OutputGuard::claim(const fs::path& path, const OutputKind& kind, const std::string& subject,
                        bool is_free) {
  for (const Use& use : uses_) {
    if (is_same_file(use.path, path))
      throw OutputError(fmt::format("{}: this would replace {}", subject, use.role));
  }
  if (std::error_code ignored; fs::is_directory(fs::symlink_status(path, ignored)))
    throw OutputError(fmt::format("cannot write {}: it is a directory", path.string()));
  if (!is_free && !overwrite_) {
    throw OutputError(fmt::format(
        "{}: this would replace a file that is not {} written by ropsim. Move it or write "
        "elsewhere, or give --overwrite",
        subject, kind.name));
  }
  uses_.push_back({path, std::string(kind.name) + " of this run", false});
}

}  // namespace ropsim
