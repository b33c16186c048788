#pragma once

#include <filesystem>
#include <string>

#include "tb/check/random/test_case.h"

namespace ropsim::random {

struct Reproducer {
  std::filesystem::path trace;
  std::filesystem::path wave;  ///< Empty if the bench wrote none.
  size_t lines = 0;
  std::string failure;  ///< As playing the file reports it.
  bool needs_exact_timing = false;
};

/// Shrinks a failing case, and writes STEM.rop and, for the cycles around the failure, STEM.fst.
Reproducer write_reproducer(const Bench& bench, const TestCase& test,
                            const std::filesystem::path& stem,
                            const std::function<bool()>& keep_shrinking = nullptr);

}  // namespace ropsim::random
