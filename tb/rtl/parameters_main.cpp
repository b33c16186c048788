// Prints the parameters of rop_full_pipe for a configuration, as NAME=VALUE lines.
#include <fmt/format.h>

#include "ropsim/base/error.h"
#include "ropsim/config/config_file.h"
#include "tb/rtl/parameters.h"

int main(int argc, char** argv) try {
  if (argc < 2) throw ropsim::InputError("usage: ropsim_rtl_parameters FILE|PRESET [KEY=VALUE...]");
  const ropsim::Config config = ropsim::load_config(argv[1], {argv + 2, argv + argc});
  constexpr uint32_t kLeastBlendLatency = 10;
  if (config.blend.latency_cycles < kLeastBlendLatency) {
    throw ropsim::InputError(
        fmt::format("{}: blend.latency_cycles is {}, and the RTL's blender needs at least {}",
                    argv[1], config.blend.latency_cycles, kLeastBlendLatency));
  }
  for (const ropsim::rtl::Parameter& parameter : ropsim::rtl::parameters_for(config)) {
    fmt::print("{}={}{}\n", parameter.name, parameter.is_bit ? "1'b" : "", parameter.value);
  }
  return 0;
} catch (const std::exception& error) {
  std::fprintf(stderr, "%s\n", error.what());
  return 2;
}
