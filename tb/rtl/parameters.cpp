#include "tb/rtl/parameters.h"

#include <bit>

namespace ropsim::rtl {
namespace {

Parameter feature(std::string_view name, std::string_view key, uint32_t caps) {
  return {name, key, caps != 0 ? 1U : 0U, true, true};
}

}  // namespace

std::vector<Parameter> parameters_for(const Config& config) {
  const CacheConfig& depth = config.depth_cache;
  const CacheConfig& color = config.color_cache;
  const Caps& caps = config.caps;
  return {
      {"Contexts", "state_contexts", config.state_contexts},
      {"StageQueueQuads", "stage_queue_quads", config.stage_queue_quads},
      {"PortBytes", "port_bytes", config.port_bytes},
      {"WordHazards", "hazard", config.hazard == HazardRule::kWord ? 1U : 0U, false, true},
      {"AlphaLatency", "alpha_test.latency_cycles", config.alpha_test.latency_cycles},
      {"AlphaCycles", "alpha_test.cycles_per_quad", config.alpha_test.cycles_per_quad},
      {"DepthLatency", "depth.latency_cycles", config.depth.latency_cycles},
      {"DepthCycles", "depth.cycles_per_quad", config.depth.cycles_per_quad},
      {"BlendLatency", "blend.latency_cycles", config.blend.latency_cycles},
      {"Unorm8Cycles", "blend.unorm8_cycles", config.blend.unorm8_cycles},
      {"Unorm16Cycles", "blend.unorm16_cycles", config.blend.unorm16_cycles},
      {"Float16Cycles", "blend.float16_cycles", config.blend.float16_cycles},
      {"DepthKib", "depth_cache.kib", depth.kib},
      {"DepthWays", "depth_cache.ways", depth.ways},
      {"DepthLineBytes", "depth_cache.line_bytes", depth.line_bytes},
      {"DepthMisses", "depth_cache.outstanding_misses", depth.outstanding_misses},
      {"DepthQueueQuads", "depth_cache.queue_quads", depth.queue_quads},
      {"ColorKib", "color_cache.kib", color.kib},
      {"ColorWays", "color_cache.ways", color.ways},
      {"ColorLineBytes", "color_cache.line_bytes", color.line_bytes},
      {"ColorMisses", "color_cache.outstanding_misses", color.outstanding_misses},
      {"ColorQueueQuads", "color_cache.queue_quads", color.queue_quads},
      feature("HasFloat16", "caps.float16_blend", caps.format & kFormatFloat16Blend),
      feature("HasSrgb", "caps.srgb_write",
              (caps.format & kFormatSrgbWrite) | (caps.primitive_misc & kMiscPostBlendSrgbConvert)),
      feature("HasSeparateAlpha", "caps.separate_alpha_blend",
              caps.primitive_misc & kMiscSeparateAlphaBlend),
      feature("HasStencil", "caps.stencil", caps.stencil),
      {"MaxSamples", "caps.max_samples", caps.max_samples, true},
      {"MaxTargets", "caps.render_targets", caps.render_targets, true},
      feature("HasAlphaToCoverage", "caps.alpha_to_coverage",
              caps.features & kFeatureAlphaToCoverage),
      feature("HasDualSource", "caps.dual_source_blend", caps.features & kFeatureDualSource),
      feature("HasDepthBounds", "caps.depth_bounds", caps.features & kFeatureDepthBounds),
      {"WholeQuads", "", 1, false, true},
  };
}

uint64_t straps_for(const Caps& caps) {
  uint64_t straps = 0;
  const auto append = [&straps](uint32_t value, int bits) { straps = straps << bits | value; };
  append((caps.format & kFormatFloat16Blend) != 0 ? 1 : 0, 1);
  append((caps.format & kFormatSrgbWrite) != 0 ? 1 : 0, 1);
  for (const uint32_t bit : {kMiscPostBlendSrgbConvert, kMiscSeparateAlphaBlend, kMiscBlendOp}) {
    append((caps.primitive_misc & bit) != 0 ? 1 : 0, 1);
  }
  append(caps.stencil, 9);
  append(caps.dest_blend, 14);
  append(caps.src_blend, 14);
  append(caps.z_cmp, 8);
  append(caps.alpha_cmp, 8);
  return straps;
}

uint16_t back_end_straps_for(const Caps& caps) {
  return std::countr_zero(caps.max_samples) << 8 | (caps.render_targets - 1) << 6 | caps.features;
}

}  // namespace ropsim::rtl
