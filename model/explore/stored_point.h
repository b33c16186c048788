#pragma once

#include <optional>
#include <string>

#include "ropsim/report/sweep_results.h"
#include "ropsim/run/monitor.h"

namespace ropsim {

/// A point as its process reports it, and as its file holds it.
struct StoredPoint {
  PointResult result;
  std::string build;  ///< Tells one ropsim program from another.
  ExitStatus exit_status = kDone;
};

std::string to_json(const StoredPoint& point);
/// None if the text is anything else.
std::optional<StoredPoint> point_from_json(const std::string& text);

}  // namespace ropsim
