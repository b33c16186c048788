#pragma once

#include <map>
#include <string_view>

#include "ropsim/blocks/interpolator_timing.h"
#include "ropsim/blocks/tile_bounds.h"
#include "ropsim/core/unit.h"

namespace ropsim {

/// Drops, in the interpolator, the quads that are sure to fail the depth test and to change
/// nothing. The tlm and rtl engines share it. It depends only on the order of quads, not on their
/// batches.
class HierarchicalZ {
 public:
  /// All that lasts from one draw to the next. Each map goes by a surface's address.
  struct Bounds {
    struct Surface {
      TileBounds tiles;
      uint64_t age;             ///< Its key in `by_age`.
      bool is_cut_off = false;  ///< The capacity did not reach to its end.
    };
    /// A fast clear does not say what kind of surface it filled. That shows when one is bound
    /// there.
    struct Fill {
      uint32_t bytes, word;
    };

    std::map<uint32_t, Surface> surfaces;
    std::map<uint64_t, uint32_t> by_age;  ///< The last was cleared last.
    uint64_t tiles = 0;
    std::map<uint32_t, Fill> fills;
    std::map<uint32_t, std::string_view> losses;  ///< Why a surface no longer has bounds.
  };

  explicit HierarchicalZ(const HierarchicalZConfig& config) : config_(config) {}

  /// `counters` take what it does, and the fragments that it drops, until the next call.
  void begin(const PipeState& state, const WorkLabel& label, Counters& counters);
  /// If not, admit() admits every quad and need not be called.
  bool is_active() const { return surface_ != nullptr; }
  /// Takes the next quad, which may be an empty one that only brings set-ups. Returns false if it
  /// is dropped.
  bool admit(const QuadBatch& batch, size_t index, InterpolatorTiming& timing);
  /// The same for a covered quad that takes no time here and is not dropped. For any other it does
  /// nothing, and returns false.
  bool admit_in_same_tile(const QuadBatch& batch, size_t index);

  /// The host has changed memory.
  void forget(uint32_t address, uint64_t bytes);
  /// A fast clear has filled memory with `word`, over and over.
  void fill(uint32_t address, uint32_t bytes, uint32_t word);

  const Bounds& bounds() const { return bounds_; }
  void adopt(const Bounds& bounds) {
    bounds_ = bounds;
    surface_ = nullptr;
  }

 private:
  Bounds::Surface* find_surface();
  Bounds::Surface& open_surface();
  void grow_last_surface(uint32_t tiles, uint32_t depth = TileBounds::kUnknown);
  void drop_surface(uint32_t address);
  void begin_draw(const WorkLabel& label);
  std::string_view obstacle(Bounds::Surface* surface, bool in_query) const;
  std::string_view stencil_obstacle() const;
  bool is_hidden(const QuadBatch& batch, size_t index, SampleCoverage coverage) const;
  void note_write(const QuadBatch& batch, size_t index, SampleCoverage coverage);

  HierarchicalZConfig config_;
  Bounds bounds_;

  PipeState state_;
  Counters* counters_ = nullptr;
  TileBounds* surface_ = nullptr;
  bool tests_ = false;
  bool writes_surely_ = false;  // Nothing but the depth test can stop a write.
  std::optional<uint32_t> visited_tile_;
  TileBounds::Rank bound_ = 0;
};

}  // namespace ropsim
