#include "tb/own/blender/program.h"

#include <fmt/format.h>
#include <getopt.h>

#include "ropsim/base/text_file.h"
#include "ropsim/driver/driver.h"
#include "ropsim/report/number_text.h"
#include "ropsim/report/output_file.h"
#include "ropsim/report/shell_words.h"
#include "tb/check/lockstep/wave_file.h"
#include "tb/cli/output_claims.h"
#include "tb/cli/verify_commands.h"
#include "tb/own/blender/custom_unit.h"

namespace ropsim::custom {
namespace {

constexpr const char* kUsage = R"(Checks the blend unit {1} against ropsim's reference.

  {0} regress [--seed S] [--cases N] [--first-case N] [--shard I/N] [--shrink N]
      [--fail-fast] [-j N] [--out DIR] [--overwrite]
    Runs seeded random cases, and shrinks the first failures to a .rop file and a waveform.

  {0} check INPUT... [--out DIR] [--overwrite]
    Runs .rop, .ropq or .trace files, and writes a waveform around a failure.

Exit status: 0 done; 1 the unit is wrong; 2 bad usage or input; 3 something was skipped.
)";

struct Arguments {
  std::string command;
  std::vector<std::string> inputs;
  cli::RegressOptions options;
};

uint32_t count_in(const char* text) {
  const int64_t count = parse_integer(text).value_or(-1);
  if (count < 0 || count > UINT32_MAX) throw InputError(fmt::format("'{}' is not a count", text));
  return count;
}

Arguments parse_arguments(int argc, char** argv) {
  const option names[] = {{"seed", required_argument, nullptr, 's'},
                          {"cases", required_argument, nullptr, 'c'},
                          {"first-case", required_argument, nullptr, 'f'},
                          {"shard", required_argument, nullptr, 'd'},
                          {"shrink", required_argument, nullptr, 'k'},
                          {"jobs", required_argument, nullptr, 'j'},
                          {"out", required_argument, nullptr, 'o'},
                          {"fail-fast", no_argument, nullptr, 'x'},
                          {"overwrite", no_argument, nullptr, 'w'},
                          {"help", no_argument, nullptr, 'h'},
                          {}};
  Arguments arguments;
  cli::RegressOptions& options = arguments.options;
  options.out.clear();
  for (int key = 0; (key = getopt_long(argc, argv, "j:h", names, nullptr)) != -1;) {
    if (key == '?') throw InputError(fmt::format("see {}", shell_command({argv[0], "--help"})));
    if (key == 'h') return {"help", {}, {}};
    if (key == 's') options.seed = count_in(optarg);
    if (key == 'c') options.cases = count_in(optarg);
    if (key == 'f') options.first_case = count_in(optarg);
    if (key == 'd') options.shard = optarg;
    if (key == 'k') options.shrink = count_in(optarg);
    if (key == 'j') options.jobs = count_in(optarg);
    if (key == 'o') options.out = optarg;
    if (key == 'w') options.overwrite = true;
    if (key == 'x') options.fail_fast = true;
  }
  if (optind < argc) arguments.command = argv[optind++];
  arguments.inputs.assign(argv + optind, argv + argc);
  if (options.out.empty()) options.out = "out/" + arguments.command;
  return arguments;
}

std::vector<Contender> contenders_of(const Design& design, const Config& config,
                                     const UnitOptions& options, Tally* tally = nullptr) {
  std::vector<Contender> contenders;
  contenders.push_back(
      {design.declaration().top, std::make_unique<CustomUnit>(design, config, options, tally)});
  return contenders;
}

cli::ExitStatus regress(const Design& design, const char* program,
                        const cli::RegressOptions& options) {
  const auto contenders = [&design](const Config& config, const UnitOptions& unit) {
    return contenders_of(design, config, unit);
  };
  return cli::run_regression(options, {program, {contenders, false}, design.constraints()});
}

/// Returns the pixels that the unit blended.
uint64_t play(const Design& design, const Input& input, UnitOptions options,
              Diagnostics& diagnostics) {
  struct NoResults final : ResultSink {
    void frame(FrameResult /*result*/) override {}
    void snapshot(uint64_t /*call*/, const Image& /*image*/) override {}
  } results;
  const Config config = cli::ConfigArguments{}.load(input.header());
  options.stall_seed = input.header().stall_seed;
  Tally tally{0, diagnostics};
  Driver driver(
      std::make_unique<LockstepUnit>(config, contenders_of(design, config, options, &tally),
                                     LockstepOptions{std::string(input.call_word())}),
      config, results, diagnostics, {.frame_images = false});
  input.play(driver, diagnostics);
  driver.finish();
  return tally.pixels;
}

/// Plays the input again, and records the cycles around the failure that it comes to.
void record_wave(const Design& design, const Input& input, Cycle failure,
                 const std::filesystem::path& path) {
  make_folder(path.parent_path());
  WaveFile wave(path);
  Diagnostics said_before;
  try {
    play(design, input,
         {wave.partial(), 0, failure - std::min<Cycle>(failure, 2000), failure + 100}, said_before);
  } catch (const TimedFailure&) {
    if (wave.commit()) cli::print_message("waveform: " + path.string());
  }
}

std::filesystem::path wave_of(const std::filesystem::path& input,
                              const std::filesystem::path& out) {
  return out / (input.stem().string() + ".fst");
}

cli::ExitStatus check(const Design& design, const Input& input,
                      const std::filesystem::path& out) try {
  Diagnostics diagnostics;
  const uint64_t pixels = play(design, input, {}, diagnostics);
  cli::print_diagnostics(input, diagnostics);
  fmt::print("{}: {} agrees with the reference on {}\n", cli::printable(input.path().string()),
             design.declaration().top, counted(pixels, "pixel"));
  return cli::exit_status(diagnostics);
} catch (const TimedFailure& failure) {
  cli::print_message(fmt::format("{}: {}", input.path().string(), failure.what()));
  record_wave(design, input, failure.cycle, wave_of(input.path(), out));
  return cli::kSimulationFailed;
}

cli::ExitStatus run_command(const Declaration& declaration, int argc, char** argv) {
  const Arguments arguments = parse_arguments(argc, argv);
  const Design design(declaration);
  if (arguments.command == "regress" && arguments.inputs.empty())
    return regress(design, argv[0], arguments.options);
  if (arguments.command == "check" && !arguments.inputs.empty()) {
    for (const std::string& path : arguments.inputs) {
      cli::guard_for(arguments.options.overwrite, arguments.inputs, {})
          .claim_in_folder(wave_of(path, arguments.options.out), cli::kReproducerWaveOutput);
    }
    cli::ExitStatus worst = cli::kDone;
    for (const std::string& path : arguments.inputs) {
      const cli::ExitStatus status = check(design, Input(path), arguments.options.out);
      if (worst != cli::kSimulationFailed && status != cli::kDone) worst = status;
    }
    return worst;
  }
  const bool asked = arguments.command == "help";
  fmt::print(asked ? stdout : stderr, kUsage, shell_command({argv[0]}), declaration.top);
  return asked ? cli::kDone : cli::kBadInput;
}

}  // namespace

int run_program(const Declaration& declaration, int argc, char** argv) try {
  const cli::ExitStatus status = run_command(declaration, argc, argv);
  std::fflush(stdout);
  cli::pass_on_interrupt();
  return status;
} catch (const std::exception& error) {
  cli::print_message(cli::error_text(error));
  return cli::exit_status(error);
}

}  // namespace ropsim::custom
