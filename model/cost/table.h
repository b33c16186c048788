#pragma once

#include <filesystem>
#include <functional>
#include <map>
#include <string>
#include <string_view>

#include "ropsim/cost/amount.h"

namespace ropsim::cost {

/// The coefficients of area and energy. docs/design/cost.md describes the file.
class Table {
 public:
  /// model/cost/coefficients.toml
  static const Table& built_in();
  /// Both need every coefficient of the built-in table and no other, and throw InputError with the
  /// line and the cause.
  static Table load(const std::filesystem::path& path);
  static Table parse(std::string toml, std::string name);

  /// "built-in", or the path of its file.
  const std::string& name() const { return name_; }
  /// The TOML that it was read from, with its comments.
  const std::string& text() const { return text_; }
  /// 16 hexadecimal digits that change with any value, or with what counts as an estimate. Layout
  /// and comments do not change them.
  std::string digest() const;

  /// Takes a dotted name, such as "cache.way_um2". Throws std::out_of_range if there is none.
  Amount operator[](std::string_view coefficient) const;

 private:
  Table(std::string toml, std::string name, const Table* pattern);

  std::string name_;
  std::string text_;
  std::map<std::string, Amount, std::less<>> coefficients_;
};

}  // namespace ropsim::cost
