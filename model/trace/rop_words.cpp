#include "ropsim/trace/rop_words.h"

#include <fmt/format.h>

#include <algorithm>
#include <bit>
#include <charconv>
#include <cmath>
#include <sstream>
#include <utility>

#include "ropsim/base/error.h"
#include "ropsim/base/names.h"
#include "ropsim/base/text_file.h"

namespace ropsim::rop {
namespace {

constexpr std::array kRgba = {kRed, kGreen, kBlue, kAlpha};

bool has_hex_prefix(std::string_view word) {
  return word.starts_with("0x") || word.starts_with("0X");
}

std::string_view hex_digits(std::string_view word) {
  return word.substr(has_hex_prefix(word) ? 2 : 0);
}

template <typename Number, typename... Base>
std::optional<Number> parse(std::string_view word, Base... base) {
  Number value{};
  const auto [end, error] = std::from_chars(word.data(), word.data() + word.size(), value, base...);
  if (error != std::errc() || end != word.data() + word.size()) return std::nullopt;
  return value;
}

std::optional<float> parse_float(std::string_view word) {
  if (has_hex_prefix(word)) {
    const std::optional<uint32_t> bits = parse_argb(word);
    return bits ? std::optional(std::bit_cast<float>(*bits)) : std::nullopt;
  }
  if (word.starts_with('+')) word.remove_prefix(1);
  const bool has_c_suffix = word.ends_with('f') && word.find('.') != std::string_view::npos;
  return parse<float>(word.substr(0, word.size() - (has_c_suffix ? 1 : 0)));
}

/// Leaves `at` on the closing quote.
std::string read_quoted(std::string_view line, size_t& at) {
  std::string word = "\"";
  for (++at; at < line.size() && line[at] != '"'; ++at) {
    if (line[at] == '\\' && at + 1 < line.size()) ++at;
    word += line[at];
  }
  if (at == line.size()) throw InputError("the closing quote is missing");
  return word;
}

bool is_printable_ascii(char c) { return c >= ' ' && c <= '~'; }

/// Whether a reader of typed text leaves every byte as it is.
bool reads_back_unchanged(std::string_view text) {
  if (std::ranges::all_of(text, is_printable_ascii)) return true;
  const auto is_control = [](char c) { return static_cast<uint8_t>(c) < ' ' || c == '\x7F'; };
  if (std::ranges::any_of(text, is_control) || 3 * text.size() >= LineReader::kMaxLineBytes)
    return false;
  const std::string line = fmt::format("\"{}\"", text);
  std::istringstream file(line);
  std::string read;
  return LineReader(file, "").next(read) && read == line;
}

std::string decode_percents(std::string_view text) {
  std::string bytes;
  for (size_t at = 0; at < text.size(); ++at) {
    if (text[at] != '%') {
      bytes += text[at];
      continue;
    }
    const std::string_view digits = text.substr(at + 1, 2);
    const std::optional<uint8_t> byte = parse<uint8_t>(digits, 16);
    if (!byte || digits.size() != 2)
      throw InputError("in encoded text, two hexadecimal digits must follow each %");
    bytes += static_cast<char>(*byte);
    at += 2;
  }
  return bytes;
}

}  // namespace

std::vector<std::string> split_words(std::string_view line) {
  std::vector<std::string> words;
  bool in_word = false;
  for (size_t at = 0; at < line.size() && line[at] != '#'; ++at) {
    const char c = line[at];
    const bool was_in_word = std::exchange(in_word, false);
    if (c == '"') {
      words.push_back(read_quoted(line, at));
    } else if (c == '(' || c == ')' || c == '|') {
      words.emplace_back(1, c);
    } else if (c != ' ' && c != '\t' && c != ',' && c != '=') {
      if (!was_in_word) words.emplace_back();
      words.back() += c;
      in_word = true;
    }
  }
  return words;
}

Channels SourceColor::at(Precision precision) const {
  if (!bits) return quantize(value, precision);
  const int width = 32 / static_cast<int>(pixels_per_word(precision));
  if (uint64_t{std::ranges::max(*bits)} >> width != 0) {
    throw InputError(fmt::format("this target takes source channels of {} bits", width));
  }
  return *bits;
}

bool Words::accept(std::string_view keyword) {
  const bool matches = equal_ignoring_case(peek(), keyword);
  if (matches) ++next_;
  return matches;
}

std::string_view Words::choose(const std::vector<std::string_view>& keywords) {
  for (const std::string_view keyword : keywords) {
    if (accept(keyword)) return keyword;
  }
  refuse(list_choices(keywords));
}

void Words::finish() const {
  if (!done()) refuse("the end of the line");
}

void Words::refuse(std::string_view expected) const {
  constexpr size_t kShownLetters = 60;
  if (done()) throw InputError(fmt::format("expected {} at the end of the line", expected));
  throw InputError(fmt::format("expected {}, not '{}'", expected, peek().substr(0, kShownLetters)));
}

template <typename Value>
Value Words::take(const std::optional<Value>& value, std::string_view expected) {
  if (!value) refuse(expected);
  ++next_;
  return *value;
}

std::string_view Words::word(std::string_view what) {
  if (done()) refuse(what);
  return words_[next_++];
}

int64_t Words::integer(std::string_view what, int64_t min, int64_t max) {
  const std::optional<int64_t> value = parse_integer(peek());
  if (!value || *value < min || *value > max) {
    refuse(fmt::format("{} (a whole number from {} to {})", what, min, max));
  }
  return take(value, what);
}

uint64_t Words::count(std::string_view what) {
  return take(parse<uint64_t>(hex_digits(peek()), has_hex_prefix(peek()) ? 16 : 10), what);
}

float Words::depth() {
  const float z = real("a depth from 0 to 1");
  if (z >= 0 && z <= 1) return z;
  throw InputError(fmt::format("expected a depth from 0 to 1, with a decimal point, not {}", z));
}

float Words::real(std::string_view what) { return take(parse_float(peek()), what); }

uint32_t Words::hex(std::string_view what) {
  return take(parse<uint32_t>(hex_digits(peek()), 16), what);
}

std::string Words::quoted(std::string_view what) {
  const bool is_encoded = accept("encoded");
  if (!peek().starts_with('"')) refuse(what);
  const std::string_view text = std::string_view(words_[next_++]).substr(1);
  return is_encoded ? decode_percents(text) : std::string(text);
}

bool Words::at_number() const { return parse_integer(peek()) || parse_float(peek()); }

bool Words::at_color() const {
  return parse_argb(peek()) || equal_ignoring_case(peek(), "rgba") ||
         equal_ignoring_case(peek(), "bits");
}

SourceColor Words::source_color() {
  if (!accept("bits")) {
    const bool is_argb = parse_argb(peek()).has_value();
    return {color(), std::nullopt, is_argb};
  }
  Channels bits{};
  choose({"("});
  for (const Channel channel : kRgba) bits[channel] = hex("a channel's bits in hexadecimal");
  choose({")"});
  return {{}, bits};
}

Color Words::color() {
  if (!accept("rgba")) {
    return color_from_argb(take(parse_argb(peek()), "a colour, as AARRGGBB or rgba(R, G, B, A)"));
  }
  choose({"("});
  const Color color{real("red"), real("green"), real("blue"), real("alpha")};
  choose({")"});
  return color;
}

RawPixel Words::raw_pixel(const FormatInfo& format) {
  std::string digits(hex_digits(peek()));
  std::erase(digits, '_');
  bool valid = !digits.empty() && digits.size() <= 2U * format.bytes;
  RawPixel pixel{};
  for (size_t i = 0; valid && i < digits.size(); ++i) {
    const std::optional<uint8_t> digit = parse<uint8_t>({&digits[digits.size() - 1 - i], 1}, 16);
    valid = digit.has_value();
    pixel[i / 2] |= digit.value_or(0) << i % 2 * 4;
  }
  if (!valid) {
    refuse(
        fmt::format("a pixel of {} (up to {} hexadecimal digits)", format.name, 2 * format.bytes));
  }
  ++next_;
  return pixel;
}

std::optional<uint32_t> parse_argb(std::string_view word) {
  const std::string_view digits = hex_digits(word);
  return digits.size() == 8 ? parse<uint32_t>(digits, 16) : std::nullopt;
}

std::string real_text(float value) {
  if (std::isnan(value)) return fmt::format("0x{:08X}", std::bit_cast<uint32_t>(value));
  return fmt::format("{}", value);
}

std::string color_text(const Color& color) {
  const uint32_t argb = argb_from_color(color);
  if (std::bit_cast<Word>(color_from_argb(argb)) == std::bit_cast<Word>(color)) {
    return fmt::format("{:08X}", argb);
  }
  return fmt::format("rgba({}, {}, {}, {})", real_text(color.r), real_text(color.g),
                     real_text(color.b), real_text(color.a));
}

std::string source_text(const Channels& bits, Precision precision) {
  if (precision == Precision::kUnorm8) {
    return fmt::format("{:08X}",
                       bits[kAlpha] << 24 | bits[kRed] << 16 | bits[kGreen] << 8 | bits[kBlue]);
  }
  return fmt::format("bits({:X},{:X},{:X},{:X})", bits[kRed], bits[kGreen], bits[kBlue],
                     bits[kAlpha]);
}

std::string raw_text(const uint8_t* pixel, size_t bytes) {
  constexpr std::string_view kDigits = "0123456789ABCDEF";
  std::string text;
  while (bytes-- > 0) text += {kDigits[pixel[bytes] >> 4], kDigits[pixel[bytes] & 15]};
  return text;
}

std::string quoted_text(std::string_view text) {
  const bool encodes = !reads_back_unchanged(text);
  std::string quoted = encodes ? "encoded \"" : "\"";
  for (const char c : text) {
    if (c == '"' || c == '\\') quoted += '\\';
    if (encodes && (c == '%' || !is_printable_ascii(c))) {
      quoted += fmt::format("%{:02X}", static_cast<uint8_t>(c));
    } else {
      quoted += c;
    }
  }
  return quoted + '"';
}

}  // namespace ropsim::rop
