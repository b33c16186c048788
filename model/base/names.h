#pragma once

#include <algorithm>
#include <cctype>
#include <cstdint>
#include <optional>
#include <span>
#include <string_view>

namespace ropsim {

/// A Direct3D 9 constant, named without its prefix.
struct NamedValue {
  std::string_view name;
  uint32_t value;
};

using NameTable = std::span<const NamedValue>;

inline bool equal_ignoring_case(std::string_view a, std::string_view b) {
  return std::equal(a.begin(), a.end(), b.begin(), b.end(), [](unsigned char x, unsigned char y) {
    return std::toupper(x) == std::toupper(y);
  });
}

/// Empty if the table has no such value.
inline std::string_view name_of(NameTable table, uint32_t value) {
  for (const NamedValue& entry : table) {
    if (entry.value == value) return entry.name;
  }
  return {};
}

inline std::optional<uint32_t> value_of(NameTable table, std::string_view name) {
  for (const NamedValue& entry : table) {
    if (equal_ignoring_case(entry.name, name)) return entry.value;
  }
  return std::nullopt;
}

}  // namespace ropsim
