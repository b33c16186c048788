#include <fmt/format.h>

#include "tb/cli/commands.h"

namespace ropsim::cli {

ExitStatus print_config(const ConfigOptions& options) {
  if (!options.presets) {
    fmt::print("{}", to_toml(options.config.load()));
    return kDone;
  }
  for (const Preset& preset : presets()) {
    const std::string_view comment = preset.toml.substr(0, preset.toml.find('\n'));
    fmt::print("{:20}{}\n", preset.name, comment.substr(comment.find(' ') + 1));
  }
  return kDone;
}

}  // namespace ropsim::cli
