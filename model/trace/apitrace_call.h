#pragma once

#include <cstdint>
#include <map>
#include <span>
#include <string>
#include <vector>

namespace ropsim::apitrace {

/// An argument or a result. The accessors throw InputError if it is of another kind; null counts as
/// zero, and as empty.
struct Value {
  enum class Kind : uint8_t {
    kNull,
    kInteger,  ///< Also a boolean, an enumerator, a bit mask or an address.
    kReal,
    kBytes,  ///< A blob or a string.
    kList,   ///< An array, a structure's members, or what a pointer points at.
  };

  Kind kind = Kind::kNull;
  uint64_t bits = 0;  ///< In two's complement, or of a double.
  std::string data;
  std::vector<Value> items;

  bool is_null() const { return kind == Kind::kNull; }
  uint64_t u64() const;
  uint32_t u32() const { return static_cast<uint32_t>(u64()); }
  int32_t i32() const { return static_cast<int32_t>(u64()); }
  /// Takes an integer too.
  float real() const;
  std::span<const uint8_t> bytes() const;
  std::span<const Value> list() const;
  /// Null if the list is shorter. Item 0 of a pointer is what it points at.
  const Value& operator[](size_t index) const;
};

struct Function {
  std::string name;  ///< Such as "IDirect3DDevice9::Clear", cut down to printable characters.
  size_t argument_count = 0;
  size_t index = 0;  ///< Counts a capture's functions from 0.
};

struct Call {
  uint64_t number = 0;
  uint64_t next_number = 0;  ///< Of the first call to begin after this one returned.
  uint64_t thread = 0;
  const Function* function = nullptr;  ///< Lives as long as the reader.
  std::vector<Value> arguments;
  std::map<size_t, Value> inputs_replaced;  ///< By the outputs among the arguments.
  Value result;
  bool returned = false;  ///< If not, the outputs and the result are missing.

  /// Null if there is no such argument. A method's first is `this`.
  const Value& operator[](size_t index) const;
  /// The argument as the call began. Null if it is only an output.
  const Value& on_entry(size_t index) const {
    const auto found = inputs_replaced.find(index);
    return found != inputs_replaced.end() ? found->second : (*this)[index];
  }
};

}  // namespace ropsim::apitrace
