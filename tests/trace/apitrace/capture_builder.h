#pragma once

#include <cstdint>
#include <map>
#include <string>
#include <type_traits>
#include <vector>

namespace ropsim::test {

/// Unsigned LEB128.
std::string number(uint64_t value);
/// With its length in front.
std::string text(const std::string& characters);
/// The Snappy container around a stream of events.
std::string snappy_file(const std::string& stream, size_t chunk_bytes = 1 << 20);

/// An encoded value. A default one is null.
struct Arg {
  Arg() = default;
  Arg(double value);
  template <typename Integer>
  requires std::is_integral_v<Integer> || std::is_enum_v<Integer> Arg(Integer value)
      : bytes(integer(static_cast<int64_t>(value))) {}

  static Arg raw(std::string bytes);
  static std::string integer(int64_t value);

  std::string bytes{'\0'};
};

using Args = std::vector<Arg>;

Arg list(const Args& items);
inline Arg pointer(const Arg& value) { return list({value}); }
/// A pointer to a structure.
inline Arg members(const Args& items) { return pointer(list(items)); }

template <typename Item>
Arg blob(const std::vector<Item>& items) {
  const auto* first = reinterpret_cast<const char*>(items.data());
  return Arg::raw('\x08' + text({first, first + items.size() * sizeof(Item)}));
}

/// Writes the events of an apitrace capture.
class CaptureBuilder {
 public:
  explicit CaptureBuilder(uint64_t version = 6);

  /// `details` are encoded details besides the arguments. Returns the call's number.
  uint64_t enter(const std::string& name, const Args& arguments, uint64_t thread = 0,
                 const std::string& details = {});
  void leave(uint64_t call, const Arg& result = 0, const std::string& details = {});
  uint64_t call(const std::string& name, const Args& arguments, const Arg& result = 0);

  const std::string& stream() const { return stream_; }
  std::string file() const { return snappy_file(stream_); }

 private:
  uint64_t version_;
  std::string stream_;
  std::map<std::pair<std::string, size_t>, uint64_t> signatures_;
  uint64_t calls_ = 0;
};

}  // namespace ropsim::test
