#pragma once

#include <string_view>

#include "ropsim/config/config.h"
#include "ropsim/core/counters.h"

// What the counts of one design's run say of another design's.
namespace ropsim {

/// Which counts a key can change, beside the time.
struct KeyReach {
  bool pipe_work = false;  ///< The cycles in which the pipes are busy.
  bool traffic = false;    ///< The bytes that memory moves.
};

/// A key that is not known to leave a count alone is taken to change it.
KeyReach reach_of(std::string_view key);

/// `ran` gave a frame these counters. `other` cannot run that frame in fewer cycles than this.
/// `difference` is the reach of all the keys in which the two differ.
double least_cycles(const Config& ran, const Counters& frame, const Config& other,
                    KeyReach difference);

}  // namespace ropsim
