#include "ropsim/report/json_values.h"

#include "ropsim/config/config_keys.h"
#include "ropsim/report/counter_columns.h"

namespace ropsim {

std::string to_text(const Json& value) {
  return value.dump(-1, ' ', false, Json::error_handler_t::replace);
}

std::string cause_of(const std::exception& error) {
  const std::string text = error.what();
  return text.starts_with("[json.") ? text.substr(text.find(' ') + 1) : text;
}

Json counters_to_json(const Counters& counters, bool timed) {
  // The names differ, so the search that an insertion makes can be saved.
  Json::object_t members;
  members.reserve(kCounterCount);
  for (const CounterInfo* entry : counter_columns(timed))
    members.emplace_back(std::string(entry->name), counters[entry->counter]);
  return members;
}

Counters counters_from_json(const Json& object) {
  Counters counters;
  for (const CounterInfo& entry : all_counters()) {
    const auto member = object.find(entry.name);
    if (member == object.end()) continue;
    counters[entry.counter] = member->is_array() ? member->size() : member->get<uint64_t>();
  }
  return counters;
}

Json config_to_json(const Config& config) {
  Json object;
  for (const ConfigKey& key : config_keys()) {
    const std::string value = get_config_value(config, key.name);
    const bool is_text = key.kind == ValueKind::kChoice || key.kind == ValueKind::kList;
    const size_t dot = key.name.find('.');
    Json& section = dot == std::string::npos ? object : object[key.name.substr(0, dot)];
    section[key.name.substr(dot + 1)] = is_text ? Json(value) : Json::parse(value);
  }
  return object;
}

}  // namespace ropsim
