#pragma once

#include <string>

#include "ropsim/base/random.h"
#include "ropsim/shader/bound_program.h"

namespace ropsim::test {

/// A shader with random constants, textures and inputs.
class RandomRun {
 public:
  RandomRun(shader::Shader& shader, Random& random, size_t lanes);

  /// Each output's bits in each lane, with one pattern for every NaN.
  using Results = std::vector<std::vector<uint32_t>>;
  Results run(void (*executor)(const shader::BoundProgram&, const shader::Lanes&)) const;

 private:
  shader::BoundProgram bound_;
  size_t lanes_;
  std::vector<std::vector<float>> inputs_;
};

}  // namespace ropsim::test
