#include <fmt/format.h>

#include "ropsim/base/text_file.h"
#include "ropsim/inspect/comparison.h"
#include "ropsim/inspect/pixel_history.h"
#include "ropsim/report/output_file.h"
#include "ropsim/report/output_kinds.h"
#include "tb/cli/commands.h"

namespace ropsim::cli {
namespace {

PixelPlace parse_place(const ExplainOptions& options) {
  const size_t comma = options.pixel.find(',');
  const auto coordinate = [&](std::string_view text) {
    const int64_t value = parse_integer(trim(text)).value_or(-1);
    if (comma == std::string::npos || value < 0 || value > UINT32_MAX) {
      throw InputError(fmt::format("--pixel takes X,Y from the top left, such as 320,240, not '{}'",
                                   options.pixel));
    }
    return static_cast<uint32_t>(value);
  };
  return {options.frame, coordinate(options.pixel.substr(0, comma)),
          coordinate(options.pixel.substr(comma + 1))};
}

}  // namespace

ExitStatus compare(const CompareOptions& options) {
  const RunComparison comparison = compare_runs(options.a, options.b);
  if (!options.html.empty()) {
    const std::filesystem::path page = options.html;
    if (lower_case(page.extension().string()) != ".html")
      throw InputError(fmt::format("--html {}: the name must end in .html", options.html));
    OutputGuard guard(options.overwrite);
    for (const std::filesystem::path run : {options.a, options.b}) {
      guard.protect(run, "a run that is compared");
      guard.protect(run / "stats.json", "a run that is compared");
    }
    std::error_code ignored;
    if (!options.overwrite && page.filename() == "report.html" &&
        exists(page.parent_path() / "stats.json", ignored)) {
      throw InputError(
          fmt::format("--html {}: this would replace a replay's report", options.html));
    }
    guard.claim_named(page, kComparisonPageOutput, "--html");
    make_folder(page.parent_path());
    write_file(page, comparison_page(comparison));
  }
  fmt::print("{}", printable(comparison_text(comparison)));
  return kDone;
}

ExitStatus explain(const ExplainOptions& options) {
  const PixelPlace place = parse_place(options);
  const Input input(options.input, options.workload.parse());
  Diagnostics diagnostics;
  const std::string history =
      explain_pixel(input, options.config.load(input.header()), place, diagnostics, console());
  print_diagnostics(input, diagnostics);
  fmt::print("{}", printable(history));
  return exit_status(diagnostics);
}

}  // namespace ropsim::cli
