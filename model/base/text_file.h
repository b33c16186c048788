#pragma once

#include <cstdint>
#include <filesystem>
#include <fstream>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

// Reading text that people typed and saved.
namespace ropsim {

/// Opens a file as bytes. Throws InputError with the cause.
std::ifstream open_for_reading(const std::filesystem::path& path);

/// Reads lines of UTF-8 or UTF-16, with or without a byte-order mark and with any line ending.
/// They come out as UTF-8, with typographic spaces, quotes and dashes made plain.
class LineReader {
 public:
  static constexpr size_t kMaxLineBytes = 1 << 20;

  LineReader(std::istream& in, std::string name);

  /// False at the end. Throws InputError if the input is not text.
  bool next(std::string& line);

  /// From the next line on, what stands between straight double quotes is not made plain: a
  /// program wrote it.
  void keep_quoted_text() { keeps_quoted_ = true; }

  uint64_t line_number() const { return line_number_; }
  uint64_t bytes_read() const { return bytes_before_ + position_; }
  /// "name:line"
  std::string place() const;

 private:
  enum class Encoding : uint8_t { kUtf8, kUtf16Little, kUtf16Big };

  bool has_bytes(size_t count);
  uint32_t byte(size_t ahead) const { return static_cast<uint8_t>(buffer_[position_ + ahead]); }
  std::optional<char32_t> next_character();
  char32_t next_utf8();

  std::istream& in_;
  std::string name_;
  std::string buffer_;
  size_t position_ = 0;
  uint64_t bytes_before_ = 0;
  Encoding encoding_ = Encoding::kUtf8;
  uint64_t line_number_ = 0;
  bool after_return_ = false;
  bool keeps_quoted_ = false;
};

std::string_view trim(std::string_view text);
std::string lower_case(std::string_view text);
/// The trimmed, non-empty pieces between any of the separators.
std::vector<std::string_view> split(std::string_view text, std::string_view separators);
/// "a, b or c"
std::string list_choices(const std::vector<std::string_view>& choices);
/// The candidate that the fewest typing mistakes lead from.
std::string_view nearest_word(std::string_view word, const std::vector<std::string_view>& words);
/// Drops a prefix such as D3DRS_ or D3DBLEND_.
std::string_view without_d3d_prefix(std::string_view name);

/// Decimal, or hexadecimal after 0x.
std::optional<int64_t> parse_integer(std::string_view text);
std::optional<double> parse_real(std::string_view text);
/// true, on, yes and 1, or their opposites.
std::optional<bool> parse_boolean(std::string_view text);

}  // namespace ropsim
