#include "ropsim/blocks/hierarchical_z.h"

#include <algorithm>
#include <bit>

namespace ropsim {
namespace {

/// Calls visit(place in the quad, depth) for each covered sample.
template <typename Visit>
void for_each_sample(const PipeState& state, const QuadBatch& batch, size_t index,
                     SampleCoverage coverage, Visit visit) {
  for (; coverage != 0; coverage &= coverage - 1) {
    const uint32_t place = std::countr_zero(coverage);
    visit(place, batch.depths_of(state.is_clear ? 0 : place / 4)[index][place % 4]);
  }
}

template <typename Test>
bool in_some_face(const DepthStencilState& state, Test test) {
  return state.stencil && std::ranges::any_of(state.faces, test);
}

}  // namespace

void HierarchicalZ::begin(const PipeState& state, bool in_query, Counters& counters) {
  if (!config_.enabled) return;
  state_ = state;
  counters_ = &counters;
  surface_ = nullptr;
  visited_tile_.reset();
  tests_ = false;
  const DepthStencilState& depth = state.depth;
  if (state.is_draw()) {
    begin_draw(in_query);
  } else if (depth.depth_write) {
    surface_ = &open_surface();
    writes_surely_ = true;
  }
  for (uint32_t n = 0; n < kMaxColorOutputs; ++n) {
    if (state.target(n).accesses()) forget(state.target(n).layout.base, 1);
  }
}

void HierarchicalZ::begin_draw(bool in_query) {
  const DepthStencilState& depth = state_.depth;
  const bool compares = depth.depth_func != Compare::kAlways && depth.depth_func != Compare::kNever;
  if (!compares && !depth.depth_write) return;
  surface_ = find_surface();
  const bool follows =
      surface_ != nullptr && !state_.shader_depth &&
      (!compares || (!is_suspended(in_query) && surface_->agrees_with(depth.depth_func)));
  if (!follows) {
    surface_ = nullptr;
    if (compares) ++(*counters_)[Counter::kHizDrawsSuspended];
    if (depth.depth_write) forget(depth.layout.base, 1);
    return;
  }
  tests_ = compares;
  writes_surely_ = !state_.alpha_test.kills() && !depth.bounds &&
                   !in_some_face(depth, [](auto& face) { return face.func != Compare::kAlways; });
}

bool HierarchicalZ::is_suspended(bool in_query) const {
  const DepthStencilState& depth = state_.depth;
  const auto minds_stencil = [&](const StencilFace& face) {
    return face.fail != StencilOp::kKeep || face.depth_fail != StencilOp::kKeep ||
           (face.pass != StencilOp::kKeep && !config_.with_stencil_writes);
  };
  return depth.depth_func == Compare::kNotEqual ||
         (depth.depth_func == Compare::kEqual && !config_.with_equal) ||
         (in_query && !config_.with_queries) ||
         (depth.stencil_write_mask != 0 && in_some_face(depth, minds_stencil));
}

TileBounds* HierarchicalZ::find_surface() {
  const DepthStencilState& depth = state_.depth;
  for (TileBounds& surface : surfaces_) {
    if (surface.is_of(depth)) return &surface;
  }
  const auto found = std::ranges::find(fills_, depth.layout.base, &Fill::address);
  if (found == fills_.end()) return nullptr;
  const Fill fill = *found;
  TileBounds& surface = open_surface();
  surface.extend_to(uint64_t{fill.address} + fill.bytes);
  surface.grow(make_room(surface.tiles_in(fill.bytes)),
               depth.format == Format::kD16 ? fill.word & 0xFFFF : fill.word >> 8);
  return &surface;
}

TileBounds& HierarchicalZ::open_surface() {
  forget(state_.depth.layout.base, 1);
  return surfaces_.emplace_back(state_.depth, config_.tile_pixels);
}

/// Returns how many of `tiles` the last surface may have. The others give way, oldest first.
uint32_t HierarchicalZ::make_room(uint32_t tiles) {
  tiles = std::min(tiles, config_.capacity_tiles);
  uint64_t needed = tiles;
  for (auto other = surfaces_.begin(); &*other != &surfaces_.back(); ++other) {
    needed += other->tiles();
  }
  for (; needed > config_.capacity_tiles; surfaces_.pop_front()) {
    needed -= surfaces_.front().tiles();
  }
  return tiles;
}

bool HierarchicalZ::admit(const QuadBatch& batch, size_t index, InterpolatorTiming& timing) {
  const QuadHeader& quad = batch.headers[index];
  if (quad.setups != 0) visited_tile_.reset();
  if (surface_ == nullptr || quad.mask == 0) return true;
  const uint32_t tile = surface_->tile_of(quad);
  if (state_.is_clear) {
    if (tile >= surface_->tiles()) surface_->grow(make_room(tile + 1));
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

bool HierarchicalZ::is_hidden(const QuadBatch& batch, size_t index, SampleCoverage coverage) const {
  TileBounds::Rank nearest = TileBounds::kUnknown;
  for_each_sample(state_, batch, index, coverage, [&](uint32_t /*place*/, uint32_t depth) {
    nearest = std::min(nearest, surface_->rank(depth));
  });
  const Compare func = state_.depth.depth_func;
  const bool is_strict = func == Compare::kLess || func == Compare::kGreater;
  return coverage != 0 && (is_strict ? nearest >= bound_ : nearest > bound_);
}

void HierarchicalZ::note_write(const QuadBatch& batch, size_t index, SampleCoverage coverage) {
  // A write that a comparison lets through only brings a sample nearer, so the bound still holds.
  if (tests_ && (!writes_surely_ || state_.depth.depth_func == Compare::kEqual)) return;
  uint32_t* const known = surface_->depths_of(batch.headers[index]);
  for_each_sample(state_, batch, index, coverage, [&](uint32_t place, uint32_t depth) {
    if (!tests_) {
      known[place] = writes_surely_ ? depth : TileBounds::kUnknown;
    } else if (surface_->rank(depth) < surface_->rank(known[place])) {
      known[place] = depth;
    }
  });
}

void HierarchicalZ::forget(uint32_t address, uint64_t bytes) {
  if (surface_ != nullptr && surface_->overlaps(address, bytes)) surface_ = nullptr;
  surfaces_.remove_if([&](const TileBounds& surface) { return surface.overlaps(address, bytes); });
  std::erase_if(fills_, [&](const Fill& fill) {
    return address < uint64_t{fill.address} + fill.bytes && fill.address < address + bytes;
  });
}

void HierarchicalZ::fill(uint32_t address, uint32_t bytes, uint32_t word) {
  if (!config_.enabled) return;
  forget(address, bytes);
  fills_.push_back({address, bytes, word});
}

}  // namespace ropsim
