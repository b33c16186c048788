#include "ropsim/report/progress_line.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "ropsim/report/number_text.h"

namespace ropsim {
namespace {

std::string clock_text(double seconds) {
  const int64_t whole = std::llround(seconds);
  if (whole < 3600) return fmt::format("{}:{:02}", whole / 60, whole % 60);
  return fmt::format("{}:{:02}:{:02}", whole / 3600, whole / 60 % 60, whole % 60);
}

}  // namespace

std::string ProgressLine::text(std::string_view label, double seconds, double share,
                               std::optional<uint64_t> frames) {
  constexpr double kWindowSeconds = 30;
  constexpr double kLongestForecast = 99 * 3600;
  constexpr size_t kBarWidth = 10;
  constexpr size_t kColumns = 79;
  // The input can be read to its end long before its last draws are done.
  const Sample now{seconds, std::clamp(share, 0.0, 0.99), frames.value_or(0)};
  // Work that starts over has a new pace.
  if (now.share < samples_.back().share || now.frames < samples_.back().frames) samples_.clear();
  samples_.push_back(now);
  while (samples_.size() > 2 && samples_[1].seconds <= seconds - kWindowSeconds)
    samples_.pop_front();

  std::string line = fmt::format(" [{:{}}] {:3.0f}% {}",
                                 std::string(static_cast<size_t>(now.share * kBarWidth), '#'),
                                 kBarWidth, 100 * now.share, clock_text(seconds));
  const Sample& then = samples_.front();
  const double taken = seconds - then.seconds;
  if (taken > 0 && now.frames > then.frames) {
    line += fmt::format(", {} frames/s",
                        significant(static_cast<double>(now.frames - then.frames) / taken));
  }
  if (taken > 0 && now.share > then.share) {
    const double left = taken * (1 - now.share) / (now.share - then.share);
    if (left < kLongestForecast) line += fmt::format(", {} left", clock_text(left));
  }
  return fmt::format("{:.{}}{}", label, kColumns - std::min(kColumns, line.size()), line);
}

}  // namespace ropsim
