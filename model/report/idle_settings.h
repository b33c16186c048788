#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "ropsim/config/config.h"
#include "ropsim/core/counters.h"

namespace ropsim {

/// Keys that differ from their defaults, but had nothing to act on.
struct IdleSettings {
  std::vector<std::string> keys;
  std::string_view reason;  ///< Such as "nothing is multisampled".
};

/// Takes the totals of a timed run; there are none for a run without cycles. No counter shows a
/// fast clear, so memory.fast_clear is judged only if the caller knows whether there was one.
std::vector<IdleSettings> idle_settings(const Config& config, const Counters& counters,
                                        std::optional<bool> had_fast_clear = std::nullopt);

/// "These settings could not act: compression.color (nothing is multisampled)." Empty for none.
std::string idle_sentence(const std::vector<IdleSettings>& settings);

}  // namespace ropsim
