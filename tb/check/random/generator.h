#pragma once

#include <vector>

#include "ropsim/config/config.h"
#include "tb/check/random/test_case.h"

namespace ropsim::random {

struct Constraints {
  /// Each case starts from one of these, and never has a cap that it lacks.
  std::vector<Config> bases = {Config{}};
  /// KEY=VALUE, applied last.
  std::vector<std::string> fixed_settings = {};
  /// The render targets to use; empty for all.
  std::vector<Format> formats = {};
  /// Render states that keep their default value.
  std::vector<Reg> fixed_states = {};
  /// Whether states may ask for what the caps lack, and caps be fused off to that end. If not,
  /// the caps also bound the samples and the render targets, and all surfaces suit each other.
  bool exceed_caps = true;
};

/// The same arguments give the same case on any machine.
TestCase generate(const Constraints& constraints, uint64_t seed, uint64_t index);

}  // namespace ropsim::random
