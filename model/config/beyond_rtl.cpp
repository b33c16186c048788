#include "ropsim/config/beyond_rtl.h"

#include "ropsim/config/added_key_list.h"

namespace ropsim {

std::vector<std::string> keys_beyond_rtl(const Config& config) {
  std::vector<std::string> keys;
  if (config.samples_per_cycle != 1) keys.emplace_back("samples_per_cycle");
  if (config.double_rate_depth) keys.emplace_back("double_rate_depth");
  if (config.depth_cache.replacement != "lru") keys.emplace_back("depth_cache.replacement");
  if (config.color_cache.replacement != "lru") keys.emplace_back("color_cache.replacement");
  if ((config.caps.format & kFormatFloat32Blend) != 0) keys.emplace_back("caps.float32_blend");
  for (size_t i = 0; i < added_key_list().size(); ++i) {
    if (added_key_list()[i].is_beyond_rtl && config.added[i] != 0)
      keys.push_back(added_key_list()[i].name);
  }
  return keys;
}

}  // namespace ropsim
