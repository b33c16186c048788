#pragma once

#include <cstdint>
#include <filesystem>
#include <functional>
#include <string>
#include <vector>

namespace ropsim::bench {

/// Two ways to do the same work, each on one thread.
struct Race {
  std::function<void()> ours;
  std::function<void()> peer;
  uint64_t fragments = 0;  ///< Of one call.
  std::string note;
};

/// A row of the table.
struct Comparison {
  std::string name;
  std::string peer;
  double goal = 0;  ///< Our speed over the peer's; 0 if the row only informs.
  int repetitions = 0;
  /// Called once, and only if the row is selected. Throws if it cannot be measured.
  std::function<Race()> prepare;
};

std::vector<Comparison> kernel_comparisons();
std::vector<Comparison> wide_kernel_comparisons();
Comparison golden_against_llvmpipe(const std::filesystem::path& particles);
/// Keeps the recording in `scratch`.
Comparison tlm_against_rtl(const std::filesystem::path& capture,
                           const std::filesystem::path& scratch);
Comparison tlm_against_golden(const std::filesystem::path& capture);

}  // namespace ropsim::bench
