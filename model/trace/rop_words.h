#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "ropsim/core/color.h"
#include "ropsim/core/quad.h"

// The words of a .rop line, and the values that they spell.
namespace ropsim::rop {

/// Blanks, commas and = separate words, and # starts a comment. A bracket is a word of its own, and
/// so is text in double quotes, which keeps its opening quote.
std::vector<std::string> split_words(std::string_view line);

struct SourceColor {
  Color value;
  std::optional<Channels> bits;  ///< If it was given as the unit's own source bits.
  bool is_argb = false;

  Channels at(Precision precision) const;
};

/// By Severity.
inline constexpr std::array<std::string_view, 3> kSeverityWords = {"warning", "incomplete", "info"};

/// A pixel as it lies in memory.
using RawPixel = std::array<uint8_t, kWordBytes>;

/// Takes words from left to right. Every mistake is an InputError without a place.
class Words {
 public:
  explicit Words(const std::vector<std::string>& words) : words_(words) {}

  bool done() const { return next_ == words_.size(); }
  /// Empty at the end.
  std::string_view peek() const { return done() ? std::string_view() : words_[next_]; }
  /// Takes the next word if it is this one, in any letter case.
  bool accept(std::string_view keyword);
  /// Takes one of the keywords, and returns it as it is listed.
  std::string_view choose(const std::vector<std::string_view>& keywords);
  void finish() const;

  std::string_view word(std::string_view what);
  int64_t integer(std::string_view what, int64_t min, int64_t max);
  uint64_t count(std::string_view what);
  /// A decimal number, nan, inf, or the bits of a float after 0x.
  float real(std::string_view what);
  /// From 0 to 1.
  float depth();
  uint32_t hex(std::string_view what);
  /// Text in double quotes. After the word `encoded`, %XX in it stands for any byte.
  std::string quoted(std::string_view what);

  bool at_number() const;
  bool at_color() const;
  /// AARRGGBB, rgba(R, G, B, A) or bits(R, G, B, A).
  SourceColor source_color();
  /// The same without bits().
  Color color();
  RawPixel raw_pixel(const FormatInfo& format);

 private:
  [[noreturn]] void refuse(std::string_view expected) const;
  template <typename Value>
  Value take(const std::optional<Value>& value, std::string_view expected);

  const std::vector<std::string>& words_;
  size_t next_ = 0;
};

/// Eight hexadecimal digits, with or without 0x.
std::optional<uint32_t> parse_argb(std::string_view word);

// The spellings that Words reads back to the same bits.
std::string real_text(float value);
std::string color_text(const Color& color);
std::string source_text(const Channels& bits, Precision precision);
std::string raw_text(const uint8_t* pixel, size_t bytes);
std::string quoted_text(std::string_view text);

}  // namespace ropsim::rop
