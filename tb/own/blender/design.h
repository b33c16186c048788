#pragma once

#include <string>
#include <vector>

#include "ropsim/config/config.h"
#include "ropsim/core/pipe_state.h"
#include "tb/check/random/generator.h"
#include "tb/own/blender/blender.h"

namespace ropsim::custom {

/// The arguments of ropsim_add_blend_bench, and what Verilator made of them.
struct Declaration {
  std::string top;
  std::string caps_file;
  std::string caps_toml;
  std::string formats;  ///< Between semicolons.
  Ports ports;
  MakeBlender make;
};

/// A user's blend unit, and what it can be asked to do.
class Design {
 public:
  /// Throws InputError if the declaration is wrong, or needs ports that the module lacks.
  explicit Design(Declaration declaration);

  const Declaration& declaration() const { return declaration_; }
  /// Keeps random cases within the declaration.
  random::Constraints constraints() const;
  /// Why the unit cannot be given this target of a draw. Empty if it can.
  std::string objection(const RegisterFile& registers, const PipeState& state,
                        uint32_t target = 0) const;

 private:
  void add_format(std::string_view name);

  Declaration declaration_;
  Caps caps_;
  std::vector<Format> formats_;
};

}  // namespace ropsim::custom
