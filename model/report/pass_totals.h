#pragma once

#include <string>
#include <vector>

#include "ropsim/core/results.h"

namespace ropsim {

/// "A8R8G8B8 1280x720, 4 samples"
std::string surface_text(const SurfaceDesc& desc);
/// "A8R8G8B8 + R32F + D24S8 1280x720"
std::string targets_text(const Pass& pass);

/// A pass, with the sum of its work.
struct PassTotal {
  std::string name;
  std::string targets;
  uint64_t first_call = 0;  ///< Both are 0 if it has only fast clears.
  uint64_t last_call = 0;
  size_t first_work = 0;
  size_t end_work = 0;
  Counters counters;
};

/// One for each of the frame's passes. The last has the skipped draws.
std::vector<PassTotal> pass_totals(const FrameResult& frame);

}  // namespace ropsim
