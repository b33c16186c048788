#include "ropsim/config/config_values.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <bit>
#include <cmath>

#include "ropsim/base/error.h"
#include "ropsim/base/text_file.h"

namespace ropsim::config_values {
namespace {

[[noreturn]] void refuse(std::string_view text, const std::string& range,
                         std::string_view nearest = {}) {
  throw InputError(fmt::format("takes {}, not '{}'{}{}", range, text,
                               nearest.empty() ? "" : "; the nearest valid choice is ", nearest));
}

double parse_number(std::string_view text, const std::string& range) {
  if (const auto integer = parse_integer(text)) return static_cast<double>(*integer);
  const std::optional<double> real = parse_real(text);
  if (!real || std::isnan(*real)) refuse(text, range);
  return *real;
}

}  // namespace

std::string Integer::range() const {
  return fmt::format("{}{} from {} to {}", or_zero ? "0, or " : "",
                     power_of_two ? "a power of two" : "a whole number", min, max);
}

std::string Integer::text() const { return std::to_string(*value); }

void Integer::parse(std::string_view text) const {
  const double wanted = parse_number(text, range());
  auto nearest = static_cast<uint32_t>(std::round(std::clamp<double>(wanted, min, max)));
  if (power_of_two) {
    const uint32_t below = std::bit_floor(nearest);
    nearest = nearest - below < below / 2.0 ? below : 2 * below;
  }
  if (or_zero && wanted == 0) nearest = 0;
  if (nearest != wanted) refuse(text, range(), std::to_string(nearest));
  *value = nearest;
}

std::string Node::range() {
  return fmt::format("{} or {}", fmt::join(kNodesNm.begin(), kNodesNm.end() - 1, ", "),
                     kNodesNm.back());
}

void Node::parse(std::string_view text) const {
  const double wanted = parse_number(text, range());
  const double within = std::clamp<double>(wanted, kNodesNm.back(), kNodesNm.front());
  const uint32_t nearest =
      std::ranges::min(kNodesNm, {}, [&](uint32_t node) { return std::abs(node - within); });
  if (nearest != wanted) refuse(text, range(), std::to_string(nearest));
  *value = nearest;
}

std::string Real::range() const {
  return fmt::format("{}a number from {} to {}", or_zero ? "0, or " : "", min, max);
}

std::string Real::text() const { return fmt::format("{}", *value); }

void Real::parse(std::string_view text) const {
  const double wanted = parse_number(text, range());
  const double nearest = or_zero && wanted == 0 ? 0 : std::clamp(wanted, min, max);
  if (nearest != wanted) refuse(text, range(), fmt::format("{}", nearest));
  *value = wanted;
}

std::string Boolean::text() const {
  return (flag != nullptr ? *flag : (*bits & bit) != 0) ? "true" : "false";
}

void Boolean::parse(std::string_view text) const {
  const std::optional<bool> on = parse_boolean(text);
  if (!on) refuse(text, range(), nearest_word(text, {"true", "false"}));
  if (flag != nullptr) {
    *flag = *on;
  } else {
    *bits = *on ? *bits | bit : *bits & ~bit;
  }
}

void Hazard::parse(std::string_view text) const {
  const std::string_view nearest = nearest_word(text, {"pixel", "word"});
  if (!equal_ignoring_case(text, nearest)) refuse(text, range(), nearest);
  *value = nearest == "pixel" ? HazardRule::kPixel : HazardRule::kWord;
}

std::string PolicyName::range() const { return list_choices(policy_names(kind)); }

void PolicyName::parse(std::string_view text) const {
  const std::string_view nearest = nearest_word(text, policy_names(kind));
  if (!equal_ignoring_case(text, nearest)) refuse(text, range(), nearest);
  *value = nearest;
}

std::vector<std::string_view> List::bit_names() const {
  std::vector<std::string_view> all;
  for (const NamedValue& entry : names) all.push_back(entry.name);
  if (!last_name.empty()) all.push_back(last_name);
  return all;
}

std::string List::range() const {
  return "all, none, or a list of " + lower_case(list_choices(bit_names()));
}

std::string List::text() const {
  const std::vector<std::string_view> all = bit_names();
  if (*bits == (1U << all.size()) - 1) return "all";
  std::string text;
  for (size_t i = 0; i < all.size(); ++i) {
    if ((*bits >> i & 1) != 0) text += (text.empty() ? "" : ",") + lower_case(all[i]);
  }
  return text.empty() ? "none" : text;
}

void List::parse(std::string_view text) const {
  std::vector<std::string_view> words = bit_names();
  const size_t count = words.size();
  words.insert(words.end(), {"all", "none"});
  const std::vector<std::string_view> items = split(text, ",+| ");
  if (items.empty()) refuse(text, range());
  uint32_t parsed = 0;
  for (const std::string_view item : items) {
    const std::string_view name = without_d3d_prefix(item);
    const std::string_view nearest = nearest_word(name, words);
    if (!equal_ignoring_case(name, nearest)) refuse(item, range(), lower_case(nearest));
    const size_t index = std::find(words.begin(), words.end(), nearest) - words.begin();
    if (index < count) parsed |= 1U << index;
    if (nearest == "all") parsed = (1U << count) - 1;
  }
  *bits = parsed;
}

}  // namespace ropsim::config_values
