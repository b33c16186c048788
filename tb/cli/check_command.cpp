#include <fmt/core.h>

#include <optional>

#include "ropsim/report/analysis.h"
#include "ropsim/report/number_text.h"
#include "ropsim/report/result_folder.h"
#include "tb/check/lockstep.h"
#include "tb/check/timing_error.h"
#include "tb/cli/run_ending.h"
#include "tb/cli/verify_commands.h"
#include "tb/input/stop.h"

namespace ropsim::cli {
namespace {

void print_failure(const std::string& path, const std::exception& error) {
  const std::string text = error_text(error);
  print_message(text.find(path) == std::string::npos ? fmt::format("{}: {}", path, text) : text);
}

/// One input on all engines in lockstep. The files that it writes hold the RTL's counters.
class Check final : ResultSink {
 public:
  Check(const CheckOptions& options, const std::string& path, const std::filesystem::path& out)
      : options_(options), input_(path), config_(options.config.load(input_.header())), out_(out) {
    if (!out.empty())
      folder_.emplace(ResultFolderOptions{out, false, {}},
                      RunInfo{path, "rtl", true, config_, input_.call_word()});
  }

  ExitStatus run() {
    try {
      play();
    } catch (const std::exception& error) {
      print_diagnostics(input_, diagnostics_);
      print_failure(input_.path().string(), error);
      if (folder_) save_after_failure(*folder_, error, diagnostics_);
      return exit_status(error);
    }
    print_diagnostics(input_, diagnostics_);
    if (folder_) finish_folder(*folder_, diagnostics_);
    if (interrupted()) {
      print_message(fmt::format("{}: interrupted, so there is no verdict", input_.path().string()));
    } else {
      print_verdict();
    }
    return exit_status(diagnostics_);
  }

 private:
  void play() {
    UnitOptions unit;
    unit.stall_seed = input_.header().stall_seed;
    auto lockstep = std::make_unique<LockstepUnit>(
        config_, all_contenders(config_, unit),
        LockstepOptions{std::string(input_.call_word()),
                        options_.exact_timing && unit.stall_seed == 0});
    lockstep_ = lockstep.get();
    const FrameRange frames = parse_range("--frames", options_.frames);
    Progress progress(input_.path().filename().string());
    Stop stop([&](double share) { return progress.update(share); });
    FrameWindow window(std::move(lockstep), config_, *this, diagnostics_,
                       {.heat_maps = folder_.has_value(),
                        .frame_images = folder_.has_value(),
                        .keep_going = stop.within_a_call()},
                       frames);
    input_.play(window, diagnostics_,
                {{}, [&](double share) { return stop.keep_going(share) && !window.is_past(); }});
    if (stop.was_asked()) return;
    window.finish();
    quads_ = lockstep_->quads_compared();
    if (frames_ == 0 && frames.first != 0) throw InputError("--frames starts after the last frame");
  }

  void frame(FrameResult result) override {
    ++frames_;
    if (result.image) ++pictures_;
    error_.add(result, lockstep_->other_counters());
    if (folder_) folder_->frame(std::move(result));
  }

  void snapshot(uint64_t call, const Image& image) override {
    if (folder_) folder_->snapshot(call, image);
  }

  void print_verdict() const {
    fmt::print("{}: golden, tlm and rtl agree on {} in {}\n", printable(input_.path().string()),
               counted(quads_, "quad"), counted(pictures_ != 0 ? pictures_ : frames_, "frame"));
    for (const auto& [name, counters] :
         {std::pair("tlm", &error_.tlm), std::pair("rtl", &error_.rtl)}) {
      fmt::print("  {}  {}, {} pixels per clock, {} memory bytes\n", name,
                 counted((*counters)[Counter::kCycles], "cycle"),
                 significant(pixels_per_clock(*counters)), grouped(memory_bytes(*counters)));
    }
    if (input_.header().stall_seed != 0) {
      fmt::print("  the rtl engine was stalled at random, so the cycles are not comparable\n");
    } else {
      fmt::print(
          "  worst tlm error: {:.2f}% of a frame's cycles, {:.2f}% of a long draw's, {:.2f}% of a "
          "frame's bytes\n",
          100 * error_.worst_frame, 100 * error_.worst_long_draw, 100 * error_.worst_frame_bytes);
    }
    if (folder_)
      fmt::print("  pictures, report.html and stats.json are in {}\n",
                 printable((out_ / "").string()));
  }

  const CheckOptions& options_;
  Input input_;
  Config config_;
  std::filesystem::path out_;
  std::optional<ResultFolder> folder_;
  Diagnostics diagnostics_;
  LockstepUnit* lockstep_ = nullptr;  // During the play.
  TimingError error_;
  uint64_t frames_ = 0;
  uint64_t pictures_ = 0;
  uint64_t quads_ = 0;
};

/// Several inputs each get a folder of their own, even if their names are the same.
std::filesystem::path folder_for(const CheckOptions& options, size_t index) {
  if (options.out.empty() || options.inputs.size() == 1) return options.out;
  const auto name_of = [&](size_t i) {
    return std::filesystem::path(options.inputs[i]).stem().string();
  };
  std::string name = name_of(index);
  for (size_t i = 0; i < index && name == name_of(index); ++i) {
    if (name_of(i) == name) name += fmt::format("-{}", index + 1);
  }
  return std::filesystem::path(options.out) / name;
}

}  // namespace

ExitStatus check(const CheckOptions& options) {
  catch_interrupts();
  ExitStatus worst = kDone;
  for (size_t i = 0; i < options.inputs.size() && !interrupted(); ++i) {
    const std::string& path = options.inputs[i];
    ExitStatus status = kDone;
    try {
      status = Check(options, path, folder_for(options, i)).run();
    } catch (const std::exception& error) {
      print_failure(path, error);
      status = exit_status(error);
    }
    std::fflush(stdout);
    // A disagreement outranks bad input, which outranks an incomplete replay.
    if (worst == kDone || (status != kDone && status < worst)) worst = status;
  }
  return worst;
}

}  // namespace ropsim::cli
