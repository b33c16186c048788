#include "ropsim/report/number_text.h"

#include <fmt/format.h>

namespace ropsim {

std::string grouped(uint64_t value) {
  std::string text = std::to_string(value);
  for (size_t at = text.size(); at > 3; at -= 3) text.insert(at - 3, 1, ',');
  return text;
}

std::string counted(uint64_t count, std::string_view noun) {
  return fmt::format("{} {}{}", grouped(count), noun, count == 1 ? "" : "s");
}

std::string significant(double value) {
  constexpr int kMaxDecimals = 6;
  int decimals = 0;
  for (double scaled = value; scaled > 0 && scaled < 99.95 && decimals < kMaxDecimals;
       scaled *= 10) {
    ++decimals;
  }
  return fmt::format("{:.{}f}", value, decimals);
}

std::string abbreviated(double value) {
  const char* suffix = "";
  for (const char* larger : {" k", " M", " G", " T"}) {
    if (value < 999.5) break;
    value /= 1000;
    suffix = larger;
  }
  return fmt::format("{:.3g}{}", value, suffix);
}

std::string percent(double share) {
  const bool needs_decimal = (share > 0 && share < 0.0995) || (share > 0.99 && share < 1);
  return fmt::format("{:.{}f}%", 100 * share, needs_decimal ? 1 : 0);
}

}  // namespace ropsim
