#pragma once

#include <string>

#include "tb/cli/command_line.h"

// What a system shows of the command, made from its own options.
namespace ropsim::cli {

/// ropsim(1), in roff.
std::string manual_page(const CommandLine& line);

/// A script for bash, which zsh also takes after bashcompinit.
std::string bash_completion(const CommandLine& line);

}  // namespace ropsim::cli
