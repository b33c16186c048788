#include "ropsim/trace/apitrace_decoder.h"

#include <fmt/format.h>

#include <algorithm>
#include <bit>
#include <cstring>

#include "ropsim/base/error.h"

namespace ropsim::apitrace {
namespace {

enum Tag : uint8_t {
  kNull,
  kFalse,
  kTrue,
  kNegated,
  kUnsigned,
  kFloat,
  kDouble,
  kString,
  kBlob,
  kEnumerator,
  kBitMask,
  kArray,
  kStructure,
  kAddress,
  kTwoForms,
  kWideString,
};

constexpr uint64_t kNameBytes = 100;

void reset(Value& value, Value::Kind kind, uint64_t bits) {
  value.kind = kind;
  value.bits = bits;
  value.data.clear();
  if (!value.items.empty()) value.items.clear();
}

[[noreturn, gnu::noinline]] void refuse_excess(uint64_t value, uint64_t limit,
                                               std::string_view what) {
  throw InputError(fmt::format("{} is {}, above the limit of {}", what, value, limit));
}

uint64_t limited(uint64_t value, uint64_t limit, std::string_view what) {
  if (value > limit) refuse_excess(value, limit, what);
  return value;
}

}  // namespace

Decoder::Decoder(std::istream& file) : container_(open_container(file)) {
  version_ = count(kNewestVersion, "the format version");
  if (version_ < 6) return;
  number();  // The semantic version.
  while (skip_string() != 0) skip_string();
}

bool Decoder::at_end() {
  if (unread_.empty()) {
    piece_start_ = container_->position();
    unread_ = container_->next();
    piece_bytes_ = unread_.size();
  }
  return unread_.empty();
}

uint64_t Decoder::progress() const {
  const uint64_t end = container_->position();
  return unread_.empty() ? end : end - (end - piece_start_) * unread_.size() / piece_bytes_;
}

uint64_t Decoder::rest_of_number(uint8_t first) {
  uint64_t value = first & 0x7FU;
  for (int shift = 7; shift < 64; shift += 7) {
    const uint8_t part = byte();
    value |= uint64_t{part & 0x7FU} << shift;
    if (part < 0x80) return value;
  }
  throw InputError("a number is longer than 64 bits");
}

const Function& Decoder::function() {
  const auto [entry, is_new] = functions_.find_or_add(number());
  Function& function = *entry;
  if (!is_new) return function;
  function.index = limited(functions_.size(), kMaxSignatures, "the number of functions") - 1;
  string(function.name, kNameBytes);
  std::replace_if(
      function.name.begin(), function.name.end(), [](char c) { return c < ' ' || c > '~'; }, '?');
  function.argument_count = count(kMaxArguments, "the number of arguments");
  for (size_t i = 0; i < function.argument_count; ++i) skip_string();
  return function;
}

Value Decoder::value(uint64_t depth) {
  Value value;
  read_value(value, depth);
  return value;
}

void Decoder::read_value(Value& into, uint64_t depth) {
  const auto integer = [&](uint64_t bits) { reset(into, Value::Kind::kInteger, bits); };
  const auto real = [&](double value) {
    reset(into, Value::Kind::kReal, std::bit_cast<uint64_t>(value));
  };
  limited(depth, kMaxNesting, "the nesting of values");
  switch (const uint8_t tag = byte()) {
    case kNull:
      return reset(into, Value::Kind::kNull, 0);
    case kFalse:
    case kTrue:
      return integer(tag == kTrue ? 1 : 0);
    case kNegated:
      return integer(0 - number());
    case kUnsigned:
    case kAddress:
      return integer(number());
    case kFloat:
      return real(std::bit_cast<float>(static_cast<uint32_t>(little_endian(4))));
    case kDouble:
      return real(std::bit_cast<double>(little_endian(8)));
    case kString:
    case kBlob:
      return read_blob(into);
    case kEnumerator:
      return integer(enumerator());
    case kBitMask:
      return integer(bit_mask());
    case kArray:
      return read_list(into, count(kMaxItems, "the length of an array"), depth);
    case kStructure:
      return read_list(into, member_count(), depth);
    case kTwoForms:
      hold(2 * sizeof(Value));
      read_value(into, depth + 1);  // The one for people.
      return read_value(into, depth + 1);
    case kWideString: {
      reset(into, Value::Kind::kList, 0);
      const uint64_t length = count(kMaxItems, "the length of a wide string");
      hold(length * sizeof(Value));
      while (into.items.size() < length)
        reset(into.items.emplace_back(), Value::Kind::kInteger, number());
      return;
    }
    default:
      throw InputError(fmt::format("a value has the unknown tag {}", tag));
  }
}

void Decoder::skip_backtrace() {
  for (uint64_t left = count(kMaxItems, "the length of a backtrace"); left != 0; --left) {
    signature(frames_, [this] {
      skip_frame();
      return 0;
    });
  }
}

uint64_t Decoder::count(uint64_t limit, std::string_view what) {
  return limited(number(), limit, what);
}

void Decoder::hold(uint64_t bytes) {
  held_bytes_ = limited(held_bytes_ + bytes, kMaxHeldBytes, "the size of the calls in progress");
}

uint64_t Decoder::string_length() { return count(kMaxBlobBytes, "the size of a blob or string"); }

uint64_t Decoder::string(std::string& into, uint64_t keep) {
  const uint64_t length = string_length();
  string_bytes(into, length, keep);
  return length;
}

void Decoder::string_bytes(std::string& into, uint64_t length, uint64_t keep) {
  // A corrupt length must not allocate much more than the file really holds.
  constexpr uint64_t kTrustedBytes = uint64_t{4} << 20;
  into.reserve(std::min({length, keep, kTrustedBytes}));
  for (uint64_t left = length; left != 0;) {
    if (at_end()) throw EndOfData();
    const size_t part = std::min<uint64_t>(left, unread_.size());
    into.append(reinterpret_cast<const char*>(unread_.data()),
                std::min<uint64_t>(part, keep - into.size()));
    unread_ = unread_.subspan(part);
    left -= part;
  }
}

uint64_t Decoder::skip_string() {
  std::string nothing;
  return string(nothing, 0);
}

uint64_t Decoder::little_endian(int bytes) {
  uint64_t bits = 0;
  if (std::endian::native == std::endian::little && unread_.size() >= sizeof bits) {
    std::memcpy(&bits, unread_.data(), sizeof bits);
    unread_ = unread_.subspan(bytes);
    return bits & ~uint64_t{0} >> (64 - 8 * bytes);
  }
  for (int i = 0; i < bytes; ++i) bits |= uint64_t{byte()} << 8 * i;
  return bits;
}

uint64_t Decoder::tagged_integer() {
  const uint8_t tag = byte();
  if (tag != kNegated && tag != kUnsigned) throw InputError("an enumerator is not an integer");
  return tag == kNegated ? 0 - number() : number();
}

template <typename ReadBody>
uint64_t Decoder::signature(Signatures& known, ReadBody read_body) {
  const auto [entry, is_new] = known.find_or_add(number());
  if (is_new) {
    limited(known.size(), kMaxSignatures, "the number of signatures");
    *entry = read_body();
  }
  return *entry;
}

uint64_t Decoder::enumerator() {
  const bool names_one_value = version_ < 3;
  const uint64_t last = signature(enumerations_, [&] {
    uint64_t value = 0;
    uint64_t left = names_one_value ? 1 : count(kMaxItems, "the size of an enumeration");
    for (; left != 0; --left) {
      skip_string();
      value = tagged_integer();
    }
    return value;
  });
  return names_one_value ? last : tagged_integer();
}

uint64_t Decoder::bit_mask() {
  signature(masks_, [this] {
    for (uint64_t left = count(kMaxItems, "the size of a bit mask"); left != 0; --left) {
      skip_string();
      number();
    }
    return 0;
  });
  return number();
}

uint64_t Decoder::member_count() {
  return signature(structures_, [this] {
    skip_string();
    const uint64_t members = count(kMaxItems, "the size of a structure");
    for (uint64_t i = 0; i < members; ++i) skip_string();
    return members;
  });
}

void Decoder::skip_frame() {
  constexpr uint8_t kLastStringField = 3;
  constexpr uint8_t kLastField = 5;
  for (uint8_t field = byte(); field != 0; field = byte()) {
    if (field > kLastField) throw InputError(fmt::format("a backtrace has the field {}", field));
    field <= kLastStringField ? skip_string() : number();
  }
}

void Decoder::read_blob(Value& into) {
  reset(into, Value::Kind::kBytes, 0);
  const uint64_t length = string_length();
  hold(length);
  string_bytes(into.data, length, length);
}

void Decoder::read_list(Value& into, uint64_t size, uint64_t depth) {
  constexpr uint64_t kTrustedItems = 64;
  hold(size * sizeof(Value));
  into.kind = Value::Kind::kList;
  into.bits = 0;
  into.data.clear();
  into.items.resize(std::min(size, kTrustedItems));
  for (Value& item : into.items) read_value(item, depth + 1);
  while (into.items.size() < size) read_value(into.items.emplace_back(), depth + 1);
}

}  // namespace ropsim::apitrace
