#include <fmt/format.h>

#include "ropsim/base/error.h"
#include "ropsim/base/text_file.h"
#include "ropsim/report/number_text.h"
#include "ropsim/report/output_file.h"
#include "ropsim/run/record.h"
#include "tb/cli/commands.h"
#include "tb/cli/output_claims.h"

namespace ropsim::cli {

ExitStatus record(const RecordOptions& options) {
  const Input input(options.input, options.workload.parse());
  const std::filesystem::path output = options.output;
  const std::string extension = lower_case(output.extension().string());
  if (extension != ".rop" && extension != ".ropq") {
    throw InputError(
        fmt::format("-o {}: the name must end in .ropq, or in .rop for text", options.output));
  }
  guard_for(options.overwrite, {options.input}, options.config)
      .claim_named(output, kRecordingOutput, "-o");
  const Config config = options.config.load(input.header());
  const std::set<uint64_t> snapshots = parse_calls(options.snapshots);
  make_folder(output.parent_path());

  catch_interrupts();
  Diagnostics diagnostics;
  const Recording recording = [&] {
    Progress progress(console(), input.path().filename().string());
    return record_input(input, output, config, diagnostics,
                        {snapshots, [&](double share) { return progress.update({share}); }},
                        UINT64_MAX, options.jobs);
  }();
  print_diagnostics(input, diagnostics);
  if (!recording.written) {
    print_message(fmt::format("interrupted: {} was not written", options.output));
    return kIncomplete;
  }
  std::error_code ignored;
  fmt::print("Recorded {}, {} and {} in {} ({} bytes)\n", counted(recording.frames, "frame"),
             counted(recording.totals[Counter::kDraws], "draw"),
             counted(recording.totals[Counter::kFragments], "fragment"), printable(options.output),
             grouped(std::filesystem::file_size(output, ignored)));
  return exit_status(diagnostics);
}

}  // namespace ropsim::cli
