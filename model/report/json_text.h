#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "ropsim/config/config.h"
#include "ropsim/core/counters.h"

// Pieces of JSON for writers that stream, and so cannot build a document first.
namespace ropsim {

/// Quoted and escaped. Bytes that are not UTF-8 are replaced.
std::string json_string(std::string_view text);

/// The members of an object, without its braces.
std::string json_counters(const Counters& counters, bool timed,
                          std::optional<Counter> left_out = {});

/// An object, nested like the TOML file.
std::string json_config(const Config& config);

}  // namespace ropsim
