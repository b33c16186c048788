#include "ropsim/report/result_folder.h"

#include <utility>

#include "ropsim/report/folder_lock.h"
#include "ropsim/report/output_kinds.h"
#include "ropsim/report/picture.h"
#include "ropsim/report/result_files.h"
#include "ropsim/report/run_report.h"

namespace ropsim {
namespace {

namespace fs = std::filesystem;

std::unique_ptr<FolderLock> take_folder(const ResultFolderOptions& options) {
  OutputGuard guard = options.guard != nullptr ? *options.guard : OutputGuard();
  claim_results(options, guard);
  auto lock = std::make_unique<FolderLock>(options.folder);
  if (!guard.overwrites()) return lock;
  // The writers would go through a link, to a file that is elsewhere.
  std::vector<fs::path> links = files_in_the_way(options);
  std::erase_if(links,
                [](const fs::path& path) { return fs::is_regular_file(fs::symlink_status(path)); });
  remove_files(links);
  return lock;
}

void wait_for(std::future<void>& task) {
  if (task.valid()) task.get();
}

}  // namespace

ResultFolder::ResultFolder(const ResultFolderOptions& options, const RunInfo& run)
    : options_(options),
      run_(run),
      overwrites_(options.guard != nullptr && options.guard->overwrites()),
      lock_(take_folder(options)),
      stats_(options.folder / "stats.json", run, options.detail) {
  for (const StatsDetail rows : options.tables) tables_.emplace_back(options.folder, run, rows);
  if (!options.timeline.empty()) timeline_.emplace(options.timeline, run);
}

ResultFolder::~ResultFolder() = default;

void ResultFolder::frame(FrameResult result) {
  remove_earlier_results();
  const bool has_picture = result.image && !options_.stats_only;
  const std::string name = has_picture ? frame_file_name(result.index) : "";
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
  write_picture(snapshot_file_name(call), image);
}

void ResultFolder::finish(const RunOutcome& outcome) {
  outcome_ = outcome;
  remove_earlier_results();
  wait_for(picture_);
  wait_for(figures_);
  stats_.commit(outcome);
  for (CsvWriter& table : tables_) table.commit();
  if (timeline_) timeline_->commit();
  if (!options_.stats_only) {
    write_file(options_.folder / "report.html", run_report(run_, summary_, outcome));
  }
  lock_.reset();
}

bool ResultFolder::holds_earlier_results() const {
  return !has_results_ && !earlier_results(options_.folder).empty();
}

bool ResultFolder::holds_new_results() const {
  if (picture_.valid()) picture_.wait();
  return has_results_ && !earlier_results(options_.folder).empty();
}

void ResultFolder::remove_earlier_results() {
  if (std::exchange(has_results_, true)) return;
  remove_files(earlier_results(options_.folder));
  if (overwrites_) remove_files(files_in_the_way(options_));
}

void ResultFolder::write_picture(const std::string& name, Image image) {
  wait_for(picture_);
  OutputGuard(overwrites_).claim_in_folder(options_.folder / name, kPictureOutput);
  start(picture_, [path = options_.folder / name, image = std::move(image)] {
    write_file(path, encode_png(to_picture(image)));
  });
}

void ResultFolder::start(std::future<void>& task, std::function<void()> work) const {
  if (!options_.in_background) return work();
  task = std::async(std::launch::async, std::move(work));
}

}  // namespace ropsim
