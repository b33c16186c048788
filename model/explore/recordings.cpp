#include "ropsim/explore/recordings.h"

#include <fmt/format.h>

#include "ropsim/base/error.h"
#include "ropsim/report/output_file.h"

namespace ropsim {
namespace {

namespace fs = std::filesystem;

constexpr size_t kKeyLength = 16;
constexpr std::string_view kRecordingSuffix = ".ropq";

/// Of KEY-DIGEST.ropq, or of KEY.ropq from an earlier release. Empty for any other name.
std::string key_in(const fs::path& file) {
  const std::string stem = file.stem().string();
  const std::string key = stem.substr(0, kKeyLength);
  const bool is_ours =
      file.extension() == kRecordingSuffix && is_digest(key) &&
      (stem == key || (stem[kKeyLength] == '-' && is_digest(stem.substr(kKeyLength + 1))));
  return is_ours ? key : "";
}

bool is_draft(const fs::path& file) {
  const std::string name = file.filename().string();
  const size_t start = name.find_first_not_of('.');
  return start != 0 && name.ends_with(".partial") &&
         !key_in(name.substr(start, kKeyLength + kRecordingSuffix.size())).empty();
}

std::string recording_name(const std::string& key, const std::string& content) {
  return fmt::format("{}-{}{}", key, content, kRecordingSuffix);
}

}  // namespace

std::optional<WatchedFile> Recordings::find(const std::string& key) const {
  for (const fs::path& path : files()) {
    if (key_in(path) != key) continue;
    try {
      WatchedFile file(path, monitor_);
      if (path.filename() == recording_name(key, file.digest())) return file;
    } catch (const InputError&) {
      continue;  // Another shard has just removed it.
    }
    monitor_.message(fmt::format("{} is cut or damaged, so it is shaded again", path.string()));
    std::error_code ignored;
    fs::remove(path, ignored);
  }
  return std::nullopt;
}

fs::path Recordings::draft(const std::string& key) const {
  make_folder(folder_);
  return partial_name(folder_ / (key + std::string(kRecordingSuffix)));
}

void Recordings::adopt(const std::string& key) const {
  const fs::path from = draft(key);
  std::error_code ignored;
  if (!fs::exists(from, ignored)) return;
  const fs::path to = folder_ / recording_name(key, WatchedFile(from, monitor_).digest());
  // If another shard was quicker, its points are playing its file.
  if (!fs::exists(to, ignored)) fs::rename(from, to, ignored);
  fs::remove(from, ignored);
}

void Recordings::remove_all_but(const std::set<std::string>& keys, bool with_drafts) const {
  std::error_code ignored;
  for (const fs::path& path : files()) {
    const std::string key = key_in(path);
    if (key.empty() ? with_drafts && is_draft(path) : !keys.contains(key))
      fs::remove(path, ignored);
  }
  if (with_drafts && fs::is_directory(fs::symlink_status(folder_, ignored)))
    fs::remove(folder_, ignored);  // If it is empty.
}

std::vector<fs::path> Recordings::files() const {
  std::vector<fs::path> paths;
  std::error_code ignored;
  for (const fs::directory_entry& entry : fs::directory_iterator(folder_, ignored)) {
    if (fs::is_regular_file(entry.symlink_status(ignored))) paths.push_back(entry.path());
  }
  return paths;
}

}  // namespace ropsim
