#include "ropsim/explore/axis.h"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "ropsim/base/error.h"
#include "ropsim/base/text_file.h"
#include "ropsim/config/config_keys.h"
#include "ropsim/report/number_text.h"
#include "ropsim/report/sweep_results.h"

namespace ropsim {
namespace {

/// Checks a value, and gives it the one spelling that it has in results.
std::string plain_value(const std::string& key, std::string_view value) {
  if (is_workload_key(key)) {
    Workload workload;
    set_workload_value(workload, key, value);
    return key == kSamplesKey ? std::to_string(workload.samples) : workload.resolution_text();
  }
  Config trial;
  set_config_value(trial, key, value);
  std::string plain = get_config_value(trial, key);
  std::ranges::replace(plain, ',', '+');
  return plain;
}

Axis parse_axis(std::string_view text) try {
  const size_t equals = text.find('=');
  if (equals == std::string::npos) throw InputError("expected KEY=V1,V2,..., such as pipes=1,2,4");
  const std::string_view name = trim(text.substr(0, equals));
  Axis axis{{is_workload_key(lower_case(name)) ? lower_case(name) : config_key(name).name}, {}};
  for (const std::string_view value : split(text.substr(equals + 1), ",")) {
    const std::vector<std::string> step = {plain_value(axis.keys[0], value)};
    if (std::ranges::count(axis.steps, step) == 0) axis.steps.push_back(step);
  }
  if (axis.steps.empty()) throw InputError("there are no values");
  return axis;
} catch (const InputError& error) {
  throw InputError(fmt::format("--vary {}: {}", text, error.what()));
}

}  // namespace

void set_workload_value(Workload& workload, std::string_view key, std::string_view value) {
  if (key == kSamplesKey) {
    workload.set_samples(value);
  } else {
    workload.set_resolution(value);
  }
}

std::vector<Axis> parse_axes(const std::vector<std::string>& texts) {
  std::vector<Axis> axes;
  for (const std::string& text : texts) {
    Axis axis = parse_axis(text);
    if (std::ranges::count(keys_of(axes), axis.keys[0]) != 0)
      throw InputError(fmt::format("--vary names {} twice", axis.keys[0]));
    axes.push_back(std::move(axis));
  }
  return axes;
}

std::vector<std::string> keys_of(const std::vector<Axis>& axes) {
  std::vector<std::string> keys;
  for (const Axis& axis : axes) keys.insert(keys.end(), axis.keys.begin(), axis.keys.end());
  return keys;
}

std::vector<GridPlace> grid_of(const std::vector<Axis>& axes, size_t inputs) {
  constexpr size_t kMaxPoints = 100'000;
  std::vector<GridPlace> all(1);
  for (const Axis& axis : axes) {
    if (all.size() * axis.steps.size() * inputs > kMaxPoints)
      throw InputError(fmt::format("a sweep has at most {}", counted(kMaxPoints, "point")));
    for (const GridPlace& start : std::exchange(all, {})) {
      for (size_t step = 0; step < axis.steps.size(); ++step)
        all.emplace_back(start).push_back(step);
    }
  }
  return all;
}

std::vector<std::string> values_at(const std::vector<Axis>& axes, const GridPlace& place) {
  std::vector<std::string> values;
  for (size_t i = 0; i < axes.size(); ++i) {
    const std::vector<std::string>& step = axes[i].steps[place[i]];
    values.insert(values.end(), step.begin(), step.end());
  }
  return values;
}

}  // namespace ropsim
