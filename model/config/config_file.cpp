#include "ropsim/config/config_file.h"

#include <fmt/format.h>
#include <toml++/toml.h>

#include <algorithm>

#include "ropsim/base/error.h"
#include "ropsim/base/text_file.h"
#include "ropsim/config/config_keys.h"

namespace ropsim {
namespace {

constexpr size_t kMaxFileBytes = 1 << 20;
constexpr std::string_view kPresetPlace = "preset ";

struct Entry {
  uint32_t line;
  std::string key;
  std::string value;
};

const Preset* find_preset(std::string_view name) {
  for (const Preset& preset : presets()) {
    if (equal_ignoring_case(preset.name, name)) return &preset;
  }
  return nullptr;
}

std::string no_such_preset(std::string_view name) {
  std::vector<std::string_view> names;
  for (const Preset& preset : presets()) names.push_back(preset.name);
  return fmt::format("the nearest preset is {} (of {})", nearest_word(name, names),
                     list_choices(names));
}

/// Lower-cases it, since no key or value depends on case and TOML refuses TRUE.
std::string read_file(const std::string& path) {
  constexpr size_t kMaxDotsInLine = 64;  // toml++ recurses on each part of a dotted key.
  std::ifstream in = open_for_reading(path);
  LineReader lines(in, path);
  std::string text;
  for (std::string line; lines.next(line);) {
    text += lower_case(line) + '\n';
    const bool is_comment = trim(line).starts_with('#');
    if (text.size() > kMaxFileBytes || (!is_comment && split(line, ".").size() > kMaxDotsInLine)) {
      throw InputError(lines.place() + ": this is too long to be a configuration");
    }
  }
  if (text.empty()) throw InputError(path + ": the file is empty");
  return text;
}

std::string value_text(const toml::node& node) {
  if (const auto* text = node.as_string()) return text->get();
  if (const auto* integer = node.as_integer()) return std::to_string(integer->get());
  if (const auto* real = node.as_floating_point()) return fmt::format("{}", real->get());
  if (const auto* boolean = node.as_boolean()) return boolean->get() ? "true" : "false";
  const toml::array* array = node.as_array();
  if (array == nullptr) return node.is_table() ? "a table" : "a date or time";
  std::string list;
  for (const toml::node& item : *array) list += (list.empty() ? "" : ",") + value_text(item);
  return array->empty() ? "none" : list;
}

void flatten(const toml::table& table, const std::string& prefix, std::vector<Entry>& entries) {
  for (const auto& [key, node] : table) {
    const std::string name = prefix + std::string(key.str());
    if (const toml::table* section = node.as_table()) {
      flatten(*section, name + ".", entries);
    } else {
      entries.push_back({node.source().begin.line, name, value_text(node)});
    }
  }
}

/// The version comes first and the base next, so that they apply to the rest.
std::vector<Entry> parse_entries(std::string_view toml, const std::string& name) {
  std::vector<Entry> entries;
  try {
    flatten(toml::parse(toml), "", entries);
  } catch (const toml::parse_error& error) {
    throw InputError(
        fmt::format("{}:{}:{}: not valid TOML, which has key = 1 and key = \"word\": {}", name,
                    error.source().begin.line, error.source().begin.column, error.description()));
  }
  std::sort(entries.begin(), entries.end(), [](const Entry& a, const Entry& b) {
    return std::tuple(a.key != "version", a.key != "base", a.line) <
           std::tuple(b.key != "version", b.key != "base", b.line);
  });
  return entries;
}

std::string toml_value(const ConfigKey& key, const std::string& value) {
  if (key.kind == ValueKind::kNumber || key.kind == ValueKind::kBoolean) return value;
  return '"' + value + '"';
}

}  // namespace

std::span<const Preset> presets() {
  static constexpr Preset kPresets[] = {
#include "presets.inc"
  };
  return kPresets;
}

void ConfigBuilder::load(const std::string& file_or_preset) {
  if (file_or_preset.empty()) return;
  if (const Preset* preset = find_preset(file_or_preset)) {
    load_toml(preset->toml, fmt::format("{}{}", kPresetPlace, preset->name));
    return;
  }
  std::error_code ignored;
  if (!std::filesystem::exists(file_or_preset, ignored)) {
    throw InputError(fmt::format("{}: there is no such file or preset; {}", file_or_preset,
                                 no_such_preset(file_or_preset)));
  }
  load_toml(read_file(file_or_preset), file_or_preset);
}

void ConfigBuilder::load_toml(std::string_view toml, const std::string& name) {
  for (const Entry& entry : parse_entries(toml, name)) {
    const std::string place = fmt::format("{}:{}", name, entry.line);
    if (entry.key == "version") {
      if (entry.value == std::to_string(kConfigVersion)) continue;
      throw InputError(fmt::format("{}: this ropsim reads version {} of the configuration, not {}",
                                   place, kConfigVersion, entry.value));
    }
    if (entry.key != "base") {
      set(entry.key, entry.value, place);
    } else if (find_preset(entry.value) != nullptr) {
      load(entry.value);
    } else {
      throw InputError(fmt::format("{}: there is no preset '{}'; {}", place, entry.value,
                                   no_such_preset(entry.value)));
    }
  }
}

void ConfigBuilder::assign(std::string_view assignment, const std::string& place) {
  const size_t equals = assignment.find('=');
  if (equals == std::string_view::npos) {
    throw InputError(fmt::format("{}: expected KEY=VALUE, such as pipes=4", place));
  }
  set(trim(assignment.substr(0, equals)), assignment.substr(equals + 1), place);
}

void ConfigBuilder::set(std::string_view key, std::string_view value, const std::string& place) {
  try {
    set_config_value(config_, key, value);
  } catch (const InputError& error) {
    throw InputError(fmt::format("{}: {}", place, error.what()));
  }
  places_[config_key(key).name] = place;
}

Config ConfigBuilder::build() const {
  // A preset's memory gives way to another kind. What a user sets is never dropped.
  Config config = config_;
  std::vector<ConfigConflict> overruled;
  for (const std::string& key : keys_without_effect(config_)) {
    const auto place = places_.find(key);
    if (place == places_.end()) continue;
    if (place->second.starts_with(kPresetPlace)) {
      set_config_value(config, key, get_config_value({}, key));
    } else if (key == "memory.bytes_per_cycle") {
      overruled.push_back(lack_of_effect(config, key));  // Even at its default value.
    }
  }
  std::vector<ConfigConflict> conflicts = find_conflicts(config);
  conflicts.insert(conflicts.end(), overruled.begin(), overruled.end());
  for (const ConfigConflict& conflict : conflicts) {
    std::string places;
    for (const std::string& key : conflict.keys) {
      if (places_.contains(key)) places += (places.empty() ? "" : ", ") + places_.at(key);
    }
    throw InputError(fmt::format("{}: {}", places, conflict.message));
  }
  return config;
}

Config load_config(const std::string& file_or_preset, const std::vector<std::string>& assignments) {
  ConfigBuilder builder;
  builder.load(file_or_preset);
  for (const std::string& assignment : assignments)
    builder.assign(assignment, "--set " + assignment);
  return builder.build();
}

std::string to_toml(const Config& config) {
  std::string text = fmt::format("version = {}\n\n", kConfigVersion);
  std::string_view open_section;
  const std::vector<std::string> unused = keys_without_effect(config);
  for (const ConfigKey& key : config_keys()) {
    const size_t name_start = key.name.find('.') + 1;  // 0 if there is no dot.
    const std::string_view section = std::string_view(key.name).substr(0, name_start);
    if (section != open_section) text += fmt::format("\n[{}]\n", section.substr(0, name_start - 1));
    open_section = section;
    const bool is_unused = std::ranges::find(unused, key.name) != unused.end();
    const std::string line =
        fmt::format("{}{} = {}", is_unused ? "# " : "", key.name.substr(name_start),
                    toml_value(key, get_config_value(config, key.name)));
    text += fmt::format("{:30}  # {}{}{}\n", line, key.unit, key.unit.empty() ? "" : ". ",
                        key.description);
  }
  return text;
}

}  // namespace ropsim
