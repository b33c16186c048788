#include "ropsim/report/shell_words.h"

#include <fmt/format.h>
#include <utf8.h>

#include <algorithm>

namespace ropsim {
namespace {

bool is_control(unsigned char c) { return c < ' ' || c == 0x7F; }

bool is_plain(char c) {
  return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || (c >= '0' && c <= '9') ||
         std::string_view("_-+.,/:@=").find(c) != std::string_view::npos;
}

std::string with_escapes(std::string_view word) {
  std::string text = "$'";
  for (const unsigned char c : word) {
    const bool is_escaped = is_control(c) || c >= 0x80 || c == '\'' || c == '\\' || c == '!';
    text += is_escaped ? fmt::format("\\{:03o}", c) : std::string(1, static_cast<char>(c));
  }
  return text + '\'';
}

std::string in_quotes(std::string_view word) {
  if (std::ranges::any_of(word, is_control) || !utf8::is_valid(word.begin(), word.end()))
    return with_escapes(word);
  std::string text = "'";
  for (const char c : word) text += c == '\'' ? "'\\''" : std::string(1, c);
  return text + '\'';
}

}  // namespace

std::string shell_word(std::string_view word) {
  // zsh expands a word that starts with =.
  const bool is_safe = !word.empty() && word[0] != '=' && std::ranges::all_of(word, is_plain);
  return is_safe ? std::string(word) : in_quotes(word);
}

std::string shell_command(const std::vector<std::string>& words) {
  std::string line;
  for (const std::string& word : words) {
    const bool would_assign = line.empty() && word.find('=') != std::string::npos;
    if (!line.empty()) line += ' ';
    line += would_assign ? in_quotes(word) : shell_word(word);
  }
  return line;
}

std::string path_argument(const std::filesystem::path& path) {
  return path.string().starts_with('-') ? "./" + path.string() : path.string();
}

}  // namespace ropsim
