#pragma once

#include <string>
#include <vector>

namespace ropsim {

/// With its line feed. There must be a cell. Bytes that are not UTF-8 are replaced.
std::string csv_line(const std::vector<std::string>& row);

}  // namespace ropsim
