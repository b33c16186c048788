#pragma once

#include <istream>
#include <memory>
#include <string>
#include <string_view>
#include <unordered_map>
#include <utility>
#include <vector>

#include "ropsim/trace/apitrace_call.h"
#include "ropsim/trace/apitrace_container.h"

namespace ropsim::apitrace {

inline constexpr uint64_t kNewestVersion = 6;

// Past these limits a capture is refused.
inline constexpr uint64_t kMaxBlobBytes = uint64_t{256} << 20;
inline constexpr uint64_t kMaxNesting = 32;
/// Of an array, a structure, an enumeration or a backtrace.
inline constexpr uint64_t kMaxItems = 1 << 20;
/// Of each kind, backtrace frames included.
inline constexpr uint64_t kMaxSignatures = 1 << 18;
inline constexpr uint64_t kMaxArguments = 64;
/// What the values of all calls in progress may take in memory.
inline constexpr uint64_t kMaxHeldBytes = uint64_t{384} << 20;

/// Thrown where the data ends before an item does.
struct EndOfData {};

/// Decodes the items that events are made of. Its InputErrors hold the cause alone.
class Decoder {
 public:
  /// Reads the header.
  explicit Decoder(std::istream& file);

  uint64_t version() const { return version_; }
  const Container& container() const { return *container_; }
  /// Roughly the bytes of the file that have been decoded. The container reads well ahead.
  uint64_t progress() const;

  bool at_end();
  uint8_t byte() {
    if (unread_.empty() && at_end()) [[unlikely]]
      throw EndOfData();
    const uint8_t first = unread_.front();
    unread_ = unread_.subspan(1);
    return first;
  }
  uint64_t number() {
    const uint8_t first = byte();
    return first < 0x80 ? first : rest_of_number(first);
  }
  const Function& function();
  Value value(uint64_t depth = 0);
  /// The same, reusing the memory of what `into` held.
  void read_value(Value& into, uint64_t depth = 0);
  void skip_backtrace();

  /// The memory taken by the values that have been decoded and not yet let go.
  uint64_t held_bytes() const { return held_bytes_; }
  void let_go(uint64_t bytes) { held_bytes_ -= bytes; }

 private:
  /// Ids count up from 0, so an array finds nearly all of them.
  template <typename Entry>
  struct Table {
    /// The entry, and whether it is new.
    std::pair<Entry*, bool> find_or_add(uint64_t id) {
      if (id < first.size() && first[id] != nullptr) return {first[id], false};
      const auto [place, is_new] = all.try_emplace(id);
      if (id < first.size()) first[id] = &place->second;
      return {&place->second, is_new};
    }
    size_t size() const { return all.size(); }

    std::unordered_map<uint64_t, Entry> all;
    std::vector<Entry*> first = std::vector<Entry*>(4096);
  };
  /// The one number that matters of each signature.
  using Signatures = Table<uint64_t>;

  uint64_t rest_of_number(uint8_t first);
  uint64_t count(uint64_t limit, std::string_view what);
  void hold(uint64_t bytes);
  /// Returns the string's length, and keeps its first `keep` bytes.
  uint64_t string(std::string& into, uint64_t keep);
  uint64_t string_length();
  void string_bytes(std::string& into, uint64_t length, uint64_t keep);
  uint64_t skip_string();
  uint64_t little_endian(int bytes);
  uint64_t tagged_integer();
  template <typename ReadBody>
  uint64_t signature(Signatures& known, ReadBody read_body);
  uint64_t enumerator();
  uint64_t bit_mask();
  uint64_t member_count();
  void skip_frame();
  void read_blob(Value& into);
  void read_list(Value& into, uint64_t size, uint64_t depth);

  std::unique_ptr<Container> container_;
  std::span<const uint8_t> unread_;
  uint64_t piece_start_ = 0;  // In the file, of the piece that unread_ ends.
  uint64_t piece_bytes_ = 0;
  uint64_t version_ = 0;
  uint64_t held_bytes_ = 0;
  Table<Function> functions_;
  Signatures enumerations_, masks_, structures_, frames_;
};

}  // namespace ropsim::apitrace
