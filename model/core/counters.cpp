#include "ropsim/core/counters.h"

namespace ropsim {
namespace {

using enum Counter;

// Generated from model/core/registers.toml by `./run generate`.
// clang-format off
constexpr std::array<CounterInfo, kCounterCount> kCounters = {{
    {kQuads, "quads", "quads", false, "Quads that entered a pipe; each part of a wide quad counts", 320},
    {kFragments, "fragments", "fragments", false, "Covered pixels of draws, once whatever their samples and targets", 321},
    {kFragmentsAlphaKilled, "fragments_alpha_killed", "fragments", false, "Failed the alpha test, or lost every sample to alpha to coverage or the sample mask", 322},
    {kFragmentsStencilKilled, "fragments_stencil_killed", "fragments", false, "Failed the stencil test in every sample that was left", 323},
    {kFragmentsDepthKilled, "fragments_depth_killed", "fragments", false, "Passed the stencil test, and failed the depth test or the depth bounds", 324},
    {kFragmentsPassed, "fragments_passed", "fragments", false, "Passed every test in at least one sample", 325},
    {kFragmentsWritten, "fragments_written", "fragments", false, "Passed and wrote at least one colour channel", 326},
    {kFragmentsBlended, "fragments_blended", "fragments", false, "Written with blending on", 327},
    {kPixelsCleared, "pixels_cleared", "pixels", false, "Covered pixels of clears, apart from fast clears", 328},
    {kCapsViolations, "caps_violations", "draws", false, "Draws that asked for a missing cap", 329},
    {kDepthCacheHits, "depth_cache_hits", "quads", true, "Quads that found their line in the depth cache", 330},
    {kDepthCacheMisses, "depth_cache_misses", "quads", true, "Quads that allocated a line in the depth cache", 331},
    {kDepthReadBytes, "depth_read_bytes", "bytes", true, "Lines filled into the depth cache", 332},
    {kDepthWriteBytes, "depth_write_bytes", "bytes", true, "Lines written back from the depth cache", 333},
    {kColorCacheHits, "color_cache_hits", "quads", true, "Quads that found their line in the colour cache", 334},
    {kColorCacheMisses, "color_cache_misses", "quads", true, "Quads that allocated a line in the colour cache", 335},
    {kColorReadBytes, "color_read_bytes", "bytes", true, "Lines filled into the colour cache", 336},
    {kColorWriteBytes, "color_write_bytes", "bytes", true, "Lines written back from the colour cache", 337},
    {kCyclesBusy, "cycles_busy", "pipe cycles", true, "A quad retired, or a stage was working at its set rate", 338},
    {kCyclesStarved, "cycles_starved", "pipe cycles", true, "No quad had arrived: set-up, register writes, or work for other pipes", 339},
    {kCyclesHazard, "cycles_hazard", "pipe cycles", true, "A quad waited for an earlier write to the same pixels", 340},
    {kCyclesCacheMiss, "cycles_cache_miss", "pipe cycles", true, "A quad waited for a cache line, within the latency of an idle memory", 341},
    {kCyclesMemoryBackpressure, "cycles_memory_backpressure", "pipe cycles", true, "A quad waited for a cache line that was queued behind other traffic", 342},
    {kCyclesDrain, "cycles_drain", "pipe cycles", true, "The caches were being flushed, or every state context was in use", 343},
    {kCycles, "cycles", "cycles", true, "From the end of the work before to the end of this work, in the slowest pipe", 0},
    {kMemoryReadBytes, "memory_read_bytes", "bytes", true, "Read from memory; fills of fast-cleared lines are not", 0},
    {kMemoryWriteBytes, "memory_write_bytes", "bytes", true, "Written to memory", 0},
    {kDraws, "draws", "draws", false, "Draw calls that reached the unit", 0},
    {kDrawsSkipped, "draws_skipped", "draws", false, "Draw calls that could not be replayed", 0},
    {kPrimitives, "primitives", "primitives", false, "Primitives set up, after clipping and culling", 0},
    {kSamples, "samples", "samples", false, "Covered samples of draws that the sample mask leaves", 344},
    {kSamplesPassed, "samples_passed", "samples", false, "Passed every test: what an occlusion query counts", 345},
    {kSamplesWritten, "samples_written", "samples", false, "Passed and wrote colour, once for each render target", 346},
    {kPixelsResolved, "pixels_resolved", "pixels", false, "Pixels that resolves reduced to one sample", 347},
    {kResolves, "resolves", "resolves", false, "Multisampled surfaces that were resolved", 0},
    {kResolveCycles, "resolve_cycles", "cycles", true, "The part of cycles that resolves took", 0},
    {kResolveReadBytes, "resolve_read_bytes", "bytes", true, "The part of memory_read_bytes that resolves read", 0},
    {kResolveWriteBytes, "resolve_write_bytes", "bytes", true, "The part of memory_write_bytes that resolves wrote", 0},
    {kDepthLinesCompressed, "depth_lines_compressed", "lines", true, "Depth lines read or written in compressed form", 0},
    {kDepthBytesSaved, "depth_bytes_saved", "bytes", true, "That the depth codec kept off the memory bus", 0},
    {kColorLinesCompressed, "color_lines_compressed", "lines", true, "Colour lines read or written in compressed form", 0},
    {kColorBytesSaved, "color_bytes_saved", "bytes", true, "That the colour codec kept off the memory bus", 0},
    {kMemoryMergeBytes, "memory_merge_bytes", "bytes", true, "Read so that a partly written line could be written whole; part of memory_read_bytes", 0},
    {kHizTilesTested, "hiz_tiles_tested", "tiles", true, "Visits of a primitive to a tile of hierarchical Z", 0},
    {kHizFragmentsRejected, "hiz_fragments_rejected", "fragments", true, "Fragments that hierarchical Z kept from the pipes; they count as depth-killed", 0},
    {kHizDrawsSuspended, "hiz_draws_suspended", "draws", true, "Draws with a depth test that hierarchical Z could not help", 0},
    {kDoubleRateQuads, "double_rate_quads", "quads", true, "Quads that went through a pipe at double rate", 0},
    {kPartsJoined, "parts_joined", "quads", true, "Parts of wide quads that went to a pipe with an earlier part, so took no turn of the interpolator; part of quads", 0},
}};
// clang-format on
// End of the generated part.

}  // namespace

std::span<const CounterInfo> all_counters() { return kCounters; }

const CounterInfo* find_counter(uint32_t register_index) {
  for (const CounterInfo& entry : kCounters) {
    if (entry.register_index == register_index && register_index != 0) return &entry;
  }
  return nullptr;
}

}  // namespace ropsim
