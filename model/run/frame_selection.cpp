#include "ropsim/run/frame_selection.h"

#include <fmt/format.h>

#include <algorithm>

#include "ropsim/base/error.h"
#include "ropsim/base/text_file.h"

namespace ropsim {
namespace {

std::optional<uint64_t> parse_count(std::string_view text, uint64_t if_empty) {
  if (text.empty()) return if_empty;
  const std::optional<int64_t> value = parse_integer(trim(text));
  return value && *value >= 0 ? std::optional<uint64_t>(*value) : std::nullopt;
}

std::optional<FrameRange> parse_stepped_range(std::string_view text) {
  const size_t colon = text.find(':');
  if (colon == std::string_view::npos) return parse_range(text);
  std::optional<FrameRange> range = parse_range(text.substr(0, colon));
  const uint64_t step = parse_count(text.substr(colon + 1), 0).value_or(0);
  // "5:9" is more likely a range in another program's spelling than a step.
  if (!range || step == 0 || (colon != 0 && text.find('-') > colon)) return std::nullopt;
  range->step = step;
  if (range->last != FrameRange::kOpen) range->last -= (range->last - range->first) % step;
  return range;
}

}  // namespace

std::optional<FrameRange> parse_range(std::string_view text) {
  const size_t dash = text.find('-');
  const std::string_view from = text.substr(0, dash);
  const std::string_view to = dash == std::string_view::npos ? from : text.substr(dash + 1);
  const std::optional<uint64_t> first = parse_count(from, 0);
  const std::optional<uint64_t> last = parse_count(to, FrameRange::kOpen);
  if (!first || !last || *first > *last) return std::nullopt;
  return FrameRange{*first, *last};
}

FrameSelection FrameSelection::parse(std::string_view text) {
  const auto refusal = [](std::string_view part) {
    return InputError(fmt::format(
        "--frames takes numbers and rising ranges between commas, such as 7 or 2-5,9- or, for "
        "every tenth frame, 0-99:10; not '{}'",
        part));
  };
  FrameSelection selection;
  if (text.empty()) return selection;
  selection.ranges_.clear();
  for (const std::string_view part : split(text, ",")) {
    const std::optional<FrameRange> range = parse_stepped_range(part);
    if (!range) throw refusal(part);
    selection.ranges_.push_back(*range);
  }
  if (selection.ranges_.empty()) throw refusal(text);
  return selection;
}

std::optional<uint64_t> FrameSelection::next(uint64_t frame) const {
  std::optional<uint64_t> nearest;
  for (const FrameRange& range : ranges_) {
    const uint64_t from = std::max(frame, range.first);
    const uint64_t ahead = (range.step - (from - range.first) % range.step) % range.step;
    if (from > range.last || ahead > range.last - from) continue;
    nearest = std::min(nearest.value_or(FrameRange::kOpen), from + ahead);
  }
  return nearest;
}

uint64_t FrameSelection::last() const {
  uint64_t last = 0;
  for (const FrameRange& range : ranges_) last = std::max(last, range.last);
  return last;
}

bool FrameSelection::has_no_gap_from(uint64_t frame) const {
  return std::ranges::any_of(ranges_, [&, end = last()](const FrameRange& range) {
    return range.first <= frame && range.last == end && range.step == 1;
  });
}

double FrameSelection::density() const {
  double selected = 0;
  for (const FrameRange& range : ranges_) {
    const uint64_t steps = (range.last - range.first) / range.step;
    selected += static_cast<double>(steps) + 1;
  }
  return std::min(1.0, selected / (static_cast<double>(last()) + 1));
}

}  // namespace ropsim
