#pragma once

#include <filesystem>
#include <string>
#include <vector>

namespace ropsim {

/// How run B differs from run A: in its configuration, and in its cycles by cause, pass and frame.
struct RunComparison {
  struct Table {
    std::string title;
    std::vector<std::string> headings;  ///< One that starts with '>' is above numbers.
    std::vector<std::vector<std::string>> rows{};
    std::vector<double> changes{};  ///< B less A for each row, if they share a unit.
    std::string note{};
  };

  std::string a;  ///< What each run is.
  std::string b;
  std::string verdict;
  std::vector<std::string> cautions;
  std::vector<Table> tables;
};

/// Each is a replay's folder, or its stats.json. Throws InputError.
RunComparison compare_runs(const std::filesystem::path& a, const std::filesystem::path& b);

std::string comparison_text(const RunComparison& comparison);
std::string comparison_page(const RunComparison& comparison);

}  // namespace ropsim
