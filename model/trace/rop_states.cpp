#include <fmt/format.h>

#include "ropsim/base/error.h"
#include "ropsim/base/text_file.h"
#include "ropsim/trace/rop_scene.h"

namespace ropsim::rop {
namespace {

constexpr NamedValue kFlagNames[] = {{"FALSE", 0}, {"TRUE", 1}, {"OFF", 0}, {"ON", 1}};
constexpr NamedValue kChannelNames[] = {{"RED", 1}, {"GREEN", 2}, {"BLUE", 4}, {"ALPHA", 8}};
constexpr NamedValue kCullNames[] = {{"NONE", raster::kCullNone},
                                     {"CW", raster::kCullClockwise},
                                     {"CCW", raster::kCullCounterClockwise}};

uint32_t read_named_value(Words& words, std::string_view state, NameTable names) {
  if (names.empty() || words.at_number()) {
    return words.integer(fmt::format("a value for {}", state), INT32_MIN, UINT32_MAX);
  }
  const std::string_view word =
      without_d3d_prefix(words.word(fmt::format("a value for {}", state)));
  if (const std::optional<uint32_t> value = value_of(names, word)) return *value;
  std::vector<std::string_view> choices;
  for (const NamedValue& entry : names) choices.push_back(entry.name);
  throw InputError(fmt::format("{} has no value '{}'; the nearest is {}", state, word,
                               nearest_word(word, choices)));
}

uint32_t read_value(Words& words, const RegisterInfo& reg) {
  if (reg.reg == Reg::kBlendFactor && !words.peek().starts_with("0x")) {
    return argb_from_color(words.color());
  }
  const auto is_its_mask = [&reg](const TargetRegisters& target) {
    return target.write_enable == reg.reg;
  };
  if (std::none_of(kTargetRegisters.begin(), kTargetRegisters.end(), is_its_mask)) {
    return read_named_value(words, reg.name, reg.access == Access::kFlag ? kFlagNames : reg.values);
  }
  uint32_t channels = 0;
  do {
    channels |= read_named_value(words, reg.name, kChannelNames);
  } while (words.accept("|"));
  return channels;
}

/// These act in the interpolator, on triangles and sprites.
bool set_raster_state(raster::RasterState& state, std::string_view name, Words& words) {
  if (equal_ignoring_case(name, "CULLMODE")) {
    state.cull_mode = read_named_value(words, "CULLMODE", kCullNames);
  } else if (equal_ignoring_case(name, "DEPTHBIAS")) {
    state.depth_bias = words.real("a bias");
  } else if (equal_ignoring_case(name, "SLOPESCALEDEPTHBIAS")) {
    state.slope_scale_depth_bias = words.real("a factor");
  } else {
    return false;
  }
  return true;
}

const RegisterInfo& find_render_state(std::string_view name) {
  const std::optional<int64_t> number = parse_integer(name);
  std::vector<std::string_view> names = {"CULLMODE", "DEPTHBIAS", "SLOPESCALEDEPTHBIAS"};
  for (const RegisterInfo& reg : register_map()) {
    if (!reg.is_draw_state()) continue;
    if (equal_ignoring_case(reg.name, name) || number == static_cast<int64_t>(reg.reg)) return reg;
    names.push_back(reg.name);
  }
  throw InputError(fmt::format("the unit has no render state '{}'; the nearest is {}", name,
                               nearest_word(name, names)));
}

}  // namespace

void run_set(Scene& scene, Words& words) {
  do {
    const std::string_view name = without_d3d_prefix(words.word("a render state"));
    if (set_raster_state(scene.raster_state, name, words)) continue;
    const RegisterInfo& reg = find_render_state(name);
    scene.send(WriteRegister{reg.reg, read_value(words, reg)});
  } while (!words.done());
}

}  // namespace ropsim::rop
