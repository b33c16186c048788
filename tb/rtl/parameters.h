#pragma once

#include <cstdint>
#include <string_view>
#include <vector>

#include "ropsim/core/config.h"

namespace ropsim::rtl {

/// A parameter of rop_pipe.
struct Parameter {
  std::string_view name;
  std::string_view key;  ///< The configuration key that decides it.
  uint32_t value;
  bool is_feature = false;  ///< A build that has a feature can also run without it.
  bool is_bit = false;
};

/// Of the smallest pipe that can run `config`.
std::vector<Parameter> parameters_for(const Config& config);

/// The value of rop_pipe's straps_i.
uint64_t straps_for(const Caps& caps);

}  // namespace ropsim::rtl
