#pragma once

#include <span>
#include <string>

namespace ropsim {

struct JunitCase {
  std::string name;
  double seconds = 0;
  std::string failure;  ///< Empty if it passed.
};

/// The XML that continuous integration servers read.
std::string to_junit(const std::string& suite, std::span<const JunitCase> cases);

}  // namespace ropsim
