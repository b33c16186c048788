#pragma once

#include <vector>

#include "ropsim/explore/study.h"
#include "ropsim/report/what_if_results.h"

namespace ropsim {

/// A step from one design to another. Mostly it has one key.
struct DesignChange {
  ChangeKind kind;
  Changes values;
  /// It widens one of the few resources that alone can set a unit's pace.
  bool is_main = false;
};

/// Relieves each resource, switches on each mechanism that is off, and halves what could be saved.
/// `totals` are those of a run of `config`; what they show to be unused is not relieved. Every
/// change leads to a valid design.
std::vector<DesignChange> single_changes(const Config& config, const Counters& totals);

/// None if the two set the same key, or cannot go together.
std::optional<DesignChange> pair_of(const Config& config, const DesignChange& a,
                                    const DesignChange& b);

/// "memory.bus_bits=512 memory.channels=16"
std::string words_of(const Changes& changes);

}  // namespace ropsim
