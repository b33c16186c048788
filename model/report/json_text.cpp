#include "ropsim/report/json_text.h"

#include <nlohmann/json.hpp>

#include "ropsim/core/config_keys.h"

namespace ropsim {

using Json = nlohmann::ordered_json;

std::string json_string(std::string_view text) {
  return Json(text).dump(-1, ' ', false, Json::error_handler_t::replace);
}

std::string json_counters(const Counters& counters, bool timed, std::optional<Counter> left_out) {
  std::string text;
  for (const CounterInfo& entry : all_counters()) {
    if ((entry.timed && !timed) || entry.counter == left_out) continue;
    text += text.empty() ? "\"" : ", \"";
    text += entry.name;
    text += "\": ";
    text += std::to_string(counters[entry.counter]);
  }
  return text;
}

std::string json_config(const Config& config) {
  Json object;
  for (const ConfigKey& key : config_keys()) {
    const std::string value = get_config_value(config, key.name);
    const bool is_text = key.kind == ValueKind::kChoice || key.kind == ValueKind::kList;
    const size_t dot = key.name.find('.');
    Json& section = dot == std::string::npos ? object : object[key.name.substr(0, dot)];
    section[key.name.substr(dot + 1)] = is_text ? Json(value) : Json::parse(value);
  }
  return object.dump();
}

}  // namespace ropsim
