#include "ropsim/explore/design_space.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <set>

#include "ropsim/base/error.h"
#include "ropsim/base/text_file.h"
#include "ropsim/config/config_keys.h"

namespace ropsim {
namespace {

double squared_distance(const std::vector<double>& a, const std::vector<double>& b) {
  double sum = 0;
  for (size_t i = 0; i < a.size(); ++i) sum += (a[i] - b[i]) * (a[i] - b[i]);
  return sum;
}

template <typename Number>
Axis number_axis(const std::string& key, const std::set<Number>& values) {
  Axis axis{{key}, {}};
  for (const Number value : values) axis.steps.push_back({fmt::format("{}", value)});
  return axis;
}

Axis choice_axis(const std::string& key, std::vector<std::string> values, const std::string& own) {
  if (std::ranges::find(values, own) == values.end()) values.push_back(own);
  Axis axis{{key}, {}};
  for (const std::string& value : values) axis.steps.push_back({value});
  return axis;
}

/// The interpolator grows once the pipes would outrun it.
Axis pipes_axis(const Config& base, bool may_widen_interpolator) {
  Axis axis = number_axis<uint32_t>("pipes", {1, 2, 4, 8, 16, base.pipes});
  if (!may_widen_interpolator) return axis;
  axis.keys.emplace_back("interpolator.quads_per_cycle");
  for (std::vector<std::string>& step : axis.steps) {
    const auto pipes = static_cast<uint32_t>(std::stoul(step[0]));
    const uint32_t rate = base.interpolator.quads_per_cycle;
    step.push_back(std::to_string(pipes > base.pipes ? std::max(rate, pipes) : rate));
  }
  return axis;
}

Axis cache_axis(const std::string& key, const CacheConfig& cache) {
  const uint32_t two_sets_kib = 2 * cache.ways * cache.line_bytes / 1024;
  const uint32_t least = std::max(4U, two_sets_kib);
  return number_axis<uint32_t>(key, {least, 2 * least, 4 * least, 8 * least, cache.kib});
}

/// From a quarter to four times the width. A channel keeps its width while that is possible.
Axis memory_axis(const MemoryConfig& memory, bool may_add_channels) {
  constexpr double kMostChannels = 16;
  Axis axis{{memory.is_dram() ? "memory.bus_bits" : "memory.bytes_per_cycle"}, {}};
  if (may_add_channels) axis.keys.emplace_back("memory.channels");
  for (const double factor : {0.25, 0.5, 1.0, 2.0, 4.0}) {
    const double width = factor * (memory.is_dram() ? memory.bus_bits : memory.bytes_per_cycle);
    std::vector<std::string> step = {fmt::format("{}", width)};
    Config trial;
    try {
      set_config_value(trial, axis.keys[0], step[0]);
    } catch (const InputError&) {
      continue;  // Beyond the key's range.
    }
    const double channels = std::clamp(std::floor(factor * memory.channels), 1.0, kMostChannels);
    if (may_add_channels) step.push_back(fmt::format("{:g}", channels));
    axis.steps.push_back(step);
  }
  return axis;
}

}  // namespace

DesignSpace::DesignSpace(const std::vector<Axis>& axes, std::vector<Design> designs)
    : designs_(std::move(designs)), coordinates_(designs_.size()), ranks_(axes.size()) {
  for (size_t i = 0; i < axes.size(); ++i) {
    const Axis& axis = axes[i];
    ranks_[i].resize(axis.steps.size());
    if (axis.steps.size() == 1) continue;
    if (config_key(axis.keys[0]).kind != ValueKind::kNumber) {
      add_choices(i, axis.keys[0], axis.steps.size());
      continue;
    }
    std::vector<double> numbers;
    numbers.reserve(axis.steps.size());
    for (const auto& step : axis.steps) numbers.push_back(parse_real(step[0]).value_or(0));
    add_numbers(i, axis.keys[0], numbers);
  }
}

void DesignSpace::add_numbers(size_t axis, const std::string& key,
                              const std::vector<double>& numbers) {
  std::vector<double> sorted = numbers;
  std::ranges::sort(sorted);
  const double least = sorted[0] > 0 ? sorted[0] : sorted[1] / 2;
  // A doubling is one unit, unless that makes the whole axis very short or very long.
  const double doublings = std::log2(sorted.back() / least);
  const double scale = std::clamp(doublings, 1.0, 5.0) / doublings;
  for (size_t step = 0; step < numbers.size(); ++step)
    ranks_[axis][step] =
        static_cast<int>(std::ranges::find(sorted, numbers[step]) - sorted.begin());
  coordinate_keys_.push_back(key);
  for (size_t i = 0; i < size(); ++i) {
    const double number = std::max(numbers[designs_[i].place[axis]], least);
    coordinates_[i].push_back(scale * std::log2(number / least));
  }
}

void DesignSpace::add_choices(size_t axis, const std::string& key, size_t choices) {
  constexpr double kDoublings = 1.5;
  for (size_t choice = 1; choice < choices; ++choice) {
    coordinate_keys_.push_back(key);
    for (size_t i = 0; i < size(); ++i)
      coordinates_[i].push_back(designs_[i].place[axis] == choice ? kDoublings : 0);
  }
}

double DesignSpace::distance(size_t a, size_t b) const {
  return std::sqrt(squared_distance(coordinates_[a], coordinates_[b]));
}

bool DesignSpace::are_neighbours(size_t a, size_t b) const {
  int steps = 0;
  for (size_t axis = 0; axis < ranks_.size(); ++axis) {
    const size_t from = designs_[a].place[axis];
    const size_t to = designs_[b].place[axis];
    if (from != to) steps += std::max(1, std::abs(ranks_[axis][from] - ranks_[axis][to]));
  }
  return steps == 1;
}

size_t DesignSpace::middle() const {
  std::vector<double> centre(coordinate_keys_.size());
  for (const std::vector<double>& each : coordinates_) {
    for (size_t i = 0; i < centre.size(); ++i) centre[i] += each[i] / static_cast<double>(size());
  }
  // Rounding settles ties in the same way on every machine.
  const auto off_centre = [&](const std::vector<double>& each) {
    return std::lround(1000 * squared_distance(each, centre));
  };
  return std::ranges::min_element(coordinates_, {}, off_centre) - coordinates_.begin();
}

std::vector<Axis> standard_axes(const Config& base, const std::vector<std::string>& fixed_keys) {
  const auto is_free = [&](std::string_view key) {
    return std::ranges::find(fixed_keys, key) == fixed_keys.end();
  };
  const std::string none(kNoCodec);
  std::vector<Axis> axes = {
      pipes_axis(base, is_free("interpolator.quads_per_cycle")),
      memory_axis(base.memory, is_free("memory.channels")),
      cache_axis("color_cache.kib", base.color_cache),
      cache_axis("depth_cache.kib", base.depth_cache),
      choice_axis("hiz.enabled", {"false", "true"}, "true"),
      choice_axis("compression.depth", {none, "plane"}, base.compression.depth),
      choice_axis("compression.color", {none, "equal-samples", "fragments"},
                  base.compression.color)};
  std::erase_if(axes, [&](const Axis& axis) { return !is_free(axis.keys[0]); });
  return axes;
}

}  // namespace ropsim
