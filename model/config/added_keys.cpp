#include <fmt/format.h>

#include <algorithm>

#include "ropsim/base/error.h"
#include "ropsim/config/added_key_list.h"
#include "ropsim/config/config_keys.h"

namespace ropsim {
namespace {

bool is_section_and_name(std::string_view name) {
  return name.find_first_not_of("abcdefghijklmnopqrstuvwxyz0123456789_.") ==
             std::string_view::npos &&
         std::ranges::count(name, '.') == 1 && name.front() != '.' && name.back() != '.';
}

}  // namespace

std::deque<AddedKeyEntry>& added_key_list() {
  static std::deque<AddedKeyEntry> entries;
  return entries;
}

AddedKey add_config_key(KeyToAdd key) {
  const auto refuse = [&](std::string_view why) {
    throw InputError(fmt::format("cannot add the key '{}': {}", key.name, why));
  };
  if (!is_section_and_name(key.name))
    refuse("it must be SECTION.NAME, in lower-case letters, digits and _");
  const std::string_view section = std::string_view(key.name).substr(0, key.name.find('.'));
  for (const ConfigKey& other : config_keys()) {
    if (other.name == key.name || other.name == section) refuse("the name is taken");
  }
  if (key.max == 0) refuse("its largest value must be at least 1");
  if (added_key_list().size() == Config().added.size())
    refuse(fmt::format("a program can add {}", Config().added.size()));
  added_key_list().push_back({std::move(key)});
  return {added_key_list().size() - 1};
}

void mark_beyond_rtl(AddedKey key) { added_key_list().at(key.index).is_beyond_rtl = true; }

}  // namespace ropsim
