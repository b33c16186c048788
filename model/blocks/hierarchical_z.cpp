#include "ropsim/blocks/hierarchical_z.h"

#include <algorithm>
#include <bit>
#include <cstring>

namespace ropsim {
namespace {

/// The depths of one sample of a quad.
using Lanes [[gnu::vector_size(kWordBytes)]] = uint32_t;

Lanes lanes_at(const uint32_t* depths) {
  Lanes lanes;
  std::memcpy(&lanes, depths, sizeof lanes);
  return lanes;
}

/// Calls visit(sample, its depths, all ones in its covered lanes) for each covered sample.
template <typename Visit>
void for_each_sample(const PipeState& state, const QuadBatch& batch, size_t index,
                     SampleCoverage coverage, Visit visit) {
  for (uint32_t sample = 0; coverage != 0; ++sample, coverage >>= 4) {
    visit(sample, lanes_at(batch.depths_of(state.is_clear ? 0 : sample)[index].data()),
          Lanes((Lanes{1, 2, 4, 8} & coverage) != 0));
  }
}

template <typename Test>
bool in_some_face(const DepthStencilState& state, Test test) {
  return state.stencil && std::ranges::any_of(state.faces, test);
}

bool compares(const DepthStencilState& depth) {
  return depth.depth_func != Compare::kAlways && depth.depth_func != Compare::kNever;
}

/// The first entry that can reach `address` or lies beyond it. No two overlap.
template <typename Map>
auto first_near(Map& by_address, uint32_t address) {
  const auto after = by_address.upper_bound(address);
  return after == by_address.begin() ? after : std::prev(after);
}

constexpr std::string_view kNeverCleared =
    "Hi-Z had no bounds: the depth surface was not cleared since it was made or uploaded";
constexpr std::string_view kVoided =
    "Hi-Z had no bounds: since the last clear, a draw that it could not follow wrote depth";
constexpr std::string_view kEvicted =
    "Hi-Z had no bounds: a surface that was cleared later took their place in hiz.capacity_tiles";
constexpr std::string_view kCutOff =
    "Hi-Z had bounds for only a part of the surface, which has more tiles than hiz.capacity_tiles";

}  // namespace

void HierarchicalZ::begin(const PipeState& state, const WorkLabel& label, Counters& counters) {
  if (!config_.enabled) return;
  state_ = state;
  counters_ = &counters;
  surface_ = nullptr;
  visited_tile_.reset();
  tests_ = false;
  const DepthStencilState& depth = state.depth;
  if (state.is_draw()) {
    begin_draw(label);
  } else if (depth.depth_write) {
    surface_ = &open_surface().tiles;
    writes_surely_ = true;
  }
  for (uint32_t n = 0; n < kMaxColorOutputs; ++n) {
    if (state.target(n).accesses()) forget(state.target(n).layout.base, 1);
  }
}

void HierarchicalZ::begin_draw(const WorkLabel& label) {
  const DepthStencilState& depth = state_.depth;
  if (!compares(depth) && !depth.depth_write) return;
  const auto remark = [&](std::string_view text) {
    if (compares(depth) && label.remarks != nullptr)
      label.remarks->note(label.call, std::string(text));
  };
  Bounds::Surface* const surface = find_surface();
  if (const std::string_view why = obstacle(surface, label.in_query); !why.empty()) {
    if (compares(depth)) ++(*counters_)[Counter::kHizDrawsSuspended];
    remark(why);
    if (depth.depth_write && surface != nullptr) {
      drop_surface(depth.layout.base);
      bounds_.losses[depth.layout.base] = kVoided;
    }
    return;
  }
  if (surface->is_cut_off) remark(kCutOff);
  surface_ = &surface->tiles;
  tests_ = compares(depth);
  writes_surely_ = !state_.alpha_test.kills() && !depth.bounds &&
                   !in_some_face(depth, [](auto& face) { return face.func != Compare::kAlways; });
}

/// Why it cannot follow the draw; empty if it can.
std::string_view HierarchicalZ::obstacle(Bounds::Surface* surface, bool in_query) const {
  const DepthStencilState& depth = state_.depth;
  if (state_.shader_depth) return "Hi-Z was suspended: the pixel shader writes depth";
  if (compares(depth)) {
    if (depth.depth_func == Compare::kNotEqual)
      return "Hi-Z was suspended: the depth comparison is NOTEQUAL";
    if (depth.depth_func == Compare::kEqual && !config_.with_equal)
      return "Hi-Z was suspended: the depth comparison is EQUAL, and hiz.with_equal is false";
    if (in_query && !config_.with_queries)
      return "Hi-Z was suspended: an occlusion query is open, and hiz.with_queries is false";
    if (const std::string_view why = stencil_obstacle(); !why.empty()) return why;
  }
  if (surface == nullptr) {
    const auto loss = bounds_.losses.find(depth.layout.base);
    return loss != bounds_.losses.end() ? loss->second : kNeverCleared;
  }
  if (compares(depth) && !surface->tiles.agrees_with(depth.depth_func))
    return "Hi-Z was suspended: the depth comparison goes against the first one since the clear";
  return {};
}

std::string_view HierarchicalZ::stencil_obstacle() const {
  const DepthStencilState& depth = state_.depth;
  if (depth.stencil_write_mask == 0) return {};
  const auto writes_on_failure = [](const StencilFace& face) {
    return face.fail != StencilOp::kKeep || face.depth_fail != StencilOp::kKeep;
  };
  if (in_some_face(depth, writes_on_failure))
    return "Hi-Z was suspended: a stencil fail or depth-fail operation is not KEEP";
  if (!config_.with_stencil_writes &&
      in_some_face(depth, [](auto& face) { return face.pass != StencilOp::kKeep; }))
    return "Hi-Z was suspended: the draw writes stencil, and hiz.with_stencil_writes is false";
  return {};
}

HierarchicalZ::Bounds::Surface* HierarchicalZ::find_surface() {
  const DepthStencilState& depth = state_.depth;
  const uint32_t base = depth.layout.base;
  if (const auto known = bounds_.surfaces.find(base); known != bounds_.surfaces.end()) {
    if (known->second.tiles.is_of(depth)) return &known->second;
    if (depth.depth_write) drop_surface(base);
  }
  const auto found = bounds_.fills.find(base);
  if (found == bounds_.fills.end()) return nullptr;
  const Bounds::Fill fill = found->second;
  Bounds::Surface& surface = open_surface();
  surface.tiles.extend_to(uint64_t{base} + fill.bytes);
  grow_last_surface(surface.tiles.tiles_in(fill.bytes),
                    depth.format == Format::kD16 ? fill.word & 0xFFFF : fill.word >> 8);
  return &surface;
}

HierarchicalZ::Bounds::Surface& HierarchicalZ::open_surface() {
  const uint32_t base = state_.depth.layout.base;
  forget(base, 1);
  const uint64_t age = bounds_.by_age.empty() ? 0 : bounds_.by_age.rbegin()->first + 1;
  bounds_.by_age[age] = base;
  return bounds_.surfaces.emplace(base, Bounds::Surface{{state_.depth, config_.tile_pixels}, age})
      .first->second;
}

/// The others give way, oldest first.
void HierarchicalZ::grow_last_surface(uint32_t tiles, uint32_t depth) {
  Bounds::Surface& last = bounds_.surfaces.at(bounds_.by_age.rbegin()->second);
  last.is_cut_off |= tiles > config_.capacity_tiles;
  bounds_.tiles -= last.tiles.tiles();
  last.tiles.grow(std::min(tiles, config_.capacity_tiles), depth);
  for (bounds_.tiles += last.tiles.tiles(); bounds_.tiles > config_.capacity_tiles;) {
    const uint32_t oldest = bounds_.by_age.begin()->second;
    drop_surface(oldest);
    bounds_.losses[oldest] = kEvicted;
  }
}

void HierarchicalZ::drop_surface(uint32_t address) {
  const auto dropped = bounds_.surfaces.extract(address);
  if (surface_ == &dropped.mapped().tiles) surface_ = nullptr;
  bounds_.tiles -= dropped.mapped().tiles.tiles();
  bounds_.by_age.erase(dropped.mapped().age);
}

bool HierarchicalZ::admit(const QuadBatch& batch, size_t index, InterpolatorTiming& timing) {
  const QuadHeader& quad = batch.headers[index];
  if (quad.setups != 0) visited_tile_.reset();
  if (surface_ == nullptr || quad.mask == 0) return true;
  const uint32_t tile = surface_->tile_of(quad);
  if (state_.is_clear) {
    if (tile >= surface_->tiles()) grow_last_surface(tile + 1);
    surface_->extend_to(uint64_t{state_.depth.layout.quad_address(quad.x, quad.y)} + 1);
  }
  if (tile >= surface_->tiles()) return true;

  const SampleCoverage coverage = state_.coverage_of(batch, index);
  if (tests_ && std::exchange(visited_tile_, tile) != tile) {
    timing.test_tile(config_.tile_pixels * config_.tile_pixels, config_.pixels_per_cycle);
    ++(*counters_)[Counter::kHizTilesTested];
    bound_ = surface_->bound(tile);
  }
  if (!tests_ || !is_hidden(batch, index, coverage)) {
    if (state_.depth.depth_write) note_write(batch, index, coverage);
    return true;
  }
  Counters& counters = *counters_;
  ++counters[Counter::kQuads];
  counters[Counter::kSamples] += std::popcount(coverage);
  for (const Counter counter :
       {Counter::kFragments, Counter::kFragmentsDepthKilled, Counter::kHizFragmentsRejected}) {
    counters[counter] += count_pixels(quad.mask);
  }
  return false;
}

bool HierarchicalZ::admit_in_same_tile(const QuadBatch& batch, size_t index) {
  const QuadHeader& quad = batch.headers[index];
  const uint32_t tile = surface_->tile_of(quad);
  if (quad.setups != 0 || state_.is_clear || tile >= surface_->tiles()) return false;
  const SampleCoverage coverage = state_.coverage_of(batch, index);
  if (tests_ && (visited_tile_ != tile || is_hidden(batch, index, coverage))) return false;
  if (state_.depth.depth_write) note_write(batch, index, coverage);
  return true;
}

inline bool HierarchicalZ::is_hidden(const QuadBatch& batch, size_t index,
                                     SampleCoverage coverage) const {
  const Compare func = state_.depth.depth_func;
  const bool is_strict = func == Compare::kLess || func == Compare::kGreater;
  const uint32_t flip = surface_->rank(0);
  Lanes in_view{};
  for_each_sample(
      state_, batch, index, coverage, [&](uint32_t /*sample*/, Lanes depths, Lanes covered) {
        in_view |=
            covered & Lanes(is_strict ? (depths ^ flip) < bound_ : (depths ^ flip) <= bound_);
      });
  return coverage != 0 && (in_view[0] | in_view[1] | in_view[2] | in_view[3]) == 0;
}

inline void HierarchicalZ::note_write(const QuadBatch& batch, size_t index,
                                      SampleCoverage coverage) {
  // A write that a comparison lets through only brings a sample nearer, so the bound still holds.
  if (tests_ && (!writes_surely_ || state_.depth.depth_func == Compare::kEqual)) return;
  uint32_t* const known = surface_->depths_of(batch.headers[index]);
  const uint32_t flip = surface_->rank(0);
  const uint32_t doubt = writes_surely_ ? 0 : TileBounds::kUnknown;
  const bool tests = tests_;
  for_each_sample(state_, batch, index, coverage,
                  [&](uint32_t sample, Lanes depths, Lanes written) {
                    Lanes stored = lanes_at(known + 4 * sample);
                    if (tests) written &= Lanes((depths ^ flip) < (stored ^ flip));
                    stored ^= (stored ^ (depths | doubt)) & written;
                    std::memcpy(known + 4 * sample, &stored, sizeof stored);
                  });
}

void HierarchicalZ::forget(uint32_t address, uint64_t bytes) {
  const uint64_t end = address + bytes;
  for (auto next = first_near(bounds_.surfaces, address);
       next != bounds_.surfaces.end() && next->first < end;) {
    const auto& [base, surface] = *next++;
    if (surface.tiles.overlaps(address, bytes)) drop_surface(base);
  }
  for (auto next = first_near(bounds_.fills, address);
       next != bounds_.fills.end() && next->first < end;) {
    next = address < uint64_t{next->first} + next->second.bytes ? bounds_.fills.erase(next)
                                                                : std::next(next);
  }
  bounds_.losses.erase(address);
}

void HierarchicalZ::fill(uint32_t address, uint32_t bytes, uint32_t word) {
  if (!config_.enabled) return;
  forget(address, bytes);
  bounds_.fills[address] = {bytes, word};
}

}  // namespace ropsim
