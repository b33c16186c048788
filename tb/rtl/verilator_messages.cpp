#include "verilator_messages.h"

#include <array>
#include <cstdarg>
#include <cstdio>
#include <string>
#include <utility>

#include "ropsim/base/error.h"

namespace {

thread_local std::string pending_error;

}  // namespace

void ropsim_verilator_print(const char* format, ...) {
  std::array<char, 4096> buffer{};
  va_list arguments;
  va_start(arguments, format);
  std::vsnprintf(buffer.data(), buffer.size(), format, arguments);
  va_end(arguments);
  const std::string text = buffer.data();
  if (const size_t start = text.find("%Error: "); start != std::string::npos) {
    pending_error = text.substr(start + 8, text.find_last_not_of('\n') - start - 7);
  } else {
    std::fputs(text.c_str(), stdout);
  }
}

void vl_stop(const char* file, int line, const char* scope) {
  vl_fatal(file, line, scope, "$stop");
}

void vl_fatal(const char* file, int line, const char* /*scope*/, const char* message) {
  const std::string error = std::exchange(pending_error, {});
  throw ropsim::SimulationError(
      !error.empty() ? error : std::string(file) + ":" + std::to_string(line) + ": " + message);
}
