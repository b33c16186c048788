#include "tb/cli/run_ending.h"

#include <fmt/core.h>

#include "ropsim/report/output_file.h"
#include "tb/cli/console.h"
#include "tb/cli/simulation.h"

namespace ropsim::cli {
namespace {

void point_out_earlier_results(const ResultFolder& folder) {
  if (!folder.holds_earlier_results()) return;
  print_message(fmt::format("{} is unchanged: its results are those of an earlier run",
                            folder.path().string()));
}

}  // namespace

bool finish_folder(ResultFolder& folder, const Diagnostics& diagnostics) {
  if (interrupted() && !folder.has_results()) {
    print_message("interrupted before the first frame was finished");
    point_out_earlier_results(folder);
    return false;
  }
  folder.finish({status_after_play(diagnostics), "", diagnostics.all()});
  if (interrupted()) print_message("interrupted: the results hold the frames that were finished");
  return true;
}

void save_after_failure(ResultFolder& folder, const std::exception& error,
                        const Diagnostics& diagnostics) {
  point_out_earlier_results(folder);
  if (!folder.has_results()) return;
  if (dynamic_cast<const OutputError*>(&error) == nullptr) {
    folder.finish({RunStatus::kFailed, error_text(error), diagnostics.all()});
  }
  const std::string name = folder.path().string();
  print_message(folder.holds_new_results()
                    ? fmt::format("the frames that were finished are in {}", name)
                    : fmt::format("no frame was written, and {} holds no earlier results", name));
}

}  // namespace ropsim::cli
