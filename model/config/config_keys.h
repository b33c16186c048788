#pragma once

#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "ropsim/config/config.h"

// The configuration as dotted keys with text values.
namespace ropsim {

enum class ValueKind : uint8_t { kNumber, kBoolean, kChoice, kList };

struct ConfigKey {
  std::string name;
  std::string_view unit;  ///< Empty unless the value is a number.
  std::string_view description;
  ValueKind kind;
  std::string range;  ///< The valid values, in words.
};

/// The keys of a section follow each other, after those that have no section.
std::span<const ConfigKey> config_keys();

/// Ignores letter case. Throws InputError, naming the nearest key, if there is no such key.
const ConfigKey& config_key(std::string_view name);

/// A list is "all", "none", or names between commas.
std::string get_config_value(const Config& config, std::string_view key);

/// Throws InputError, naming the nearest valid choice. The names of a list may also be joined by +.
void set_config_value(Config& config, std::string_view key, std::string_view value);

/// The KEY=VALUE assignments that lead from `base` to `config`.
std::vector<std::string> config_differences(const Config& config, const Config& base = {});

/// Values that are each valid but cannot go together.
struct ConfigConflict {
  std::vector<std::string> keys;
  std::string message;
};

/// The keys of the kind of memory, simple or DRAM, that `config` does not have.
std::vector<std::string> keys_without_effect(const Config& config);
/// Of setting one of those.
ConfigConflict lack_of_effect(const Config& config, const std::string& key);

/// Expects every value to be within its range.
std::vector<ConfigConflict> find_conflicts(const Config& config);

/// Throws InputError for a value out of range, or for a conflict.
void validate(const Config& config);

}  // namespace ropsim
