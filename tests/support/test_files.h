#pragma once

#include <gtest/gtest.h>
#include <unistd.h>

#include <filesystem>
#include <fstream>
#include <sstream>
#include <string>

namespace ropsim::testing_files {

inline std::string read_file(const std::filesystem::path& path) {
  std::ostringstream bytes;
  bytes << std::ifstream(path, std::ios::binary).rdbuf();
  return bytes.str();
}

inline std::filesystem::path source_path(const std::string& relative) {
  return std::filesystem::path(ROPSIM_SOURCE_DIR) / relative;
}

/// A folder that lasts as long as the object.
class Scratch {
 public:
  Scratch() { std::filesystem::create_directories(folder_); }
  Scratch(const Scratch&) = delete;
  Scratch& operator=(const Scratch&) = delete;
  ~Scratch() {
    std::error_code ignored;
    std::filesystem::remove_all(folder_, ignored);
  }

  const std::filesystem::path& folder() const { return folder_; }

  std::string write(const std::string& name, const std::string& bytes) const {
    std::ofstream(folder_ / name, std::ios::binary) << bytes;
    return folder_ / name;
  }

 private:
  std::filesystem::path folder_ = ::testing::TempDir() + "ropsim-" + std::to_string(getpid());
};

/// The message of the Error that `action` throws.
template <typename Error, typename Action>
std::string message_of(const Action& action) {
  try {
    action();
  } catch (const Error& error) {
    return error.what();
  }
  return "(nothing was thrown)";
}

/// ASCII text as UTF-16.
inline std::string utf16(const std::string& text, bool big_endian) {
  std::string bytes;
  for (const char c : text) bytes += big_endian ? std::string{'\0', c} : std::string{c, '\0'};
  return bytes;
}

inline std::string replaced(const std::string& text, char from, const std::string& to) {
  std::string result;
  for (const char c : text) result += c == from ? to : std::string(1, c);
  return result;
}

/// The same ASCII text as editors on other systems save it.
inline std::vector<std::string> as_people_save_it(const std::string& text) {
  return {"\xEF\xBB\xBF" + text,
          "\xFF\xFE" + utf16(replaced(text, '\n', "\r\n"), false),
          "\xFE\xFF" + utf16(text, true),
          utf16(text, false),
          replaced(text, '\n', "\r"),
          replaced(text, '\n', " \r\n"),
          replaced(text, ' ', "\t"),
          replaced(text, ' ', "\xC2\xA0"),
          replaced(text, '"', "\xE2\x80\x9D"),
          "# Latin-1: gr\xF6\xDF"
          "er\n" +
              text,
          text.substr(0, text.size() - 1)};
}

}  // namespace ropsim::testing_files
