#include "ropsim/base/text_file.h"

#include <fmt/format.h>
#include <utf8.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <charconv>
#include <cstring>
#include <numeric>
#include <utility>

#include "ropsim/base/error.h"
#include "ropsim/base/names.h"

namespace ropsim {
namespace {

constexpr char32_t kReplacement = 0xFFFD;

/// Undoes what word processors and web pages do to text.
void append_plain(std::string& line, char32_t c) {
  if (c < 0x80) {
    line += static_cast<char>(c);
  } else if (c == 0xA0 || (c >= 0x2000 && c <= 0x200A) || c == 0x202F || c == 0x3000) {
    line += ' ';
  } else if (c == 0x2018 || c == 0x2019) {
    line += '\'';
  } else if (c == 0x201C || c == 0x201D) {
    line += '"';
  } else if (c == 0x2013 || c == 0x2212) {
    line += '-';
  } else if (c != 0xFEFF && c != 0x200B) {
    // Such characters only matter in comments and messages.
    utf8::append(c < 0xA0 ? kReplacement : c, std::back_inserter(line));
  }
}

size_t edit_distance(std::string_view a, std::string_view b) {
  std::vector<size_t> row(b.size() + 1);
  std::iota(row.begin(), row.end(), 0);
  for (const char letter : a) {
    size_t diagonal = row[0]++;
    for (size_t i = 0; i < b.size(); ++i) {
      const size_t replaced = diagonal + (letter == b[i] ? 0 : 1);
      diagonal = std::exchange(row[i + 1], std::min({replaced, row[i] + 1, row[i + 1] + 1}));
    }
  }
  return row.back();
}

template <typename Number, typename... Base>
std::optional<Number> parse_whole(std::string_view text, Base... base) {
  Number value{};
  const char* end = text.data() + text.size();
  const auto result = std::from_chars(text.data(), end, value, base...);
  return result.ec == std::errc() && result.ptr == end ? std::optional(value) : std::nullopt;
}

}  // namespace

std::ifstream open_for_reading(const std::filesystem::path& path) {
  std::error_code ignored;
  if (std::filesystem::is_directory(path, ignored)) {
    throw InputError(fmt::format("{}: is a folder, not a file", path.string()));
  }
  std::ifstream in(path, std::ios::binary);
  if (!in) throw InputError(fmt::format("{}: {}", path.string(), std::strerror(errno)));
  return in;
}

LineReader::LineReader(std::istream& in, std::string name) : in_(in), name_(std::move(name)) {
  if (!has_bytes(2)) return;
  const uint32_t first = byte(0);
  const uint32_t second = byte(1);
  if ((first == 0xFF && second == 0xFE) || (first != 0 && second == 0)) {
    encoding_ = Encoding::kUtf16Little;
  } else if ((first == 0xFE && second == 0xFF) || (first == 0 && second != 0)) {
    encoding_ = Encoding::kUtf16Big;
  }
}

bool LineReader::next(std::string& line) {
  constexpr char32_t kDosEndOfFile = 0x1A;
  line.clear();
  std::optional<char32_t> c = next_character();
  if (std::exchange(after_return_, false) && c == U'\n') c = next_character();
  if (!c) return false;
  ++line_number_;
  bool in_quotes = false;
  bool is_escaped = false;
  for (; c && *c != '\n' && *c != '\r'; c = next_character()) {
    if (*c == '\f' || *c == kDosEndOfFile) continue;
    if ((*c < ' ' && *c != '\t') || *c == 0x7F) {
      throw InputError(
          fmt::format("{}: this is not UTF-8 or UTF-16 text (control character {:#04x})", place(),
                      static_cast<uint32_t>(*c)));
    }
    if (line.size() >= kMaxLineBytes) {
      throw InputError(fmt::format("{}: the line is longer than {} bytes", place(), kMaxLineBytes));
    }
    if (in_quotes) {
      utf8::append(*c, std::back_inserter(line));
    } else {
      append_plain(line, *c);
    }
    if (keeps_quoted_ && *c == '"' && !is_escaped) in_quotes = !in_quotes;
    is_escaped = in_quotes && *c == '\\' && !is_escaped;
  }
  after_return_ = c == U'\r';
  return true;
}

std::string LineReader::place() const { return fmt::format("{}:{}", name_, line_number_); }

bool LineReader::has_bytes(size_t count) {
  constexpr size_t kChunkBytes = 1 << 16;
  if (buffer_.size() - position_ >= count) return true;
  bytes_before_ += position_;
  buffer_.erase(0, std::exchange(position_, 0));
  const size_t kept = buffer_.size();
  buffer_.resize(kept + kChunkBytes);
  in_.read(buffer_.data() + kept, kChunkBytes);
  if (in_.bad()) throw InputError(fmt::format("{}: the file cannot be read", place()));
  buffer_.resize(kept + in_.gcount());
  return buffer_.size() >= count;
}

std::optional<char32_t> LineReader::next_character() {
  if (!has_bytes(1)) return std::nullopt;
  if (encoding_ == Encoding::kUtf8) return next_utf8();
  if (!has_bytes(2)) {
    throw InputError(fmt::format("{}: the UTF-16 text ends in half a character", place()));
  }
  const size_t high = encoding_ == Encoding::kUtf16Little ? 1 : 0;
  const auto unit = [&](size_t at) -> char16_t {
    return byte(at + high) << 8 | byte(at + 1 - high);
  };
  const std::array<char16_t, 2> units = {unit(0), has_bytes(4) ? unit(2) : u'\0'};
  position_ += 2;
  if (units[0] < 0x80) return units[0];
  std::string text;
  try {
    utf8::utf16to8(units.begin(), units.begin() + 1, std::back_inserter(text));
  } catch (const utf8::invalid_utf16&) {
    try {
      utf8::utf16to8(units.begin(), units.end(), std::back_inserter(text));
      position_ += 2;
    } catch (const utf8::invalid_utf16&) {
      return kReplacement;  // Half of a pair.
    }
  }
  return utf8::peek_next(text.begin(), text.end());
}

/// A byte that starts no valid sequence is taken as Latin-1.
char32_t LineReader::next_utf8() {
  constexpr size_t kLongestSequence = 4;
  const char32_t lead = byte(0);
  if (lead >= 0x80) {
    has_bytes(kLongestSequence);
    const std::string_view ahead = std::string_view(buffer_).substr(position_, kLongestSequence);
    const auto* at = ahead.begin();
    if (utf8::find_invalid(at, ahead.end()) != at) {
      const char32_t c = utf8::next(at, ahead.end());
      position_ += at - ahead.begin();
      return c;
    }
  }
  ++position_;
  return lead;
}

std::string_view trim(std::string_view text) {
  const size_t first = text.find_first_not_of(" \t");
  if (first == std::string_view::npos) return {};
  return text.substr(first, text.find_last_not_of(" \t") + 1 - first);
}

std::string lower_case(std::string_view text) {
  std::string lower(text);
  for (char& c : lower) c = c >= 'A' && c <= 'Z' ? static_cast<char>(c - 'A' + 'a') : c;
  return lower;
}

std::vector<std::string_view> split(std::string_view text, std::string_view separators) {
  std::vector<std::string_view> pieces;
  for (size_t start = 0; start < text.size();) {
    const size_t end = std::min(text.find_first_of(separators, start), text.size());
    const std::string_view piece = trim(text.substr(start, end - start));
    if (!piece.empty()) pieces.push_back(piece);
    start = end + 1;
  }
  return pieces;
}

std::string list_choices(const std::vector<std::string_view>& choices) {
  std::string text;
  for (size_t i = 0; i < choices.size(); ++i) {
    if (i != 0) text += i + 1 == choices.size() ? " or " : ", ";
    text += choices[i];
  }
  return text;
}

std::string_view nearest_word(std::string_view word, const std::vector<std::string_view>& words) {
  constexpr size_t kLongestWord = 100;
  const std::string typed = lower_case(word.substr(0, kLongestWord));
  std::string_view best;
  size_t best_cost = SIZE_MAX;
  for (const std::string_view candidate : words) {
    const std::string name = lower_case(candidate);
    // Leaving out a part of a name, such as its section or unit, is a cheap mistake.
    const bool is_part = typed.size() >= 3 && name.find(typed) != std::string::npos;
    const size_t cost = edit_distance(typed, name) * (is_part ? 1 : 8);
    if (cost < best_cost) {
      best = candidate;
      best_cost = cost;
    }
  }
  return best;
}

std::string_view without_d3d_prefix(std::string_view name) {
  const size_t underscore = name.find('_');
  const bool has_prefix =
      underscore != std::string_view::npos && equal_ignoring_case(name.substr(0, 3), "D3D");
  return has_prefix ? name.substr(underscore + 1) : name;
}

std::optional<int64_t> parse_integer(std::string_view text) {
  if (text.starts_with('+')) text.remove_prefix(1);
  const bool is_hex =
      text.size() > 2 && text[2] != '-' && equal_ignoring_case(text.substr(0, 2), "0x");
  return is_hex ? parse_whole<int64_t>(text.substr(2), 16) : parse_whole<int64_t>(text, 10);
}

std::optional<double> parse_real(std::string_view text) {
  if (text.starts_with('+')) text.remove_prefix(1);
  return parse_whole<double>(text);
}

std::optional<bool> parse_boolean(std::string_view text) {
  static constexpr NamedValue kWords[] = {{"true", 1},  {"on", 1},  {"yes", 1}, {"1", 1},
                                          {"false", 0}, {"off", 0}, {"no", 0},  {"0", 0}};
  const std::optional<uint32_t> value = value_of(kWords, text);
  return value ? std::optional(*value != 0) : std::nullopt;
}

}  // namespace ropsim
