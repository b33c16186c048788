#pragma once

#include <cstdint>
#include <string_view>
#include <vector>

#include "ropsim/config/config.h"

namespace ropsim::rtl {

/// A parameter of rop_full_pipe.
struct Parameter {
  std::string_view name;
  std::string_view key;  ///< The configuration key that decides it, if one does.
  uint32_t value;
  bool is_feature = false;  ///< A build can also run with less of it than it has.
  bool is_bit = false;
};

/// Of the smallest pipe that can run `config`.
std::vector<Parameter> parameters_for(const Config& config);

/// The value of rop_full_pipe's straps_i.
uint64_t straps_for(const Caps& caps);
/// The value of its back_end_straps_i.
uint16_t back_end_straps_for(const Caps& caps);

}  // namespace ropsim::rtl
