#include "ropsim/report/utf8_text.h"

#include <utf8.h>

#include <iterator>

namespace ropsim {

std::string valid_utf8(std::string_view text) {
  if (utf8::is_valid(text.begin(), text.end())) return std::string(text);
  std::string valid;
  // The decoder throws at a sequence that the end cuts short, so something must follow.
  const std::string ended = std::string(text) + ' ';
  utf8::replace_invalid(ended.begin(), ended.end(), std::back_inserter(valid));
  valid.pop_back();
  return valid;
}

std::string shortened(std::string_view text, size_t most_bytes) {
  if (text.size() <= most_bytes) return std::string(text);
  const auto continues_a_character = [&](size_t at) { return (text[at] & 0xC0) == 0x80; };
  while (most_bytes > 0 && continues_a_character(most_bytes)) --most_bytes;
  return std::string(text.substr(0, most_bytes)) + "...";
}

}  // namespace ropsim
