#pragma once

#include <fmt/format.h>

#include <map>
#include <string>
#include <vector>

#include "ropsim/base/text_file.h"
#include "ropsim/cost/table.h"

namespace ropsim::cost {

/// In the order of the built-in table.
inline const std::vector<std::string>& coefficient_names() {
  static const std::vector<std::string> kNames = [] {
    std::vector<std::string> names;
    std::string_view section;
    for (const std::string_view line : split(Table::built_in().text(), "\n")) {
      if (line.starts_with('[')) section = line.substr(1, line.find(']') - 1);
      if (const size_t end = line.find(" = { value"); end != std::string_view::npos)
        names.push_back(fmt::format("{}.{}", section, line.substr(0, end)));
    }
    return names;
  }();
  return kNames;
}

using Values = std::map<std::string, double>;

/// A table of these values, all said to be synthesized. The rest are 0, or 1 if they cannot be.
inline Table table_of_only(const Values& values) {
  for (const auto& [name, value] : values) Table::built_in()[name];  // Throws for a wrong name.
  std::string text;
  for (const std::string& name : coefficient_names()) {
    const double other = name.starts_with("node_") || name.ends_with("per_activation") ? 1 : 0;
    text += fmt::format("{} = {{ value = {}, origin = 'synthesis' }}\n", name,
                        values.contains(name) ? values.at(name) : other);
  }
  return Table::parse(text, "made");
}

template <typename Result>
Part part_of(const Result& result, std::string_view name) {
  for (const Part& part : result.parts) {
    if (part.name == name) return part;
  }
  throw std::out_of_range(std::string(name));
}

}  // namespace ropsim::cost
