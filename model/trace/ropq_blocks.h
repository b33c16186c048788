#pragma once

#include <bit>
#include <cstdint>
#include <cstring>
#include <iosfwd>
#include <memory>
#include <span>
#include <string>
#include <type_traits>
#include <vector>

struct ZSTD_CCtx_s;
struct ZSTD_DCtx_s;

// The container of a .ropq file: after the magic and the version, numbered blocks that are each
// compressed and checksummed alone.
namespace ropsim::ropq {

static_assert(std::endian::native == std::endian::little,
              "values are stored as they lie in memory");

/// Small enough to stay in a processor's second-level cache.
inline constexpr size_t kBlockBytes = size_t{128} << 10;

/// Writes a stream of bytes.
class BlockWriter {
 public:
  explicit BlockWriter(std::ostream& out);

  void bytes(const void* data, size_t count);
  template <typename... Values>
  void operator()(const Values&... values) {
    static_assert((std::is_trivially_copyable_v<Values> && ...));
    (bytes(&values, sizeof values), ...);
  }
  /// Ends the block, so that a file that is cut later keeps what came before.
  void flush();

 private:
  std::ostream& out_;
  std::shared_ptr<ZSTD_CCtx_s> context_;
  uint32_t index_ = 0;
  std::vector<uint8_t> plain_;
  std::vector<char> packed_;
};

/// The file ended before the stream did.
struct Truncated {};

/// Reads it back. Throws Truncated, or InputError with the cause alone.
class BlockReader {
 public:
  explicit BlockReader(std::istream& in);

  void bytes(void* data, size_t count) {
    if (count > size_ - position_) return bytes_across_blocks(static_cast<uint8_t*>(data), count);
    std::memcpy(data, plain_.data() + position_, count);
    position_ += count;
  }
  template <typename... Values>
  void operator()(Values&... values) {
    static_assert((std::is_trivially_copyable_v<Values> && ...));
    (bytes(&values, sizeof values), ...);
  }
  template <typename Value>
  Value get() {
    Value value;
    (*this)(value);
    return value;
  }

  bool at_end();
  /// Where in the file the present block starts.
  uint64_t block_offset() const { return block_offset_; }

 private:
  void bytes_across_blocks(uint8_t* data, size_t count);
  void read_block();
  void read_file(void* data, size_t count);

  std::istream& in_;
  std::shared_ptr<ZSTD_DCtx_s> context_;
  uint32_t index_ = 0;
  uint64_t offset_ = 0;
  uint64_t block_offset_ = 0;
  std::vector<char> packed_;
  std::vector<uint8_t> plain_;
  size_t size_ = 0;
  size_t position_ = 0;
};

}  // namespace ropsim::ropq
