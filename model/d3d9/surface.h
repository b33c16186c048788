#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "ropsim/d3d9/object.h"
#include "ropsim/d3d9/surface_format.h"

namespace ropsim::d3d9 {

using raster::Extent;

/// Texels from `rect` in the slices from `front` up to, but without, `back`.
struct Box {
  Rect rect;
  int32_t front = 0;
  int32_t back = 1;

  bool empty() const { return rect.empty() || front >= back; }
  Box intersect(const Box& other) const {
    return {rect.intersect(other.rect), std::max(front, other.front), std::min(back, other.back)};
  }
  bool operator==(const Box&) const = default;
};

/// Where a box lies in a surface's bytes, widened to whole blocks.
struct ByteBox {
  size_t offset;
  size_t row_bytes;
  size_t rows;
  size_t slices;
};

/// Throws InputError unless every side is within the limits.
const Extent& checked_extent(const Extent& extent);

/// From the pixels that the program knows to those that a surface has, along one axis.
struct AxisScale {
  uint32_t from = 1, to = 1;

  double factor() const { return static_cast<double>(to) / from; }
  /// The first pixel whose centre lies beyond an edge between the program's pixels.
  int64_t edge(int64_t captured) const;
};

struct Scale {
  AxisScale x, y;

  bool is_identity() const { return x.from == x.to && y.from == y.to; }
  /// Edges far outside any surface stay outside, but lose their exact place.
  Rect of(const Rect& captured) const;
};

class StandIns;
class Texture;

/// A surface, or a level of a volume texture. Its pixels are on the host, in the engine or both,
/// and move only when the other side needs them, as every move flushes the unit's caches.
class Surface final : public Object {
 public:
  /// What the program asked for. It differs from what the surface has only under a Workload.
  struct Captured {
    Extent extent;
    Multisampling multisampling;
  };

  Surface(Context& context, const SurfaceFormat& format, const Extent& extent, uint32_t usage,
          const Multisampling& multisampling = {});
  ~Surface() override;

  const Object& owner() const override;
  const SurfaceFormat& format() const { return format_; }
  const Extent& extent() const { return extent_; }
  const Multisampling& multisampling() const { return multisampling_; }
  uint32_t samples() const { return multisampling_.samples(); }
  Box bounds() const;

  const Captured& captured() const { return captured_; }
  Box captured_bounds() const;
  Scale scale() const {
    return {{captured_.extent.width, extent_.width}, {captured_.extent.height, extent_.height}};
  }
  bool is_resized() const { return !scale().is_identity(); }
  void stand_for(const Captured& captured) { captured_ = captured; }
  /// For a target of one sample. Each new sample starts as its pixel.
  void add_samples(const Multisampling& multisampling);

  size_t row_pitch() const { return format_.layout.row_bytes(extent_.width); }
  size_t slice_pitch() const { return row_pitch() * format_.layout.rows(extent_.height); }
  /// `box` must be inside the bounds and not empty.
  ByteBox locate(const Box& box) const;
  /// Whether the engine can draw into it.
  bool is_target() const;
  bool is_color_target() const { return is_target() && !format_.is_depth(); }
  bool is_cube_face() const;
  /// Rises with every change to the pixels.
  uint64_t version() const { return version_; }

  /// One sample of each pixel. The unit resolves a multisampled surface each time, but a
  /// texture only when it has changed.
  std::span<const uint8_t> read();
  raster::TexelData texels();
  /// Each further sample follows the first as another slice.
  std::span<const uint8_t> read_samples();
  /// Brings the pixels to the host, and counts them as used by the present call. Returns whether
  /// they are right: a seek may have skipped their draws.
  bool fetch();
  /// The same for read().
  bool fetch_resolved();
  /// All the bytes, for a caller that replaces those of `box` in every sample.
  std::span<uint8_t> write(const Box& box);

  // For targets only.
  SurfaceId read_in_engine();
  SurfaceId write_in_engine();
  /// The same for a colour clear, which can replace all the pixels that the capture lacks.
  SurfaceId clear_in_engine(std::span<const Rect> rects);
  /// Exchanges the pixels of two surfaces of one size and format.
  void swap_pixels(Surface& other);

  /// Notes that the pixels are wrong from now on. That is reported only if they get used.
  void spoil(std::string reason);
  const std::string& spoiled_by() const { return pixels_.spoiled_by; }
  void report_if_spoiled() const;

  /// Notes that the capture has put something into a slice. Other slices hold zeros.
  void mark_filled(uint32_t slice);
  bool is_filled(uint32_t slice) const {
    return slice < pixels_.filled.size() && pixels_.filled[slice];
  }

  /// Set by the texture that this is a level of.
  struct Place {
    Texture* texture = nullptr;
    uint32_t face = 0;
    uint32_t level = 0;
  } place;
  bool is_multisampled = false;
  bool awaits_data = false;  ///< It is locked for writing, and the capture has not copied it yet.
  bool has_settled_samples = false;
  std::unique_ptr<StandIns> stand_ins;

 private:
  enum class Newer : uint8_t { kNeither, kHost, kEngine };

  struct Pixels {
    std::vector<uint8_t> host;  // Empty stands for zeros.
    SurfaceId id = kNoSurface;
    Newer newer = Newer::kNeither;
    std::string spoiled_by;
    std::vector<uint8_t> resolved;
    FrameSet lacks;  // Of the host's copy.
    FrameSet resolved_lacks;
    std::vector<bool> filled;  // By slice.
  };

  SurfaceDesc desc() const { return {*format_.unit, extent_.width, extent_.height, samples()}; }

  SurfaceFormat format_;
  Extent extent_;
  uint32_t usage_;
  Multisampling multisampling_;
  Captured captured_;
  std::optional<Allocation> added_samples_;
  Pixels pixels_;
  uint64_t version_ = 0;
  std::optional<uint64_t> resolved_version_;
};

}  // namespace ropsim::d3d9
