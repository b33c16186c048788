#include "ropsim/trace/apitrace_call.h"

#include <fmt/format.h>

#include <bit>

#include "ropsim/base/error.h"

namespace ropsim::apitrace {
namespace {

[[noreturn, gnu::noinline]] void refuse_kind(const Value& value, Value::Kind kind) {
  constexpr const char* kNames[] = {"null", "an integer", "a real number", "a blob", "a list"};
  throw InputError(fmt::format("an argument holds {} where {} belongs",
                               kNames[static_cast<size_t>(value.kind)],
                               kNames[static_cast<size_t>(kind)]));
}

void require(const Value& value, Value::Kind kind) {
  if (value.kind != kind && !value.is_null()) refuse_kind(value, kind);
}

const Value kNullValue;

const Value& item_or_null(std::span<const Value> values, size_t index) {
  return index < values.size() ? values[index] : kNullValue;
}

}  // namespace

uint64_t Value::u64() const {
  require(*this, Kind::kInteger);
  return bits;
}

float Value::real() const {
  if (kind == Kind::kInteger) return static_cast<float>(static_cast<int64_t>(bits));
  require(*this, Kind::kReal);
  return static_cast<float>(std::bit_cast<double>(bits));
}

std::span<const uint8_t> Value::bytes() const {
  require(*this, Kind::kBytes);
  return {reinterpret_cast<const uint8_t*>(data.data()), data.size()};
}

std::span<const Value> Value::list() const {
  require(*this, Kind::kList);
  return items;
}

const Value& Value::operator[](size_t index) const { return item_or_null(list(), index); }

const Value& Call::operator[](size_t index) const { return item_or_null(arguments, index); }

}  // namespace ropsim::apitrace
