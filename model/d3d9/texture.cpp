#include "ropsim/d3d9/texture.h"

#include <fmt/format.h>

#include <algorithm>
#include <bit>
#include <utility>

#include "ropsim/d3d9/blit.h"
#include "ropsim/d3d9/constants.h"
#include "ropsim/d3d9/scaler.h"
#include "ropsim/d3d9/stand_ins.h"

namespace ropsim::d3d9 {
namespace {

constexpr uint32_t kPoolManaged = 1;
/// Further dirty boxes of a face grow the last one.
constexpr size_t kMostDirtyBoxes = 16;

Extent level_extent(const Extent& top, uint32_t level) {
  return {std::max(1U, top.width >> level), std::max(1U, top.height >> level),
          std::max(1U, top.depth >> level)};
}

/// The texels of a smaller level that `box` of level 0 touches.
Box shrink(const Box& box, uint32_t level) {
  const auto up = [&](int32_t edge) { return (edge + (1 << level) - 1) >> level; };
  const Rect& rect = box.rect;
  return {{rect.left >> level, rect.top >> level, up(rect.right), up(rect.bottom)},
          box.front >> level,
          up(box.back)};
}

uint32_t full_chain_of(const Extent& top) {
  return std::bit_width(std::max({top.width, top.height, top.depth}));
}

Box enclose(const Box& a, const Box& b) {
  return {{std::min(a.rect.left, b.rect.left), std::min(a.rect.top, b.rect.top),
           std::max(a.rect.right, b.rect.right), std::max(a.rect.bottom, b.rect.bottom)},
          std::min(a.front, b.front),
          std::max(a.back, b.back)};
}

}  // namespace

Texture::Texture(Context& context, const TextureDesc& desc, Scaler* scaler)
    : Object(context), desc_(desc), format_(desc.format) {
  const Extent& top = checked_extent(desc.extent);
  const uint32_t full_chain = full_chain_of(top);
  if (!generates_mips()) {
    level_count_ = desc.levels == 0 ? full_chain : std::min(desc.levels, full_chain);
  }
  const uint32_t faces = desc.kind == raster::TextureKind::kCube ? 6 : 1;
  const Extent scaled = scaler == nullptr || desc.kind == raster::TextureKind::kVolume
                            ? top
                            : scaler->texture_extent(format_, top, desc.usage, faces == 6);
  for (uint32_t face = 0; face < faces; ++face) {
    for (uint32_t level = 0; level < level_count_; ++level) {
      surfaces_.push_back(
          std::make_unique<Surface>(context, format_, level_extent(scaled, level), desc.usage));
      surfaces_.back()->stand_for({level_extent(top, level), {}});
      surfaces_.back()->place = {this, face, level};
    }
  }
  dirty_boxes_.assign(faces, {surfaces_.front()->captured_bounds()});
}

Surface* Texture::level(uint32_t face, uint32_t level) const {
  if (face >= dirty_boxes_.size() || level >= level_count_) return nullptr;
  return surfaces_[face * level_count_ + level].get();
}

void Texture::add_dirty_box(uint32_t face, uint32_t level, const Box& box) {
  const Surface* surface = this->level(face, level);
  if (surface == nullptr) return;
  const Box inside = box.intersect(surface->captured_bounds());
  if (inside.empty()) return;
  const Rect& rect = inside.rect;
  const Box grown{
      {rect.left << level, rect.top << level, rect.right << level, rect.bottom << level},
      inside.front << level,
      inside.back << level};
  std::vector<Box>& boxes = dirty_boxes_[face];
  const auto covers = [&](const Box& other) { return other.intersect(grown) == grown; };
  if (std::any_of(boxes.begin(), boxes.end(), covers)) return;
  if (boxes.size() < kMostDirtyBoxes) {
    boxes.push_back(grown);
  } else {
    boxes.back() = enclose(boxes.back(), grown);
  }
}

void Texture::copy_dirty(Surface& from, Surface& to) const {
  for (const Box& dirty : dirty_boxes_[from.place.face]) {
    const Box box = shrink(dirty, from.place.level)
                        .intersect(from.captured_bounds())
                        .intersect(to.captured_bounds());
    if (!box.empty()) copy_box(from, box, to, box.rect.left, box.rect.top);
  }
}

void Texture::clean() {
  for (std::vector<Box>& boxes : dirty_boxes_) boxes.clear();
}

void Texture::hold_back(Surface& level) {
  if (desc_.pool != kPoolManaged || load_epoch_ != context().eviction_epoch()) return;
  const size_t index = level.place.face * level_count_ + level.place.level;
  if (loaded_levels_.contains(index)) return;
  auto loaded = std::make_unique<Surface>(context(), format_, level.extent(), 0);
  copy_box(level, level.bounds(), *loaded, 0, 0);
  loaded_levels_[index] = std::move(loaded);
  if (decoded_) decoded_versions_[index].reset();
}

void Texture::load() {
  if (desc_.pool != kPoolManaged) return;
  const uint64_t epoch = context().eviction_epoch();
  const bool was_evicted = std::exchange(load_epoch_, epoch) != epoch;
  for (const auto& [index, loaded] : loaded_levels_) {
    if (!was_evicted) {
      copy_dirty(*surfaces_[index], *loaded);
    } else if (decoded_) {
      decoded_versions_[index].reset();
    }
  }
  if (was_evicted) loaded_levels_.clear();
  clean();
}

void Texture::update_from(Texture& source) {
  // A larger source gives its lower levels.
  uint32_t skipped = 0;
  for (; skipped + 1 < source.level_count_; ++skipped) {
    const Extent from = level_extent(source.desc_.extent, skipped);
    const Extent& to = desc_.extent;
    if (from.width <= to.width && from.height <= to.height && from.depth <= to.depth) break;
  }
  for (const auto& to : surfaces_) {
    Surface* from = source.level(to->place.face, to->place.level + skipped);
    if (from != nullptr && &source != this) source.copy_dirty(*from, *to);
  }
  source.clean();
}

std::shared_ptr<const raster::Texture> Texture::sampled(const raster::Palette* palette) {
  if (format_.unit == Format::kNull) return nullptr;
  if (format_.sampled_as == 0) {
    context().incomplete(
        fmt::format("a texture of format {} cannot be sampled, and is left out", format_.name));
    return nullptr;
  }
  if (generates_mips() && mip_generation_filter == raster::kFilterPoint) {
    context().incomplete("mip levels are generated with a box filter, not a point filter");
  }
  if (format_.layout.uses_palette && palette == nullptr) {
    context().warn("a texture is sampled with a palette that was never set");
  }
  if (!decoded_) create_decoded();
  if (format_.layout.uses_palette && palette != nullptr &&
      (!decoded_palette_ || *decoded_palette_ != *palette)) {
    decoded_palette_ = std::make_unique<raster::Palette>(*palette);
    decoded_versions_.assign(surfaces_.size(), std::nullopt);
  }
  load();
  std::vector<size_t> stale;
  // A texture that was scaled down may have fewer levels than the program knows.
  const size_t reached =
      std::min<size_t>(surfaces_.size(), decoded_->levels().size() * dirty_boxes_.size());
  for (size_t i = 0; i < reached; ++i) {
    seen_level(i).report_if_spoiled();
    StandIns::update(seen_level(i));
    // Texels that are wrong after a seek give wrong pixels whether or not they are decoded.
    if (seen_level(i).fetch_resolved() && decoded_versions_[i] != seen_level(i).version())
      stale.push_back(i);
  }
  if (stale.empty()) return decoded_;
  // Whoever still holds an earlier draw keeps the texels of that time.
  if (decoded_.use_count() > 1 && stale.size() == reached) create_decoded();
  if (decoded_.use_count() > 1) decoded_ = std::make_shared<raster::Texture>(*decoded_);
  for (const size_t i : stale) {
    if (i != stale.front()) context().check_for_stop();
    raster::TexelData data = seen_level(i).texels();
    data.palette = decoded_palette_.get();
    decoded_->set_level(surfaces_[i]->place.face, surfaces_[i]->place.level, data);
    decoded_versions_[i] = seen_level(i).version();
  }
  if (generates_mips()) decoded_->generate_mips();
  return decoded_;
}

void Texture::report_unfilled(const raster::SamplerState& sampler) {
  if (is_all_filled_) return;
  const bool has_mips = sampler.mip_filter != raster::kFilterNone;
  const uint32_t first =
      std::min(std::max(lod_, has_mips ? sampler.max_mip_level : 0), level_count_ - 1);
  bool is_all_filled = true;
  for (const auto& surface : surfaces_) {
    const Surface::Place& place = surface->place;
    const uint32_t slices = surface->extent().depth;
    uint32_t slice = 0;
    while (slice < slices && surface->is_filled(slice)) ++slice;
    if (slice == slices) continue;
    is_all_filled = false;
    const bool is_reached = has_mips ? place.level >= first : place.level == first;
    if (!is_reached || !surface->spoiled_by().empty() || surface->awaits_data) continue;
    const std::string part = surface->is_cube_face() ? fmt::format("face {} of ", place.face)
                             : slices > 1            ? fmt::format("slice {} of ", slice)
                                                     : "";
    return context().warn(
        fmt::format("a draw can sample {}mip level {} of a {}x{} {} texture, which the capture "
                    "never filled, so "
                    "it reads as zeros",
                    part, place.level, desc_.extent.width, desc_.extent.height, format_.name));
  }
  is_all_filled_ = is_all_filled;
}

Surface& Texture::seen_level(size_t index) const {
  const auto loaded = loaded_levels_.find(index);
  return loaded == loaded_levels_.end() ? *surfaces_[index] : *loaded->second;
}

void Texture::set_lod(uint32_t lod) {
  lod = std::min(lod, level_count_ - 1);
  if (desc_.pool == kPoolManaged && std::exchange(lod_, lod) != lod) load_epoch_.reset();
}

bool Texture::generates_mips() const {
  return (desc_.usage & kUsageAutoGenMipMap) != 0 && !format_.is_depth();
}

void Texture::create_decoded() {
  uint64_t texels = 0;
  for (const auto& surface : surfaces_) texels += surface->extent().texels();
  if (generates_mips()) texels *= 2;
  const auto packing = generates_mips() ? raster::Packing::kPlain : raster::Packing::kCompact;
  const size_t words = raster::words_per_texel(raster::storage_for(format_.sampled_as, packing));
  decoded_allocation_.emplace(context(), texels * words * sizeof(uint32_t));
  const Extent& top = surfaces_.front()->extent();
  const uint32_t levels = generates_mips() ? 0 : std::min(level_count_, full_chain_of(top));
  decoded_ =
      std::make_shared<raster::Texture>(desc_.kind, format_.sampled_as, top, levels, packing);
  decoded_versions_.resize(surfaces_.size());
}

std::shared_ptr<Surface> share_level(const std::shared_ptr<Texture>& texture, uint32_t face,
                                     uint32_t level) {
  Surface* surface = texture->level(face, level);
  if (surface == nullptr) return nullptr;
  return {texture, surface};
}

}  // namespace ropsim::d3d9
