#pragma once

#include <span>
#include <string_view>

namespace ropsim::cost {

/// A figure, and how much of it rests on something other than synthesis of the RTL.
struct Amount {
  double value = 0;
  double estimated = 0;

  bool is_estimate() const { return estimated != 0; }

  Amount& operator+=(const Amount& other) { return *this = *this + other; }
  friend Amount operator+(const Amount& a, const Amount& b) {
    return {a.value + b.value, a.estimated + b.estimated};
  }
  friend Amount operator*(const Amount& a, double count) {
    return {a.value * count, a.estimated * count};
  }
  /// Only what is synthesized in both factors is so in the product.
  friend Amount operator*(const Amount& a, const Amount& b) {
    return {a.value * b.value, a.estimated * b.value + (a.value - a.estimated) * b.estimated};
  }
};

/// The area or energy of one part of a unit, in all pipes together.
struct Part : Amount {
  std::string_view name;  ///< In lower case with underscores, to serve as a key.
  std::string_view description;
};

inline Amount sum_of(std::span<const Part> parts) {
  Amount sum;
  for (const Part& part : parts) sum += part;
  return sum;
}

}  // namespace ropsim::cost
