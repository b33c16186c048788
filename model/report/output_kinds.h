#pragma once

#include "ropsim/report/output_guard.h"

// How the files of this and of earlier releases are told from a user's own.
namespace ropsim {

extern const OutputKind kPictureOutput;
extern const OutputKind kStatsOutput;
extern const OutputKind kTableOutput;  ///< frames.csv, passes.csv and draws.csv
extern const OutputKind kTimelineOutput;
extern const OutputKind kReplayPageOutput;
extern const OutputKind kSweepPageOutput;
extern const OutputKind kComparisonPageOutput;

/// The `kind` that html::page() was given: "replay", "sweep", "comparison" or another. It is worked
/// out for a page that has none, as those of earlier releases. Empty if ropsim did not write it.
std::string page_kind(const std::filesystem::path& file);

/// The start of a JSON file without its white space, in which the releases differ.
std::string start_of_json(const std::filesystem::path& file);

}  // namespace ropsim
