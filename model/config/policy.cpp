#include "ropsim/config/policy.h"

#include <fmt/format.h>

#include <algorithm>
#include <deque>

#include "ropsim/base/error.h"
#include "ropsim/base/text_file.h"

namespace ropsim {
namespace {

struct Choices {
  std::string_view what;
  std::deque<std::string> names;  // A deque, so that views of them outlive an addition.
};

Choices& choices_of(PolicyKind kind) {
  static std::map<PolicyKind, Choices> choices = {
      {PolicyKind::kReplacement, {"replacement policy", {"lru", "fifo"}}},
      {PolicyKind::kTileMap, {"tile map", {"staggered", "columns"}}},
      {PolicyKind::kDramScheduler, {"DRAM scheduler", {"in-order", "open-row-first"}}},
      {PolicyKind::kDepthCodec, {"depth codec", {"none", "plane", "offset"}}},
      {PolicyKind::kColorCodec, {"colour codec", {"none", "equal-samples", "fragments"}}},
  };
  return choices.at(kind);
}

}  // namespace

std::vector<std::string_view> policy_names(PolicyKind kind) {
  const std::deque<std::string>& names = choices_of(kind).names;
  return {names.begin(), names.end()};
}

void policy_detail::add_name(PolicyKind kind, const std::string& name) {
  Choices& choices = choices_of(kind);
  if (name.empty() ||
      name.find_first_not_of("abcdefghijklmnopqrstuvwxyz0123456789-_") != std::string::npos) {
    throw InputError(
        fmt::format("the name of a {} takes lower-case letters, digits, - and _, not '{}'",
                    choices.what, name));
  }
  if (std::ranges::find(choices.names, name) != choices.names.end())
    throw InputError(fmt::format("there is already a {} named '{}'", choices.what, name));
  choices.names.push_back(name);
}

void policy_detail::refuse_unknown(PolicyKind kind, std::string_view name) {
  throw InputError(fmt::format("there is no {} named '{}'; the choices are {}",
                               choices_of(kind).what, name, list_choices(policy_names(kind))));
}

}  // namespace ropsim
