#pragma once

#include <list>
#include <vector>

#include "ropsim/blocks/interpolator_timing.h"
#include "ropsim/blocks/tile_bounds.h"
#include "ropsim/core/unit.h"

namespace ropsim {

/// Drops, in the interpolator, the quads that are sure to fail the depth test and to change
/// nothing. The tlm and rtl engines share it. It depends only on the order of quads, not on their
/// batches.
class HierarchicalZ {
 public:
  explicit HierarchicalZ(const HierarchicalZConfig& config) : config_(config) {}

  /// `counters` take what it does, and the fragments that it drops, until the next call.
  void begin(const PipeState& state, bool in_query, Counters& counters);
  /// If not, admit() admits every quad and need not be called.
  bool is_active() const { return surface_ != nullptr; }
  /// Takes the next quad, which may be an empty one that only brings set-ups. Returns false if it
  /// is dropped.
  bool admit(const QuadBatch& batch, size_t index, InterpolatorTiming& timing);

  /// The host has changed memory.
  void forget(uint32_t address, uint64_t bytes);
  /// A fast clear has filled memory with `word`, over and over.
  void fill(uint32_t address, uint32_t bytes, uint32_t word);

 private:
  /// A fast clear does not say what kind of surface it filled. That shows when one is bound there.
  struct Fill {
    uint32_t address, bytes, word;
  };

  TileBounds* find_surface();
  TileBounds& open_surface();
  uint32_t make_room(uint32_t tiles);
  void begin_draw(bool in_query);
  bool is_suspended(bool in_query) const;
  bool is_hidden(const QuadBatch& batch, size_t index, SampleCoverage coverage) const;
  void note_write(const QuadBatch& batch, size_t index, SampleCoverage coverage);

  HierarchicalZConfig config_;
  std::list<TileBounds> surfaces_;  // The last was cleared last.
  std::vector<Fill> fills_;

  PipeState state_;
  Counters* counters_ = nullptr;
  TileBounds* surface_ = nullptr;
  bool tests_ = false;
  bool writes_surely_ = false;  // Nothing but the depth test can stop a write.
  std::optional<uint32_t> visited_tile_;
  TileBounds::Rank bound_ = 0;
};

}  // namespace ropsim
