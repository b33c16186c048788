#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <vector>

#include "ropsim/config/config.h"
#include "ropsim/core/counters.h"
#include "ropsim/core/results.h"
#include "ropsim/cost/table.h"

namespace ropsim::cost {

/// In mJ a frame. It is checked against no chip, and serves to rank designs.
struct Energy {
  /// Always the same parts in the same order.
  std::vector<Part> parts;
  /// Sentences for the user, on what the run did not count and was assumed instead.
  std::vector<std::string> notes;

  double mj_per_frame() const { return sum_of(parts).value; }
};

/// `counters` are the sum over `frames` frames of a timed run; 0 frames count as one.
/// `statistics` are the unit's, and may be empty. They give only the rows that memory opens for
/// each byte, so they may cover more of the run than the counters do.
Energy energy(const Config& config, const Counters& counters, std::span<const Statistic> statistics,
              uint64_t frames, const Table& table = Table::built_in());

}  // namespace ropsim::cost
