#include "tb/rtl/builds.h"

#include <fmt/format.h>

#include <algorithm>

#include "ropsim/base/error.h"
#include "ropsim/config/beyond_rtl.h"
#include "ropsim/config/config_keys.h"
#include "tb/rtl/parameters.h"

namespace ropsim::rtl {
namespace {

struct Fit {
  std::vector<std::string_view> wrong_keys;
  int spare_features = 0;

  bool operator<(const Fit& other) const {
    return std::pair(wrong_keys.size(), spare_features) <
           std::pair(other.wrong_keys.size(), other.spare_features);
  }
};

Fit fit_of(const Build& build, const std::vector<Parameter>& needed) {
  Fit fit;
  for (size_t i = 0; i < needed.size(); ++i) {
    if (needed[i].is_feature && build.parameters[i] > needed[i].value) {
      ++fit.spare_features;
    } else if (build.parameters[i] != needed[i].value) {
      fit.wrong_keys.push_back(needed[i].key);
    }
  }
  return fit;
}

void refuse_what_the_rtl_lacks(const Config& config) {
  for (const std::string& key : keys_beyond_rtl(config)) {
    throw InputError(fmt::format("only the tlm engine has {} = {}; no build of the RTL does", key,
                                 get_config_value(config, key)));
  }
}

}  // namespace

Build build_for(const Config& config) {
  refuse_what_the_rtl_lacks(config);
  const std::vector<Parameter> needed = parameters_for(config);
  const std::vector<Build> builds = all_builds();
  const Build& nearest = *std::min_element(
      builds.begin(), builds.end(),
      [&](const Build& a, const Build& b) { return fit_of(a, needed) < fit_of(b, needed); });
  std::string values;
  for (const std::string_view key : fit_of(nearest, needed).wrong_keys) {
    values +=
        fmt::format("{}{} = {}", values.empty() ? "" : ", ", key, get_config_value(config, key));
  }
  if (values.empty()) return nearest;
  throw InputError(fmt::format(
      "the rtl engine was not built for {}; the nearest build is '{}'. To build it, save the "
      "configuration with 'ropsim config OPTIONS > mine.toml' and run './run build --rtl "
      "mine.toml'",
      values, nearest.config));
}

}  // namespace ropsim::rtl
