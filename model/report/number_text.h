#pragma once

#include <cstdint>
#include <string>
#include <string_view>

// Numbers for people.
namespace ropsim {

/// "1,234,567"
std::string grouped(uint64_t value);
/// "1 frame", "2,000 frames"
std::string counted(uint64_t count, std::string_view noun);
/// Three significant digits, or more before the point: "0.0123", "4.00", "1234".
std::string significant(double value);
/// "950", "1.2 k", "34 M"
std::string abbreviated(double value);
/// Of a share from 0 to 1: "0%", "0.3%", "42%".
std::string percent(double share);

}  // namespace ropsim
