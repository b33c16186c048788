#include "tb/cli/output_claims.h"

#include <fmt/format.h>

#include <fstream>
#include <optional>

#include "ropsim/base/text_file.h"
#include "ropsim/run/record.h"
#include "ropsim/trace/ropq.h"

namespace ropsim::cli {
namespace {

namespace fs = std::filesystem;

/// The quads of a text trace that has only what ropsim's writer uses. None if it has a comment, a
/// blank line, or a statement that only people write.
std::optional<size_t> quads_if_generated(const fs::path& file) {
  if (!start_of_file(file, 8).starts_with("rop 1")) return std::nullopt;
  std::ifstream in(file);
  size_t quads = 0;
  for (std::string line; std::getline(in, line);) {
    const std::string_view text = trim(line);
    const std::string_view word = text.substr(0, text.find(' '));
    if (word.empty() || word.starts_with('#') || word == "expect" || word == "repeat" ||
        word == "rect" || word == "triangle") {
      return std::nullopt;
    }
    if (line.starts_with("  quad ")) ++quads;
  }
  return quads;
}

bool ends_with_text(const fs::path& file, std::string_view text) {
  std::ifstream in(file, std::ios::binary);
  std::string end(text.size(), '\0');
  in.seekg(-std::ssize(text), std::ios::end).read(end.data(), std::ssize(end));
  return end == text;
}

bool is_recording(const fs::path& file) {
  const std::string start = start_of_file(file, 32);
  if (start.starts_with(kRopqMagic) || ends_with_text(file, kEndOfTextRecording)) return true;
  // Earlier releases left no such line, and the first did not always say "recorded" either.
  constexpr size_t kMoreQuadsThanAnyoneTypes = 16;
  const std::optional<size_t> quads = quads_if_generated(file);
  return quads && (start.starts_with("rop 1 recorded\n") || *quads >= kMoreQuadsThanAnyoneTypes);
}

/// An FST file is a row of blocks, each with a type and a length. Its header is always this long.
bool is_fst(const fs::path& file) {
  return start_of_file(file, 9) == std::string_view("\0\0\0\0\0\0\0\x01\x49", 9);
}

/// Any simulator's waveform is FST. That of a pipe names its ports at the start of the hierarchy,
/// where LZ4 has nothing to shorten them with.
bool is_wave_of_a_pipe(const fs::path& file) {
  constexpr char kLz4Hierarchy = 6;
  constexpr char kDoubleLz4Hierarchy = 7;
  if (!is_fst(file)) return false;
  std::ifstream in(file, std::ios::binary);
  for (std::string head(9, '\0'); in.read(head.data(), std::ssize(head));) {
    if (head[0] == kLz4Hierarchy || head[0] == kDoubleLz4Hierarchy) {
      std::string names(size_t{1} << 16, '\0');
      in.read(names.data(), std::ssize(names));
      return names.find("straps") != std::string::npos;
    }
    uint64_t length = 0;
    for (const char byte : head.substr(1)) length = length << 8 | static_cast<uint8_t>(byte);
    if (length < 8 || length > fs::file_size(file)) return false;
    in.seekg(static_cast<std::streamoff>(length - 8), std::ios::cur);
  }
  return false;
}

const OutputKind kJunitOutput{
    "a regression's result", [](const fs::path& file) {
      return start_of_file(file, 256).find("<testsuite name=\"regress.seed-") != std::string::npos;
    }};
const OutputKind kCoverageOutput{"a coverage file", [](const fs::path& file) {
                                   return start_of_file(file, 32).starts_with("ropsim coverage ");
                                 }};
const OutputKind kReproducerOutput{
    "a reproducer", [](const fs::path& file) { return quads_if_generated(file).has_value(); }};

bool is_reproducer_of(const RegressionJob& job, const std::string& stem) {
  const std::string prefix = fmt::format("seed-{}-case-", job.seed);
  if (!stem.starts_with(prefix)) return false;
  const auto index = static_cast<uint64_t>(parse_integer(stem.substr(prefix.size())).value_or(-1));
  return stem == prefix + std::to_string(index) && index - job.first_case < job.cases &&
         job.shard.owns(index);
}

}  // namespace

const OutputKind kRecordingOutput{"a recording", is_recording};
const OutputKind kWaveOutput{"a waveform", is_wave_of_a_pipe};
// The unit under test may be anybody's, so its ports tell nothing.
const OutputKind kReproducerWaveOutput{"a waveform", is_fst};

void claim_regression(const RegressionJob& job, OutputGuard& guard) {
  const std::string shard =
      job.shard.count == 1 ? "" : fmt::format("-{}-of-{}", job.shard.index + 1, job.shard.count);
  guard.claim_in_folder(job.out / ("junit" + shard + ".xml"), kJunitOutput);
  guard.claim_in_folder(job.out / ("coverage" + shard + ".txt"), kCoverageOutput);
  std::error_code ignored;
  for (const fs::directory_entry& entry : fs::directory_iterator(job.out, ignored)) {
    const fs::path& path = entry.path();
    if (!is_reproducer_of(job, path.stem().string())) continue;
    if (path.extension() == ".rop") guard.claim_in_folder(path, kReproducerOutput);
    if (path.extension() == ".fst") guard.claim_in_folder(path, kReproducerWaveOutput);
  }
}

}  // namespace ropsim::cli
