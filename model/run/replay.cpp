#include "ropsim/run/replay.h"

#include <fmt/format.h>

#include "ropsim/base/error.h"
#include "ropsim/report/number_text.h"
#include "ropsim/report/output_file.h"

namespace ropsim {

Replay::Replay(const Input& input, const Simulation& simulation,
               const std::optional<ResultFolderOptions>& folder, Monitor& monitor)
    : input_(input), simulation_(simulation), monitor_(monitor) {
  if (!folder) return;
  ResultFolderOptions options = *folder;
  options.snapshots = simulation.snapshots;
  RunInfo run = simulation.describe(input);
  run.workload = input.workload();
  run.cost_table = options.cost_table;
  folder_.emplace(options, run);
}

ExitStatus Replay::run() {
  try {
    simulate();
    if (folder_ && !finish(*folder_)) return kIncomplete;
  } catch (const std::exception& error) {
    tell_diagnostics();
    monitor_.message(input_.failure_text(error));
    if (folder_) save_after_failure(*folder_, error);
    return exit_status(error);
  }
  tell_diagnostics();
  has_results_ = true;
  return exit_status(diagnostics_);
}

void Replay::frame(FrameResult result) {
  if (on_frame) on_frame(result);
  if (!folder_) return;
  folder_->frame(std::move(result));
  if (warns_of_size) warn_of_size(*folder_);
}

void Replay::snapshot(uint64_t call, const Image& image) {
  if (folder_) folder_->snapshot(call, image);
}

void Replay::simulate() {
  Progress progress(monitor_, input_.path().filename().string());
  try {
    statistics_ = simulation_.run(input_, *this, diagnostics_, [&](const Position& position) {
      share_ = position.share;
      return progress.update(position);
    });
  } catch (const SimulationError&) {
    if (on_unit_gone) on_unit_gone();
    throw;
  }
  if (on_unit_gone) on_unit_gone();
}

void Replay::warn_of_size(const ResultFolder& folder) {
  constexpr double kWorthAForecast = 10e6;
  constexpr double kHuge = 100e6;
  const auto bytes = static_cast<double>(folder.stats_bytes());
  // A text trace that repeats itself is read long before it ends, so the forecast can fall short.
  const double forecast = share_ > 0 ? bytes / std::min(share_, 1.0) : bytes;
  if (bytes < kWorthAForecast || (forecast < kHuge && bytes < kHuge / 2)) return;
  warns_of_size = false;
  monitor_.message(fmt::format(
      "warning: stats.json has {}B after {}{}. For a small one, use --detail frames or --detail "
      "passes; --csv draws keeps the draws in a fifth of the space",
      abbreviated(bytes), counted(folder.summary().frames(), "frame"),
      forecast < kHuge ? "" : fmt::format(", and is heading for {}B", abbreviated(forecast))));
}

void Replay::report_missing_snapshots(const ResultFolder& folder) {
  for (const uint64_t call : simulation_.snapshots) {
    if (folder.snapshots().contains(call)) continue;
    diagnostics_.warn(call,
                      input_.kind() == InputKind::kCapture
                          ? "no snapshot: the call was not reached, or had no render target"
                          : "no snapshot: in this format only draws, clears and presents have one");
  }
}

/// Returns false, and leaves the folder as it was, if the run was stopped before its first result.
bool Replay::finish(ResultFolder& folder) {
  const bool is_stopped = monitor_.is_stopped();
  if (is_stopped && !folder.has_results()) {
    monitor_.message("interrupted before the first frame was finished");
    point_out_earlier_results(folder);
    return false;
  }
  if (!is_stopped) report_missing_snapshots(folder);
  folder.finish({status_after_play(diagnostics_, monitor_), "", diagnostics_.all(), statistics_});
  if (is_stopped) monitor_.message("interrupted: the results hold the frames that were finished");
  return true;
}

void Replay::save_after_failure(ResultFolder& folder, const std::exception& error) {
  point_out_earlier_results(folder);
  if (!folder.has_results()) return;
  if (dynamic_cast<const OutputError*>(&error) == nullptr) {
    folder.finish({RunStatus::kFailed, error_text(error), diagnostics_.all()});
  }
  const std::string name = folder.path().string();
  monitor_.message(
      folder.holds_new_results()
          ? fmt::format("the frames that were finished are in {}", name)
          : fmt::format("no frame was written, and {} holds no earlier results", name));
}

void Replay::point_out_earlier_results(const ResultFolder& folder) {
  if (!folder.holds_earlier_results()) return;
  monitor_.message(fmt::format("{} is unchanged: its results are those of an earlier run",
                               folder.path().string()));
}

void Replay::tell_diagnostics() {
  for (const Diagnostic& entry : diagnostics_.all()) monitor_.message(input_.text_of(entry));
}

}  // namespace ropsim
