#include "ropsim/tlm/cache_lines.h"

#include <fmt/format.h>

#include <algorithm>
#include <cstring>

#include "ropsim/base/error.h"

namespace ropsim::sc {
namespace {

constexpr auto kEnablesOfStrobes = [] {
  std::array<std::array<uint8_t, 8>, 256> table{};
  for (size_t strobes = 0; strobes < table.size(); ++strobes) {
    for (size_t byte = 0; byte < 8; ++byte)
      table[strobes][byte] = (strobes >> byte & 1) != 0 ? 0xFF : 0;
  }
  return table;
}();

}  // namespace

CacheLines::CacheLines(const CacheConfig& config)
    : policy_(replacement_policies().make(config.replacement, config)),
      ways_(config.ways),
      way_bits_(std::countr_zero(config.ways)),
      line_bits_(std::countr_zero(config.line_bytes)),
      word_bits_(std::countr_zero(config.line_bytes / kWordBytes)),
      set_bits_(std::countr_zero(config.sets())),
      lines_(config.lines()),
      dirty_(config.lines()),
      data_(size_t{config.kib} * 1024),
      strobes_(data_.size() / kWordBytes) {}

uint32_t CacheLines::find(uint32_t line_address) const {
  uint32_t set = line_address >> line_bits_;
  for (int shift = set_bits_; shift < 32 - line_bits_; shift *= 2) set ^= set >> shift;
  set &= (1U << set_bits_) - 1;
  const uint32_t first = set * ways_;
  // Ways fill in order and are emptied together, so no match lies behind an invalid one.
  for (uint32_t slot = first; slot < first + ways_; ++slot) {
    if (lines_[slot].address == line_address || lines_[slot].address == kInvalid) return slot;
  }
  const uint32_t way = policy_->victim(set);
  if (way >= ways_) {
    throw InputError(fmt::format("a cache's replacement policy chose way {} of {}, counting from 0",
                                 way, ways_));
  }
  return first + way;
}

bool CacheLines::take_dirty(uint32_t slot, uint8_t* bytes, uint8_t* enables) {
  const std::span strobes(&strobes_[size_t{slot} << word_bits_], size_t{1} << word_bits_);
  std::memcpy(bytes, data(slot << line_bits_), size_t{1} << line_bits_);
  uint16_t common = 0xFFFF;
  for (const uint16_t word : strobes) common &= word;
  for (size_t word = 0; common != 0xFFFF && word < strobes.size(); ++word) {
    std::memcpy(enables + kWordBytes * word, kEnablesOfStrobes[strobes[word] & 255].data(), 8);
    std::memcpy(enables + kWordBytes * word + 8, kEnablesOfStrobes[strobes[word] >> 8].data(), 8);
  }
  std::fill(strobes.begin(), strobes.end(), 0);
  return common == 0xFFFF;
}

}  // namespace ropsim::sc
