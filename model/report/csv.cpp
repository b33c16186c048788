#include "ropsim/report/csv.h"

#include "ropsim/report/utf8_text.h"

namespace ropsim {
namespace {

/// A spreadsheet would run a cell that starts like a formula; an apostrophe keeps it text.
std::string csv_cell(std::string text) {
  if (text.find_first_of("=+-@\t\r") == 0) text.insert(0, 1, '\'');
  if (text.find_first_of(",;\"\r\n") == std::string::npos) return text;
  std::string quoted = "\"";
  for (const char c : text) quoted.append(c == '"' ? 2 : 1, c);
  return quoted + '"';
}

}  // namespace

std::string csv_line(const std::vector<std::string>& row) {
  std::string line;
  for (const std::string& cell : row) line += csv_cell(valid_utf8(cell)) + ',';
  line.back() = '\n';
  return line;
}

}  // namespace ropsim
