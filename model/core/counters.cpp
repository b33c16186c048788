#include "ropsim/core/counters.h"

namespace ropsim {

std::span<const CounterInfo> all_counters() {
  using enum Counter;
  // clang-format off
  static constexpr std::array<CounterInfo, kCounterCount> kCounters = {{
      {kQuads, "quads", "quads", false, "Quads of draws and clears that entered a pipe; each part of a wide quad counts"},
      {kFragments, "fragments", "fragments", false, "Covered pixels of draws"},
      {kFragmentsAlphaKilled, "fragments_alpha_killed", "fragments", false, "Failed the alpha test"},
      {kFragmentsStencilKilled, "fragments_stencil_killed", "fragments", false, "Failed the stencil test"},
      {kFragmentsDepthKilled, "fragments_depth_killed", "fragments", false, "Passed the stencil test and failed the depth test"},
      {kFragmentsPassed, "fragments_passed", "fragments", false, "Passed every test: what an occlusion query counts"},
      {kFragmentsWritten, "fragments_written", "fragments", false, "Passed and wrote at least one colour channel"},
      {kFragmentsBlended, "fragments_blended", "fragments", false, "Written with blending on"},
      {kPixelsCleared, "pixels_cleared", "pixels", false, "Covered pixels of clears, apart from fast clears"},
      {kCapsViolations, "caps_violations", "draws", false, "Draws that asked for a missing cap"},
      {kDepthCacheHits, "depth_cache_hits", "quads", true, "Quads that found their line in the depth cache"},
      {kDepthCacheMisses, "depth_cache_misses", "quads", true, "Quads that allocated a line in the depth cache"},
      {kDepthReadBytes, "depth_read_bytes", "bytes", true, "Lines filled into the depth cache"},
      {kDepthWriteBytes, "depth_write_bytes", "bytes", true, "Lines written back from the depth cache"},
      {kColorCacheHits, "color_cache_hits", "quads", true, "Quads that found their line in the colour cache"},
      {kColorCacheMisses, "color_cache_misses", "quads", true, "Quads that allocated a line in the colour cache"},
      {kColorReadBytes, "color_read_bytes", "bytes", true, "Lines filled into the colour cache"},
      {kColorWriteBytes, "color_write_bytes", "bytes", true, "Lines written back from the colour cache"},
      {kCyclesBusy, "cycles_busy", "pipe cycles", true, "A quad retired, or a stage was working at its set rate"},
      {kCyclesStarved, "cycles_starved", "pipe cycles", true, "No quad had arrived: set-up, register writes, or work for other pipes"},
      {kCyclesHazard, "cycles_hazard", "pipe cycles", true, "A quad waited for an earlier write to the same pixels"},
      {kCyclesCacheMiss, "cycles_cache_miss", "pipe cycles", true, "A quad waited for a cache line, within the latency of an idle memory"},
      {kCyclesMemoryBackpressure, "cycles_memory_backpressure", "pipe cycles", true, "A quad waited for a cache line that was queued behind other traffic"},
      {kCyclesDrain, "cycles_drain", "pipe cycles", true, "The caches were being flushed, or every state context was in use"},
      {kCycles, "cycles", "cycles", true, "From the end of the work before to the end of this work, in the slowest pipe"},
      {kMemoryReadBytes, "memory_read_bytes", "bytes", true, "Read from memory; fills of fast-cleared lines are not"},
      {kMemoryWriteBytes, "memory_write_bytes", "bytes", true, "Written to memory"},
      {kDraws, "draws", "draws", false, "Draw calls that reached the unit"},
      {kDrawsSkipped, "draws_skipped", "draws", false, "Draw calls that could not be replayed"},
      {kPrimitives, "primitives", "primitives", false, "Primitives set up, after clipping and culling"},
  }};
  // clang-format on
  return kCounters;
}

}  // namespace ropsim
