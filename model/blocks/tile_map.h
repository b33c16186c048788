#pragma once

#include <cstdint>
#include <memory>

#include "ropsim/config/config.h"
#include "ropsim/config/policy.h"

namespace ropsim {

/// The policy that `tile_map` names.
class TileMap {
 public:
  virtual ~TileMap() = default;
  /// The pipe, below Config::pipes, that owns a tile. It must be the same every time.
  virtual uint32_t owner(uint32_t column, uint32_t row) const = 0;
};

PolicyRegistry<TileMap, const Config&>& tile_maps();

/// Finds the pipe of each pixel with the configured TileMap, which it asks once for a run of
/// pixels in one tile.
class PipeFinder {
 public:
  explicit PipeFinder(const Config& config);

  /// Throws InputError if the map names a pipe that does not exist.
  uint32_t owner(uint32_t x, uint32_t y) {
    const uint32_t corner = (y << 16 | x) & corner_mask_;
    if (corner != corner_) enter(corner);
    return owner_;
  }

 private:
  void enter(uint32_t corner);

  std::string name_;
  std::unique_ptr<TileMap> map_;
  uint32_t pipes_;
  uint32_t tile_pixels_;
  uint32_t corner_mask_;
  uint32_t corner_ = 0;
  uint32_t owner_ = 0;
};

}  // namespace ropsim
