#include "ropsim/report/result_files.h"

#include <fmt/format.h>

#include <algorithm>

#include "ropsim/report/output_kinds.h"

namespace ropsim {
namespace {

namespace fs = std::filesystem;

bool is_numbered_picture(std::string_view name, std::string_view prefix, size_t min_digits) {
  if (!name.starts_with(prefix)) return false;
  name.remove_prefix(prefix.size());
  const size_t digits = name.find_first_not_of("0123456789");
  return digits != std::string_view::npos && digits >= min_digits && name.substr(digits) == ".png";
}

bool is_frame_name(std::string_view name) { return is_numbered_picture(name, "frame-", 4); }

/// Null unless some replay writes a file of this name.
const OutputKind* kind_of_result(const fs::path& path) {
  const std::string name = path.filename().string();
  if (name == "stats.json") return &kStatsOutput;
  if (name == "report.html") return &kReplayPageOutput;
  if (is_frame_name(name) || is_numbered_picture(name, "call-", 10)) return &kPictureOutput;
  for (const StatsDetail rows : {StatsDetail::kFrames, StatsDetail::kPasses, StatsDetail::kDraws}) {
    if (name == CsvWriter::file_name(rows)) return &kTableOutput;
  }
  return nullptr;
}

std::vector<fs::path> files_named_like_results(const fs::path& folder) {
  std::vector<fs::path> files;
  std::error_code ignored;
  for (const fs::directory_entry& entry :
       fs::directory_iterator(folder.empty() ? "." : folder, ignored)) {
    if (kind_of_result(entry.path()) != nullptr) files.push_back(folder / entry.path().filename());
  }
  std::ranges::sort(files);
  return files;
}

/// Apart from the pictures.
std::vector<std::string> document_names(const ResultFolderOptions& options) {
  std::vector<std::string> names = {"stats.json"};
  if (!options.stats_only) names.emplace_back("report.html");
  for (const StatsDetail rows : options.tables) names.push_back(CsvWriter::file_name(rows));
  return names;
}

bool can_write(const ResultFolderOptions& options, const std::string& name) {
  if (is_frame_name(name)) return !options.stats_only;
  return std::ranges::count(document_names(options), name) != 0 ||
         std::ranges::any_of(options.snapshots,
                             [&](uint64_t call) { return name == snapshot_file_name(call); });
}

}  // namespace

std::string frame_file_name(uint64_t frame) { return fmt::format("frame-{:04}.png", frame); }

std::string snapshot_file_name(uint64_t call) { return fmt::format("call-{:010}.png", call); }

void claim_results(const ResultFolderOptions& options, OutputGuard& guard) {
  std::error_code ignored;
  if (!guard.overwrites() && fs::exists(options.folder / "sweep.json", ignored)) {
    throw OutputError(
        fmt::format("{} holds a sweep, whose report this would replace; choose another --out",
                    options.folder.string()));
  }
  for (const std::string& name : document_names(options))
    guard.claim_in_folder(options.folder / name, *kind_of_result(name));
  for (const fs::path& path : files_in_the_way(options)) {
    if (kind_of_result(path) == &kPictureOutput) guard.claim_in_folder(path, kPictureOutput);
  }
  if (!options.timeline.empty())
    claim_beside_results(options, guard, options.timeline, kTimelineOutput, "--timeline");
}

void claim_beside_results(const ResultFolderOptions& options, OutputGuard& guard,
                          const fs::path& path, const OutputKind& kind, std::string_view option) {
  if (kind_of_result(path) != nullptr && is_same_file(path, options.folder / path.filename())) {
    throw OutputError(fmt::format("{} {}: this would replace {}", option, path.string(),
                                  path.filename().string()));
  }
  guard.claim_named(path, kind, option);
}

std::vector<fs::path> earlier_results(const fs::path& folder) {
  std::vector<fs::path> files = files_named_like_results(folder);
  std::erase_if(
      files, [](const fs::path& path) { return !is_earlier_output(path, *kind_of_result(path)); });
  return files;
}

std::vector<fs::path> files_in_the_way(const ResultFolderOptions& options) {
  std::vector<fs::path> files = files_named_like_results(options.folder);
  std::erase_if(files, [&](const fs::path& path) {
    return !can_write(options, path.filename().string()) ||
           is_earlier_output(path, *kind_of_result(path));
  });
  return files;
}

void remove_files(const std::vector<fs::path>& files) {
  for (const fs::path& path : files) {
    std::error_code error;
    fs::remove(path, error);
    if (error) {
      throw OutputError(fmt::format("cannot remove {}, to make way for this run's results: {}",
                                    path.string(), error.message()));
    }
  }
}

}  // namespace ropsim
