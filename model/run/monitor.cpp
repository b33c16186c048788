#include "ropsim/run/monitor.h"

#include <filesystem>
#include <new>

#include "ropsim/base/error.h"
#include "ropsim/report/output_file.h"

namespace ropsim {
namespace {

template <typename... Kinds>
bool is_one_of(const std::exception& error) {
  return ((dynamic_cast<const Kinds*>(&error) != nullptr) || ...);
}

}  // namespace

ExitStatus exit_status(const std::exception& error) {
  const bool is_users =
      is_one_of<InputError, OutputError, std::filesystem::filesystem_error, std::bad_alloc>(error);
  return is_users ? kBadInput : kSimulationFailed;
}

ExitStatus exit_status(const Diagnostics& diagnostics) {
  return diagnostics.is_incomplete() ? kIncomplete : kDone;
}

std::string error_text(const std::exception& error) {
  return is_one_of<std::bad_alloc>(error) ? "out of memory" : error.what();
}

}  // namespace ropsim
