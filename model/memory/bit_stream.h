#pragma once

#include <cstdint>
#include <span>
#include <vector>

namespace ropsim {

/// Packs fields of up to 32 bits into 64-bit words, lowest bit first.
class BitWriter {
 public:
  /// Keeps the low `bits` of `value`.
  void write(uint32_t value, uint32_t bits) {
    const size_t index = size_ / 64;
    if (index + 2 > words_.size()) [[unlikely]]
      words_.resize(2 * index + 2);
    const uint64_t field = value & ((uint64_t{1} << bits) - 1);
    const uint32_t used = size_ % 64;
    size_ += bits;
    // No branch: the widths of a code's fields are hard to foresee.
    words_[index] |= field << used;
    words_[index + 1] = field >> 1 >> (63 - used);
  }

  void clear() {
    if (!words_.empty()) words_[0] = 0;
    size_ = 0;
  }

  /// In bits.
  size_t size() const { return size_; }
  std::span<const uint64_t> words() const { return {words_.data(), (size_ + 63) / 64}; }

 private:
  std::vector<uint64_t> words_;
  size_t size_ = 0;
};

/// Reads what a BitWriter wrote, and zeros beyond it.
class BitReader {
 public:
  explicit BitReader(const BitWriter& written) : words_(written.words()) {}

  uint32_t read(uint32_t bits) {
    const size_t index = position_ / 64;
    const uint32_t used = position_ % 64;
    const uint64_t field = word(index) >> used | word(index + 1) << 1 << (63 - used);
    position_ += bits;
    return static_cast<uint32_t>(field & ((uint64_t{1} << bits) - 1));
  }

  /// In bits.
  size_t position() const { return position_; }

 private:
  uint64_t word(size_t index) const { return index < words_.size() ? words_[index] : 0; }

  std::span<const uint64_t> words_;
  size_t position_ = 0;
};

}  // namespace ropsim
