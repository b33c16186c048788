#include "ropsim/cost/table.h"

#include <fmt/format.h>
#include <toml++/toml.h>

#include <algorithm>
#include <cmath>
#include <stdexcept>
#include <vector>

#include "ropsim/base/error.h"
#include "ropsim/base/text_file.h"

namespace ropsim::cost {
namespace {

constexpr int64_t kTableVersion = 1;
constexpr double kLargestValue = 1e12;  // So that no product of coefficients overflows.
constexpr std::string_view kForm = R"({ value = 1.5, origin = "assumed" })";

struct Entry {
  std::string name;
  const toml::node* node;
};

/// toml++ recurses on each part of a dotted key, so a line may have only so many.
void check_size(std::string_view line, size_t file_bytes, const std::string& place) {
  constexpr size_t kMaxFileBytes = 1 << 20;
  constexpr ptrdiff_t kMaxDotsInLine = 64;
  const bool is_comment = trim(line).starts_with('#');
  if (file_bytes > kMaxFileBytes || (!is_comment && std::ranges::count(line, '.') > kMaxDotsInLine))
    throw InputError(place + ": this is too long to be a cost table");
}

/// The entries of each section, and whatever stands outside one, in the order of the file.
std::vector<Entry> entries_of(const toml::table& file) {
  std::vector<Entry> entries;
  for (const auto& [section_name, node] : file) {
    const toml::table* section = node.as_table();
    if (section == nullptr || section->contains("value")) {
      if (section_name != "version") entries.push_back({std::string(section_name.str()), &node});
      continue;
    }
    for (const auto& [name, entry] : *section)
      entries.push_back({fmt::format("{}.{}", section_name.str(), name.str()), &entry});
  }
  std::ranges::stable_sort(entries, {},
                           [](const Entry& entry) { return entry.node->source().begin.line; });
  return entries;
}

/// The model divides by these, or takes their logarithm.
bool must_be_positive(std::string_view name) {
  return name.starts_with("node_") || name == "dram.bytes_per_activation";
}

double value_of(const toml::table& fields, std::string_view name) {
  const toml::node* node = fields.get("value");
  if (node == nullptr) throw InputError(fmt::format("has no value; write it as {}", kForm));
  if (!node->is_number()) throw InputError("has a value that is not a number");
  const double value = node->is_integer() ? static_cast<double>(node->as_integer()->get())
                                          : node->as_floating_point()->get();
  if (!std::isfinite(value)) throw InputError(fmt::format("must be finite, not {}", value));
  if (value < 0) throw InputError(fmt::format("cannot be negative, but is {}", value));
  if (value == 0 && must_be_positive(name)) throw InputError("must be more than 0");
  if (value > kLargestValue)
    throw InputError(fmt::format("can be at most {:g}, not {:g}", kLargestValue, value));
  return value == 0 ? 0 : value;  // Not -0.
}

bool is_synthesized(const toml::table& fields) {
  const std::string origin = lower_case(fields["origin"].value_or(std::string_view()));
  const std::vector<std::string_view> words = split(origin, ":");
  const std::string_view kind = words.empty() ? "" : words.front();
  if (kind != "synthesis" && kind != "assumed" && (kind != "published" || words.size() < 2))
    throw InputError(R"(needs an origin of "synthesis", "assumed" or "published: SOURCE")");
  return kind == "synthesis";
}

/// Its errors are the rest of a sentence that starts with the coefficient's name.
Amount amount_of(const Entry& entry) {
  const toml::table* fields = entry.node->as_table();
  if (fields == nullptr) throw InputError(fmt::format("must be written as {}", kForm));
  for (const auto& [field, node] : *fields) {
    if (field != "value" && field != "origin")
      throw InputError(fmt::format("takes a value and an origin, but no '{}'", field.str()));
  }
  const double value = value_of(*fields, entry.name);
  return {value, is_synthesized(*fields) ? 0 : value};
}

toml::table parse_file(const std::string& text, const std::string& name) {
  toml::table file;
  try {
    file = toml::parse(text);
  } catch (const toml::parse_error& error) {
    throw InputError(fmt::format("{}:{}:{}: not valid TOML: {}", name, error.source().begin.line,
                                 error.source().begin.column, error.description()));
  }
  const toml::node* version = file.get("version");
  if (version != nullptr && version->value_exact<int64_t>() != kTableVersion) {
    throw InputError(fmt::format("{}:{}: this ropsim reads only version {} of the cost table", name,
                                 version->source().begin.line, kTableVersion));
  }
  return file;
}

[[noreturn]] void refuse_missing(const toml::table& file, const std::string& file_name,
                                 const std::vector<std::string_view>& missing) {
  const std::string_view first = missing.front();
  const toml::node* section = file.get(first.substr(0, first.find('.')));
  throw InputError(fmt::format(
      "{}{}: {}{} missing; a cost table needs every coefficient, so start from a copy of the "
      "built-in one",
      file_name, section != nullptr ? fmt::format(":{}", section->source().begin.line) : "", first,
      missing.size() == 1 ? " is" : fmt::format(" and {} more are", missing.size() - 1)));
}

}  // namespace

Table::Table(std::string toml, std::string name, const Table* pattern)
    : name_(std::move(name)), text_(std::move(toml)) {
  std::vector<std::string_view> names;
  if (pattern != nullptr) {
    for (const auto& [known, amount] : pattern->coefficients_) names.push_back(known);
  }
  const toml::table file = parse_file(text_, name_);
  for (const Entry& entry : entries_of(file)) {
    try {
      if (pattern != nullptr && !pattern->coefficients_.contains(entry.name)) {
        throw InputError(fmt::format("is not a coefficient of the cost table; the nearest is {}",
                                     nearest_word(entry.name, names)));
      }
      coefficients_[entry.name] = amount_of(entry);
    } catch (const InputError& error) {
      throw InputError(fmt::format("{}:{}: {} {}", name_, entry.node->source().begin.line,
                                   entry.name, error.what()));
    }
  }
  std::erase_if(names, [this](std::string_view known) { return coefficients_.contains(known); });
  if (!names.empty()) refuse_missing(file, name_, names);
}

const Table& Table::built_in() {
  static const Table kBuiltIn(
#include "coefficients.inc"
      , "built-in", nullptr);
  return kBuiltIn;
}

Table Table::parse(std::string toml, std::string name) {
  return {std::move(toml), std::move(name), &built_in()};
}

Table Table::load(const std::filesystem::path& path) {
  std::ifstream in = open_for_reading(path);
  LineReader lines(in, path.string());
  std::string text;
  for (std::string line; lines.next(line);) {
    text += line + '\n';
    check_size(line, text.size(), lines.place());
  }
  if (text.empty()) throw InputError(path.string() + ": the file is empty");
  return parse(std::move(text), path.string());
}

std::string Table::digest() const {
  uint64_t hash = 0xCBF29CE484222325;  // FNV-1a, which is the same on every machine.
  for (const auto& [name, amount] : coefficients_) {
    for (const char c : fmt::format("{} {:.17g} {}\n", name, amount.value, amount.is_estimate()))
      hash = (hash ^ static_cast<uint8_t>(c)) * 0x100000001B3;
  }
  return fmt::format("{:016x}", hash);
}

Amount Table::operator[](std::string_view coefficient) const {
  const auto found = coefficients_.find(coefficient);
  if (found == coefficients_.end())
    throw std::out_of_range(fmt::format("the cost table has no coefficient {}", coefficient));
  return found->second;
}

}  // namespace ropsim::cost
