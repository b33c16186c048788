#pragma once

#include <memory>
#include <string>
#include <vector>

#include "ropsim/config/config.h"
#include "tb/rtl/pipe_model.h"

namespace ropsim::rtl {

/// rop_full_pipe, Verilated for one configuration.
struct Build {
  std::string config;                ///< The preset or file that it was built for.
  std::vector<uint32_t> parameters;  ///< In the order of parameters_for().
  std::unique_ptr<PipeModel> (*make)(const PipeModelOptions&);
};

std::vector<Build> all_builds();

/// The smallest build that can run `config`. If there is none, the InputError says how to make one.
Build build_for(const Config& config);

}  // namespace ropsim::rtl
