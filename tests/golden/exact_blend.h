#pragma once

#include <gmpxx.h>

#include <algorithm>
#include <array>
#include <cctype>
#include <cmath>
#include <map>
#include <string>

// docs/design/arithmetic.md in exact fractions. It shares no code or table with the model: even the
// layout of a format is read from its name.
namespace exact {

using Number = mpq_class;
/// By the letters R, G, B and A.
using Pixel = std::map<char, Number>;

inline Number fraction(long numerator, long denominator) { return Number(numerator) / denominator; }

inline long floor_of(const Number& value) {
  return mpz_class(value.get_num() / value.get_den()).get_si();
}

inline long nearest(const Number& value) { return floor_of(value + fraction(1, 2)); }

struct Field {
  int shift;
  int bits;

  long max() const { return (1L << bits) - 1; }
};

/// A name lists its channels from the top bit down. L8 stores red.
inline std::map<char, Field> layout_of(const std::string& name) {
  std::map<char, Field> fields;
  for (size_t i = 0; i + 1 < name.size(); ++i) {
    if (std::isalpha(name[i]) == 0) continue;
    const int bits = std::stoi(name.substr(i + 1));
    for (auto& [letter, field] : fields) field.shift += bits;
    fields[name[i] == 'L' ? 'R' : name[i]] = {0, bits};
  }
  return fields;
}

/// For finite halves, and 65536 for the code of infinity.
inline Number from_half(unsigned code) {
  const int exponent = static_cast<int>(code >> 10 & 31);
  const double size =
      std::ldexp((code & 1023) + (exponent != 0 ? 1024 : 0), std::max(exponent, 1) - 25);
  return (code & 0x8000) != 0 ? -size : size;
}

inline unsigned half_toward_zero(const Number& size) {
  unsigned code = 0;
  for (unsigned bit = 0x4000; bit != 0; bit /= 2) {
    if ((code | bit) <= 0x7C00 && from_half(code | bit) <= size) code |= bit;
  }
  return code;
}

inline unsigned half_to_nearest_even(const Number& value) {
  const Number size = abs(value);
  unsigned code = half_toward_zero(size);
  if (code < 0x7C00) {
    const int side = cmp(2 * size, from_half(code) + from_half(code + 1));
    if (side > 0 || (side == 0 && code % 2 == 1)) ++code;
  }
  return value < 0 ? code | 0x8000 : code;
}

struct Equation {
  int source;
  int destination;
  int op;
};

struct Blend {
  Pixel source;
  Pixel destination;
  Pixel constant;
  bool is_half = false;

  Number inverse(const Number& value) const {
    return is_half ? from_half(half_to_nearest_even(1 - value)) : Number(1 - value);
  }

  Number factor(int code, char channel) const {
    switch (code) {
      case 1:
        return 0;
      case 2:
        return 1;
      case 3:
        return source.at(channel);
      case 5:
      case 12:
        return source.at('A');
      case 7:
        return destination.at('A');
      case 9:
        return destination.at(channel);
      case 11:
        return channel == 'A' ? Number(1) : std::min(source.at('A'), inverse(destination.at('A')));
      case 14:
        return constant.at(channel);
      default:
        return inverse(factor(code - 1, channel));
    }
  }

  /// Unrounded and unclamped.
  Number result(Equation equation, char channel) const {
    const Number& s = source.at(channel);
    const Number& d = destination.at(channel);
    if (equation.op >= 4) return equation.op == 4 ? std::min(s, d) : std::max(s, d);
    if (equation.source == 12 || equation.source == 13) equation.destination = 25 - equation.source;
    const Number left = s * factor(equation.source, channel);
    const Number right = d * factor(equation.destination, channel);
    if (equation.op == 1) return left + right;
    return equation.op == 2 ? Number(left - right) : Number(right - left);
  }
};

inline double srgb_to_linear(double code) {
  const double value = code / 255;
  return value <= 0.04045 ? value / 12.92 : std::pow((value + 0.055) / 1.055, 2.4);
}

inline double linear_to_srgb(double value) {
  return 255 * (value <= 0.0031308 ? 12.92 * value : 1.055 * std::pow(value, 1 / 2.4) - 0.055);
}

}  // namespace exact
