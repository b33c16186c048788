#include "ropsim/core/workload.h"

#include <fmt/format.h>

#include <algorithm>
#include <bit>
#include <charconv>

#include "ropsim/base/error.h"
#include "ropsim/base/text_file.h"
#include "ropsim/core/image.h"

namespace ropsim {
namespace {

/// 0 unless the text is all decimal digits.
uint32_t positive_number(std::string_view text) {
  text = trim(text);
  uint32_t value = 0;
  const char* const end = text.data() + text.size();
  const auto result = std::from_chars(text.data(), end, value);
  return result.ec == std::errc() && result.ptr == end ? value : 0;
}

void check_resolution(uint32_t width, uint32_t height, std::string_view given) {
  if (std::min(width, height) != 0 && std::max(width, height) <= kMaxSurfaceSide) return;
  throw InputError(fmt::format(
      "a resolution is WIDTHxHEIGHT, such as 1920x1080, with sides from 1 to {}, not '{:.40}'",
      kMaxSurfaceSide, given));
}

void check_samples(uint32_t samples, std::string_view given) {
  if (std::has_single_bit(samples) && samples <= kMaxSamples) return;
  throw InputError(fmt::format("the number of samples is 1, 2, 4 or 8, not '{:.40}'", given));
}

}  // namespace

void Workload::set_resolution(std::string_view text) {
  const size_t cross = text.find_first_of("xX");
  const uint32_t across = positive_number(text.substr(0, cross));
  const uint32_t down =
      cross == std::string_view::npos ? 0 : positive_number(text.substr(cross + 1));
  check_resolution(across, down, text);
  width = across;
  height = down;
}

void Workload::set_samples(std::string_view text) {
  const uint32_t count = positive_number(text);
  check_samples(count, text);
  samples = count;
}

void Workload::validate() const {
  if (width != 0 || height != 0)
    check_resolution(width, height, fmt::format("{}x{}", width, height));
  if (samples != 0) check_samples(samples, std::to_string(samples));
}

std::string Workload::resolution_text() const {
  return has_resolution() ? fmt::format("{}x{}", width, height) : "";
}

std::string describe(const Workload& workload) {
  if (workload.is_as_captured()) return "the captured resolution and samples";
  const std::string size =
      workload.has_resolution() ? workload.resolution_text() : "the captured resolution";
  if (workload.samples == 0) return size + " with the captured samples";
  return fmt::format("{} with {} sample{}", size, workload.samples,
                     workload.samples == 1 ? "" : "s");
}

}  // namespace ropsim
