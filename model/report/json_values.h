#pragma once

#include <nlohmann/json.hpp>
#include <string>

#include "ropsim/config/config.h"
#include "ropsim/core/counters.h"

// The project's types as JSON.
namespace ropsim {

using Json = nlohmann::ordered_json;

/// On one line. Bytes that are not UTF-8 are replaced.
std::string to_text(const Json& value);

/// The message, without the name that the JSON library puts in front of its own.
std::string cause_of(const std::exception& error);

Json counters_to_json(const Counters& counters, bool timed);
/// A counter that the object lacks is 0: its writer had no time, or was older than the counter.
Counters counters_from_json(const Json& object);

/// Nested like the TOML file.
Json config_to_json(const Config& config);

}  // namespace ropsim
