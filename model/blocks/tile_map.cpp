#include "ropsim/blocks/tile_map.h"

#include <fmt/format.h>

#include "ropsim/base/error.h"
#include "ropsim/core/tiling.h"

namespace ropsim {
namespace {

class Staggered final : public TileMap {
 public:
  explicit Staggered(const Config& config) : map_(config.pipes, 1) {}
  uint32_t owner(uint32_t column, uint32_t row) const override { return map_.owner(column, row); }

 private:
  PipeMap map_;
};

class Columns final : public TileMap {
 public:
  explicit Columns(const Config& config) : pipes_(config.pipes) {}
  uint32_t owner(uint32_t column, uint32_t /*row*/) const override { return column % pipes_; }

 private:
  uint32_t pipes_;
};

}  // namespace

PolicyRegistry<TileMap, const Config&>& tile_maps() {
  using Registry = PolicyRegistry<TileMap, const Config&>;
  static Registry registry(PolicyKind::kTileMap, {{"staggered", Registry::construct<Staggered>},
                                                  {"columns", Registry::construct<Columns>}});
  return registry;
}

PipeFinder::PipeFinder(const Config& config)
    : name_(config.tile_map),
      map_(tile_maps().make(config.tile_map, config)),
      pipes_(config.pipes),
      tile_pixels_(config.tile_pixels),
      // With one pipe the whole screen may as well be one tile.
      corner_mask_(config.pipes == 1 ? 0 : ~((config.tile_pixels - 1) * 0x10001)) {
  enter(0);
}

void PipeFinder::enter(uint32_t corner) {
  const uint32_t column = (corner & 0xFFFF) / tile_pixels_;
  const uint32_t row = (corner >> 16) / tile_pixels_;
  const uint32_t owner = map_->owner(column, row);
  if (owner >= pipes_) {
    throw InputError(fmt::format("tile_map = {} gives tile ({}, {}) to pipe {}, but pipes = {}",
                                 name_, column, row, owner, pipes_));
  }
  corner_ = corner;
  owner_ = owner;
}

}  // namespace ropsim
