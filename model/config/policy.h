#pragma once

#include <functional>
#include <initializer_list>
#include <map>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

// Policies: the parts of the model that a configuration chooses by name, and a user can add to.
namespace ropsim {

enum class PolicyKind : uint8_t {
  kReplacement,
  kTileMap,
  kDramScheduler,
  kDepthCodec,
  kColorCodec,
};

/// What a configuration may name: ropsim's own choices, then those that were added.
std::vector<std::string_view> policy_names(PolicyKind kind);

namespace policy_detail {

void add_name(PolicyKind kind, const std::string& name);
[[noreturn]] void refuse_unknown(PolicyKind kind, std::string_view name);

}  // namespace policy_detail

/// The classes of one kind of policy. Each is made from `Args`.
template <typename Policy, typename... Args>
class PolicyRegistry {
 public:
  using Factory = std::function<std::unique_ptr<Policy>(Args...)>;

  /// Passes the arguments on, if the class has a use for them.
  template <typename Class>
  static std::unique_ptr<Policy> construct(Args... args) {
    if constexpr (std::is_constructible_v<Class, Args...>) {
      return std::make_unique<Class>(args...);
    } else {
      return std::make_unique<Class>();
    }
  }

  /// policy.cpp lists the names of the built-in choices too, since a configuration is checked
  /// without the libraries that hold them.
  PolicyRegistry(PolicyKind kind,
                 std::initializer_list<std::pair<const std::string, Factory>> built_in)
      : kind_(kind), factories_(built_in) {}

  /// Call it before loading a configuration that uses the name, and before starting threads.
  /// Throws InputError if the name is taken, or is not of lower-case letters, digits, - and _.
  void add(const std::string& name, Factory factory) {
    policy_detail::add_name(kind_, name);
    factories_.emplace(name, std::move(factory));
  }

  template <typename Class>
  void add(const std::string& name) {
    add(name, construct<Class>);
  }

  /// Throws InputError for an unknown name.
  std::unique_ptr<Policy> make(const std::string& name, Args... args) const {
    const auto factory = factories_.find(name);
    if (factory == factories_.end()) policy_detail::refuse_unknown(kind_, name);
    return factory->second(args...);
  }

 private:
  PolicyKind kind_;
  std::map<std::string, Factory> factories_;
};

}  // namespace ropsim
