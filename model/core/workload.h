#pragma once

#include <cstdint>
#include <string>
#include <string_view>

namespace ropsim {

/// How the captured program is to have been set up. A 0 leaves that part as it was captured.
struct Workload {
  uint32_t width = 0;  ///< Of the back buffer. Both sides are given, or neither.
  uint32_t height = 0;
  uint32_t samples = 0;

  bool is_as_captured() const { return *this == Workload{}; }
  bool has_resolution() const { return width != 0; }

  /// From "1920x1080", and from "1", "2", "4" or "8". They throw InputError for anything else.
  void set_resolution(std::string_view text);
  void set_samples(std::string_view text);
  /// Throws InputError if no program could be set up this way.
  void validate() const;

  /// "1920x1080", or empty.
  std::string resolution_text() const;

  bool operator==(const Workload&) const = default;
};

/// "1920x1080 with 4 samples", "the captured resolution with 1 sample", and so on.
std::string describe(const Workload& workload);

}  // namespace ropsim
