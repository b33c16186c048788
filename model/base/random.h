#pragma once

#include <cstdint>
#include <initializer_list>
#include <iterator>

namespace ropsim {

/// SplitMix64. Unlike the standard distributions, it gives the same values with every library, so
/// a seed names the same test everywhere.
class Random {
 public:
  explicit Random(uint64_t seed, uint64_t stream = 0) : state_(seed) {
    state_ = next() + stream;
    state_ = next();
  }

  uint64_t next() {
    uint64_t value = state_ += 0x9E3779B97F4A7C15;
    value = (value ^ value >> 30) * 0xBF58476D1CE4E5B9;
    value = (value ^ value >> 27) * 0x94D049BB133111EB;
    return value ^ value >> 31;
  }

  uint32_t bits() { return next() >> 32; }
  uint32_t below(uint32_t limit) { return uint64_t{bits()} * limit >> 32; }
  /// Both ends are included.
  uint32_t between(uint32_t least, uint32_t most) { return least + below(most - least + 1); }
  bool percent(uint32_t chance) { return below(100) < chance; }

  template <typename Range>
  auto pick_from(const Range& choices) {
    return *std::next(std::begin(choices), below(std::size(choices)));
  }
  template <typename T>
  T pick(std::initializer_list<T> choices) {
    return pick_from(choices);
  }

 private:
  uint64_t state_;
};

}  // namespace ropsim
