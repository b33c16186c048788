#pragma once

#include <map>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "ropsim/config/config.h"

namespace ropsim {

inline constexpr int kConfigVersion = 1;

struct Preset {
  std::string_view name;
  std::string_view toml;  ///< Its first line is a comment that says what it is.
};

/// By name.
std::span<const Preset> presets();

/// Gathers values, later ones over earlier ones. Every error is an InputError with its place.
class ConfigBuilder {
 public:
  /// Takes the name of a preset, or else of a TOML file. An empty name changes nothing.
  void load(const std::string& file_or_preset);
  void load_toml(std::string_view toml, const std::string& name);
  /// Takes KEY=VALUE.
  void assign(std::string_view assignment, const std::string& place);
  void set(std::string_view key, std::string_view value, const std::string& place);

  /// Refuses values that cannot go together.
  Config build() const;
  const Config& unchecked() const { return config_; }

 private:
  Config config_;
  std::map<std::string, std::string> places_;  // By key.
};

/// The defaults, then the file or preset if one is named, then each KEY=VALUE.
Config load_config(const std::string& file_or_preset,
                   const std::vector<std::string>& assignments = {});

/// A file that sets every key that has an effect, with units and descriptions in comments.
std::string to_toml(const Config& config);

}  // namespace ropsim
