#include <fmt/format.h>

#include <fstream>

#include "ropsim/report/number_text.h"
#include "tb/check/random/coverage.h"
#include "tb/cli/verify_commands.h"

namespace ropsim::cli {
namespace {

std::vector<std::filesystem::path> coverage_files(const std::filesystem::path& path) {
  if (!std::filesystem::is_directory(path)) return {path};
  std::vector<std::filesystem::path> files;
  for (const auto& entry : std::filesystem::directory_iterator(path)) {
    if (entry.path().filename().string().starts_with("coverage") &&
        entry.path().extension() == ".txt")
      files.push_back(entry.path());
  }
  if (files.empty())
    throw InputError(fmt::format("{} has no coverage*.txt from ropsim regress", path.string()));
  return files;
}

}  // namespace

ExitStatus report_coverage(const CoverageOptions& options) {
  constexpr size_t kMostHoles = 20;
  random::Coverage coverage;
  size_t files = 0;
  for (const std::string& path : options.paths) {
    for (const std::filesystem::path& file : coverage_files(path)) {
      std::ifstream in(file);
      if (!in) throw InputError(fmt::format("cannot read {}", file.string()));
      coverage.read(in, file.string());
      ++files;
    }
  }
  fmt::print("{}{} of {} bins hit in {}\n",
             coverage.table(options.all_holes ? SIZE_MAX : kMostHoles),
             grouped(coverage.bins_hit()), grouped(coverage.bins().size()), counted(files, "file"));
  return options.require_all && coverage.bins_hit() != coverage.bins().size() ? kSimulationFailed
                                                                              : kDone;
}

}  // namespace ropsim::cli
