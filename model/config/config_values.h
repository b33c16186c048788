#pragma once

#include <array>
#include <string>
#include <string_view>
#include <variant>

#include "ropsim/config/config_keys.h"
#include "ropsim/config/policy.h"

// The types of configuration value. Each parse() throws InputError with the nearest valid choice.
namespace ropsim::config_values {

/// Those of the cost table, and two that lie between them.
inline constexpr std::array<uint32_t, 10> kNodesNm = {180, 150, 130, 110, 90, 65, 45, 32, 16, 7};

struct Integer {
  static constexpr ValueKind kKind = ValueKind::kNumber;
  uint32_t* value;
  uint32_t min;
  uint32_t max;
  bool power_of_two = false;
  bool or_zero = false;

  std::string range() const;
  std::string text() const;
  void parse(std::string_view text) const;
};

/// A process node, in nm.
struct Node {
  static constexpr ValueKind kKind = ValueKind::kNumber;
  uint32_t* value;

  static std::string range();
  std::string text() const { return std::to_string(*value); }
  void parse(std::string_view text) const;
};

struct Real {
  static constexpr ValueKind kKind = ValueKind::kNumber;
  double* value;
  double min;
  double max;
  bool or_zero = false;

  std::string range() const;
  std::string text() const;
  void parse(std::string_view text) const;
};

/// A bool, or one bit of a caps register.
struct Boolean {
  static constexpr ValueKind kKind = ValueKind::kBoolean;
  bool* flag = nullptr;
  uint32_t* bits = nullptr;
  uint32_t bit = 0;

  static std::string range() { return "true or false"; }
  std::string text() const;
  void parse(std::string_view text) const;
};

struct Hazard {
  static constexpr ValueKind kKind = ValueKind::kChoice;
  HazardRule* value;

  static std::string range() { return "pixel or word"; }
  std::string text() const { return *value == HazardRule::kPixel ? "pixel" : "word"; }
  void parse(std::string_view text) const;
};

struct PolicyName {
  static constexpr ValueKind kKind = ValueKind::kChoice;
  std::string* value;
  PolicyKind kind;

  std::string range() const;
  std::string text() const { return *value; }
  void parse(std::string_view text) const;
};

/// A caps register whose bit i stands for names[i].
struct List {
  static constexpr ValueKind kKind = ValueKind::kList;
  uint32_t* bits;
  NameTable names;
  std::string_view last_name = {};  ///< Of one more bit.

  std::vector<std::string_view> bit_names() const;
  std::string range() const;
  std::string text() const;
  void parse(std::string_view text) const;
};

using Value = std::variant<Integer, Real, Boolean, Hazard, List, PolicyName, Node>;

}  // namespace ropsim::config_values
