#pragma once

#include <string>
#include <string_view>

// Names and labels come from files and file systems, in any encoding and of any length.
namespace ropsim {

/// Bytes that are not UTF-8 become U+FFFD.
std::string valid_utf8(std::string_view text);

/// At most `most_bytes` of the text, in whole characters, and "..." if there was more.
std::string shortened(std::string_view text, size_t most_bytes = 200);

}  // namespace ropsim
