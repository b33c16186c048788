#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "ropsim/config/config.h"
#include "ropsim/tlm/beat_window.h"
#include "ropsim/tlm/replacement.h"

namespace ropsim::sc {

/// The tags and data of a set-associative write-back cache. It knows nothing of time.
class CacheLines {
 public:
  struct Line {
    uint32_t address = kInvalid;
    bool complete = false;  ///< It was filled. If not, only its dirty bytes are good.
    Seq last_use = 0;
  };
  static constexpr uint32_t kInvalid = 1;

  explicit CacheLines(const CacheConfig& config);

  /// The slot that holds the line at `line_address`, or else the one to replace.
  uint32_t find(uint32_t line_address) const;
  /// Tells the replacement policy of a lookup.
  void use(uint32_t slot, bool missed) {
    if (std::exchange(last_used_, slot) != slot || missed)
      policy_->used(slot >> way_bits_, slot & (ways_ - 1), missed);
  }

  size_t size() const { return lines_.size(); }
  Line& operator[](uint32_t slot) { return lines_[slot]; }

  /// Offsets count through all slots' bytes.
  uint8_t* data(uint32_t offset) { return data_.data() + offset; }
  void mark_written(uint32_t word, uint16_t strobes) {
    strobes_[word] |= strobes;
    dirty_[word >> word_bits_] |= strobes;
  }

  /// A slot's tag runs ahead of its data, so whether it is dirty is kept with the data.
  bool is_dirty(uint32_t slot) const { return dirty_[slot] != 0; }
  bool take_dirty_flag(uint32_t slot) { return std::exchange(dirty_[slot], 0) != 0; }

  /// Copies a slot out for a write-back, with 0xFF in `enables` for each dirty byte, and makes it
  /// clean. Returns true, and leaves `enables` alone, if every byte was dirty.
  bool take_dirty(uint32_t slot, uint8_t* bytes, uint8_t* enables);

 private:
  std::unique_ptr<ReplacementPolicy> policy_;
  uint32_t last_used_ = 0;
  uint32_t ways_;
  int way_bits_;
  int line_bits_;
  int word_bits_;
  int set_bits_;
  std::vector<Line> lines_;
  std::vector<uint16_t> dirty_;  // For each slot.
  std::vector<uint8_t> data_;
  std::vector<uint16_t> strobes_;  // For each word.
};

}  // namespace ropsim::sc
