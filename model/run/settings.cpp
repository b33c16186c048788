#include "ropsim/run/settings.h"

#include <fmt/format.h>

#include <algorithm>

#include "ropsim/base/text_file.h"

namespace ropsim {
namespace {

struct Twin {
  std::string_view preset;
  std::string_view validated;  ///< As arguments.
};

constexpr Twin kTwins[] = {
    {"geforce-6800-ultra", "--config nv40"},
    {"geforce-7800-gtx", "--config g70"},
    {"radeon-9700-pro", "--config r300 --set clock_mhz=325 --set memory.clock_mhz=310"},
    {"radeon-x1900-xtx", "--config r520 --set clock_mhz=650 --set memory.clock_mhz=775"}};

/// The preset itself, the `base` of a file, or for a file without one its name, since presets are
/// installed as files too.
std::string preset_behind(const std::string& file_or_preset) {
  std::error_code ignored;
  if (std::ranges::count(presets(), file_or_preset, &Preset::name) != 0 ||
      !std::filesystem::is_regular_file(file_or_preset, ignored)) {
    return file_or_preset;
  }
  std::ifstream in = open_for_reading(file_or_preset);
  LineReader lines(in, file_or_preset);
  for (std::string line; lines.next(line);) {
    const std::vector<std::string_view> words = split(line, "=\"'#");
    if (!trim(line).starts_with('#') && words.size() >= 2 && words[0] == "base")
      return std::string(words[1]);
  }
  return std::filesystem::path(file_or_preset).stem().string();
}

}  // namespace

std::string Settings::preset_caution() const {
  const std::string preset = lower_case(preset_behind(file_or_preset));
  const Twin* twin = std::ranges::find(kTwins, preset, &Twin::preset);
  if (twin == std::end(kTwins)) return {};
  return fmt::format(
      "the preset {} is not validated, and lacks the chip's DRAM, Hi-Z and compression. Its "
      "validated twin is {}",
      preset, twin->validated);
}

ConfigBuilder Settings::gather(const TraceHeader& header) const {
  ConfigBuilder builder;
  builder.load(file_or_preset);
  for (const TraceHeader::Setting& setting : header.settings)
    builder.assign(setting.assignment, setting.place);
  for (const std::string& assignment : assignments)
    builder.assign(assignment, "--set " + assignment);
  return builder;
}

}  // namespace ropsim
