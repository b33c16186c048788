#include <fmt/format.h>

#include "ropsim/inspect/survey.h"
#include "tb/cli/commands.h"

namespace ropsim::cli {

ExitStatus print_info(const InfoOptions& options) {
  const Input input(options.input, options.workload.parse());
  Diagnostics diagnostics;
  fmt::print("{}", printable(options.shader_call != InfoOptions::kNoCall
                                 ? shader_text(input, options.shader_call, diagnostics, console())
                                 : survey_input(input, diagnostics, console())));
  return exit_status(diagnostics);
}

}  // namespace ropsim::cli
