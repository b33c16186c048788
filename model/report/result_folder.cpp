#include "ropsim/report/result_folder.h"

#include <fmt/format.h>

#include <utility>

#include "ropsim/report/picture.h"
#include "ropsim/report/run_report.h"

namespace ropsim {
namespace {

namespace fs = std::filesystem;

bool is_numbered_picture(std::string_view name, std::string_view prefix, size_t min_digits) {
  if (!name.starts_with(prefix)) return false;
  name.remove_prefix(prefix.size());
  const size_t digits = name.find_first_not_of("0123456789");
  return digits != std::string_view::npos && digits >= min_digits && name.substr(digits) == ".png";
}

std::vector<fs::path> results_in(const fs::path& folder) {
  std::vector<fs::path> results;
  std::error_code ignored;
  for (const fs::directory_entry& entry : fs::directory_iterator(folder, ignored)) {
    const std::string name = entry.path().filename().string();
    if (name == "stats.json" || name == "report.html" || is_numbered_picture(name, "frame-", 4) ||
        is_numbered_picture(name, "call-", 10) || CsvWriter::wrote(entry.path())) {
      results.push_back(entry.path());
    }
  }
  return results;
}

const fs::path& made_ready(const fs::path& folder) {
  if (std::error_code ignored; fs::exists(folder / "sweep.json", ignored)) {
    throw OutputError(
        fmt::format("{} holds a sweep, whose report this would replace; choose another --out",
                    folder.string()));
  }
  make_folder(folder);
  return folder;
}

void wait_for(std::future<void>& task) {
  if (task.valid()) task.get();
}

}  // namespace

ResultFolder::ResultFolder(const ResultFolderOptions& options, const RunInfo& run)
    : options_(options),
      run_(run),
      stats_(made_ready(options.folder) / "stats.json", run, options.detail) {
  for (const StatsDetail rows : options.tables) tables_.emplace_back(options.folder, run, rows);
  if (!options.timeline.empty()) timeline_.emplace(options.timeline, run);
}

void ResultFolder::frame(FrameResult result) {
  remove_earlier_results();
  const bool has_picture = result.image && !options_.stats_only;
  const std::string name = has_picture ? fmt::format("frame-{:04}.png", result.index) : "";
  summary_.add(result);
  if (has_picture) write_picture(name, std::move(*result.image));
  wait_for(figures_);
  stats_bytes_ = stats_.bytes();
  start(figures_, [this, name, result = std::move(result)] {
    stats_.add(result, name);
    for (CsvWriter& table : tables_) table.add(result);
    if (timeline_) timeline_->add(result);
  });
}

void ResultFolder::snapshot(uint64_t call, const Image& image) {
  if (image.desc.width == 0) return;
  remove_earlier_results();
  snapshots_.insert(call);
  write_picture(fmt::format("call-{:010}.png", call), image);
}

void ResultFolder::finish(const RunOutcome& outcome) {
  remove_earlier_results();
  wait_for(picture_);
  wait_for(figures_);
  stats_.commit(outcome);
  for (CsvWriter& table : tables_) table.commit();
  if (timeline_) timeline_->commit();
  if (!options_.stats_only) {
    write_file(options_.folder / "report.html", run_report(run_, summary_, outcome));
  }
}

bool ResultFolder::holds_earlier_results() const {
  return !has_results_ && !results_in(options_.folder).empty();
}

bool ResultFolder::holds_new_results() const {
  if (picture_.valid()) picture_.wait();
  return has_results_ && !results_in(options_.folder).empty();
}

void ResultFolder::remove_earlier_results() {
  if (std::exchange(has_results_, true)) return;
  for (const fs::path& path : results_in(options_.folder)) {
    std::error_code error;
    fs::remove(path, error);
    if (error) {
      throw OutputError(fmt::format("cannot remove {}, a result of an earlier run: {}",
                                    path.string(), error.message()));
    }
  }
}

void ResultFolder::write_picture(const std::string& name, Image image) {
  wait_for(picture_);
  start(picture_, [path = options_.folder / name, image = std::move(image)] {
    write_file(path, encode_png(to_picture(image)));
  });
}

void ResultFolder::start(std::future<void>& task, std::function<void()> work) const {
  if (!options_.in_background) return work();
  task = std::async(std::launch::async, std::move(work));
}

}  // namespace ropsim
