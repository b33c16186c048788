#pragma once

#include <cstdint>

#include "ropsim/config/config.h"
#include "ropsim/config/policy.h"

namespace ropsim {

/// The policy that a cache's `replacement` names. Each cache of each pipe has an object of its own.
class ReplacementPolicy {
 public:
  virtual ~ReplacementPolicy() = default;
  /// A lookup has turned to this line; `missed` if it was just put there. Further hits with no
  /// other line between them are not reported.
  virtual void used(uint32_t set, uint32_t way, bool missed) = 0;
  /// The way to give up, below CacheConfig::ways. Asked only when every way of the set is valid.
  virtual uint32_t victim(uint32_t set) = 0;
};

PolicyRegistry<ReplacementPolicy, const CacheConfig&>& replacement_policies();

}  // namespace ropsim
