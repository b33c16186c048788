#include "ropsim/run/input.h"

#include <fmt/format.h>

#include "ropsim/base/error.h"
#include "ropsim/base/text_file.h"
#include "ropsim/d3d9/replay.h"
#include "ropsim/report/number_text.h"
#include "ropsim/report/run_info.h"
#include "ropsim/run/monitor.h"
#include "ropsim/trace/rop.h"
#include "ropsim/trace/ropq.h"

namespace ropsim {
namespace {

bool starts_with_rop_line(const std::filesystem::path& path) {
  std::ifstream in = open_for_reading(path);
  LineReader lines(in, path.string());
  try {
    for (std::string line; lines.next(line);) {
      const std::vector<std::string_view> words = split(line, " \t");
      if (!words.empty() && !words[0].starts_with('#')) return lower_case(words[0]) == "rop";
    }
  } catch (const InputError&) {
    return false;  // It is not text.
  }
  return false;
}

InputKind identify(const std::filesystem::path& path) {
  std::error_code ignored;
  if (std::filesystem::is_other(path, ignored)) {
    throw InputError(path.string() + ": is a pipe or a device; save the input as a file first");
  }
  std::ifstream in = open_for_reading(path);
  std::string start(kRopqMagic.size(), '\0');
  start.resize(in.read(start.data(), static_cast<std::streamsize>(start.size())).gcount());
  if (start.empty()) throw InputError(path.string() + ": the file is empty");
  if (start == kRopqMagic) return InputKind::kRopq;
  if (starts_with_rop_line(path)) return InputKind::kRop;
  const bool is_compressed = start.starts_with("at") || start.starts_with("\x1f\x8b") ||
                             start.starts_with("\x28\xb5\x2f\xfd");
  const std::string extension = is_compressed ? "" : lower_case(path.extension().string());
  if (extension == ".rop" || extension == ".txt") return InputKind::kRop;
  return extension == ".ropq" ? InputKind::kRopq : InputKind::kCapture;
}

}  // namespace

Input::Input(std::filesystem::path path) : path_(std::move(path)), kind_(identify(path_)) {
  std::ifstream in = open_for_reading(path_);
  if (kind_ == InputKind::kRop) header_ = read_rop_header(in, path_.string());
  if (kind_ == InputKind::kRopq) header_ = read_ropq_header(in, path_.string());
}

Input::Input(std::filesystem::path path, const Workload& workload) : Input(std::move(path)) {
  workload.validate();
  if (kind_ == InputKind::kCapture) header_.workload = workload;
  const Workload& held = header_.workload;
  if ((!workload.has_resolution() || workload.resolution_text() == held.resolution_text()) &&
      (workload.samples == 0 || workload.samples == held.samples)) {
    return;
  }
  if (header_.calls_are_lines && held.is_as_captured()) {
    throw InputError(fmt::format(
        "{}: a text trace cannot be scaled to {}, and neither can its recording: its own lines set "
        "the sizes and samples of its surfaces. Only a capture can be scaled",
        path_.string(), describe(workload)));
  }
  throw InputError(
      fmt::format("{}: a recording cannot be scaled to {}: it holds quads that were made at {}. "
                  "Use the capture, "
                  "or record it again with --resolution and --samples",
                  path_.string(), describe(workload), describe(held)));
}

std::string Input::text_of(const Diagnostic& diagnostic) const {
  return fmt::format(
      "{}: {} {}: {}: {}{}", path_.string(), call_word(), diagnostic.first_call,
      name_of(diagnostic.severity), diagnostic.message,
      diagnostic.count > 1 ? fmt::format(" ({} in all)", counted(diagnostic.count, "time")) : "");
}

std::string Input::failure_text(const std::exception& error) const {
  const std::string text = error_text(error);
  return text.find(path_.string()) == std::string::npos ? path_.string() + ": " + text : text;
}

void Input::play(CommandSink& engine, Diagnostics& diagnostics, const PlayOptions& options) const {
  if (kind_ == InputKind::kRop) {
    play_rop(path_, engine, diagnostics, options);
  } else if (kind_ == InputKind::kRopq) {
    play_ropq(path_, engine, diagnostics, options);
  } else {
    d3d9::play_capture(path_, engine, diagnostics, options, workload());
  }
}

}  // namespace ropsim
