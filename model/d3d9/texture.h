#pragma once

#include <map>
#include <memory>
#include <optional>
#include <vector>

#include "ropsim/d3d9/surface.h"
#include "ropsim/raster/fixed_function.h"

namespace ropsim::d3d9 {

class Scaler;

struct TextureDesc {
  raster::TextureKind kind;
  Extent extent;
  uint32_t levels;  ///< 0 for the full chain.
  uint32_t usage;
  uint32_t format;
  uint32_t pool;
};

/// A 2D, cube or volume texture: its levels as the program wrote them, and a copy for sampling.
class Texture final : public Object {
 public:
  Texture(Context& context, const TextureDesc& desc, Scaler* scaler = nullptr);

  /// Null if there is no such level. Generated levels are out of a program's reach.
  Surface* level(uint32_t face, uint32_t level) const;

  /// Adds to what the next update_from this texture, or the next load, copies. `box` is in texels
  /// of `level`.
  void add_dirty_box(uint32_t face, uint32_t level, const Box& box);
  /// Keeps the coming writes to a level of a loaded, managed texture from draws until they are
  /// dirty.
  void hold_back(Surface& level);
  /// Brings the dirty parts of a managed texture to where draws see them.
  void load();
  /// UpdateTexture.
  void update_from(Texture& source);

  /// Up to date with the levels. Null, and reported, if the format cannot be sampled.
  std::shared_ptr<const raster::Texture> sampled(const raster::Palette* palette);

  /// Warns if the sampler can reach a level, face or slice that the capture never filled.
  void report_unfilled(const raster::SamplerState& sampler);

  /// The largest level that is sampled. Only managed textures take one.
  uint32_t lod() const { return lod_; }
  void set_lod(uint32_t lod);

  uint32_t mip_generation_filter = raster::kFilterLinear;
  bool is_in_program_memory = false;

 private:
  bool generates_mips() const;
  void create_decoded();
  /// What draws see of an entry of surfaces_.
  Surface& seen_level(size_t index) const;
  void copy_dirty(Surface& from, Surface& to) const;
  void clean();

  TextureDesc desc_;  // As the program gave it.
  SurfaceFormat format_;
  uint32_t level_count_ = 1;
  uint32_t lod_ = 0;
  bool is_all_filled_ = false;
  std::vector<std::unique_ptr<Surface>> surfaces_;  // Face after face.
  std::vector<std::vector<Box>> dirty_boxes_;       // By face, in texels of level 0.
  /// What draws see of the levels that hold writes back, by their index in surfaces_.
  std::map<size_t, std::unique_ptr<Surface>> loaded_levels_;
  std::optional<uint64_t> load_epoch_;

  std::optional<Allocation> decoded_allocation_;
  std::shared_ptr<raster::Texture> decoded_;
  std::vector<std::optional<uint64_t>> decoded_versions_;
  std::unique_ptr<raster::Palette> decoded_palette_;
};

/// Keeps the whole texture alive. Null if there is no such level.
std::shared_ptr<Surface> share_level(const std::shared_ptr<Texture>& texture, uint32_t face,
                                     uint32_t level);

}  // namespace ropsim::d3d9
