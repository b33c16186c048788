#pragma once

#include <cstdint>
#include <string>
#include <string_view>

#include "ropsim/config/config.h"

// Keys for the stages and blocks that a program adds to the timing model.
namespace ropsim {

/// A whole number. Its default is 0, which leaves the part out.
struct KeyToAdd {
  std::string name;  ///< SECTION.NAME
  uint32_t max;
  std::string unit;
  std::string description;
};

struct AddedKey {
  size_t index;

  uint32_t value_in(const Config& config) const { return config.added[index]; }
};

/// From then on the key works wherever the program takes a configuration. Call it before loading
/// one. Throws InputError if the name is taken or malformed, or if Config has no room left.
AddedKey add_config_key(KeyToAdd key);

/// Says that the RTL lacks what the key switches on: see keys_beyond_rtl().
void mark_beyond_rtl(AddedKey key);

}  // namespace ropsim
