#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <memory>

#include "ropsim/core/image.h"
#include "ropsim/core/quad.h"
#include "ropsim/raster/fragment_shader.h"

namespace ropsim::raster {

/// Vertices must have x and y within this many pixels of the origin.
inline constexpr float kGuardBand = 1 << 20;

/// Pixel centres lie on integers.
struct ScreenVertex {
  float x = 0, y = 0, z = 0;
  float rhw = 1;  ///< 0, NaN and infinities count as 1.
  Color diffuse{1, 1, 1, 1};
  Color specular;
  float fog = 1;  ///< 1 is no fog.
  /// By stage, not by coordinate set, and not multiplied by rhw.
  std::array<std::array<float, 4>, kMaxStages> coordinates{};

  /// Where a varying below kVaryingZ lies, in bytes.
  static constexpr size_t offset_of(uint32_t varying) {
    if (varying == kVaryingFog) return offsetof(ScreenVertex, fog);
    return varying < kVaryingCoordinates ? offsetof(ScreenVertex, diffuse) + sizeof(float) * varying
                                         : offsetof(ScreenVertex, coordinates) +
                                               sizeof(float) * (varying - kVaryingCoordinates);
  }
  float at_offset(size_t offset) const {
    float value;
    std::memcpy(&value, reinterpret_cast<const char*>(this) + offset, sizeof value);
    return value;
  }
  void set_at_offset(size_t offset, float value) {
    std::memcpy(reinterpret_cast<char*>(this) + offset, &value, sizeof value);
  }
  float varying(uint32_t index) const { return at_offset(offset_of(index)); }
  void set_varying(uint32_t index, float value) { set_at_offset(offset_of(index), value); }
};

/// D3DCULL. Other values cull nothing.
enum CullMode : uint32_t { kCullNone = 1, kCullClockwise, kCullCounterClockwise };

/// D3DFILLMODE. Other values fill solid.
enum FillMode : uint32_t { kFillPoint = 1, kFillWireframe, kFillSolid };

struct RasterState {
  /// The viewport, cut to the scissor rectangle if that is enabled.
  Rect scissor{0, 0, kMaxSurfaceSide, kMaxSurfaceSide};
  uint32_t cull_mode = kCullNone;
  uint32_t fill_mode = kFillSolid;
  float fill_point_size = 1;  ///< Of the points that kFillPoint draws.
  bool last_pixel = true;
  bool point_sprites = false;  ///< Every stage's coordinate runs from 0 to 1 across a point.
  float depth_bias = 0;
  float slope_scale_depth_bias = 0;
  float min_depth = 0;  ///< Depths are clamped to this range after the bias.
  float max_depth = 1;
  bool multisample_antialias = true;  ///< If not, a pixel's centre decides for all its samples.
  uint8_t sample_mask = 0xFF;         ///< Only moves centroids; the unit applies it.
  /// Stretches points on a target that was scaled. None shrinks below one pixel by it.
  float point_scale_x = 1, point_scale_y = 1;
};

/// Bit i says that the edge from vertex i to the next belongs to the program's triangle and not to
/// the clipper. Wireframe draws those edges, and point fill their first vertices.
using EdgeFlags = uint32_t;
inline constexpr EdgeFlags kAllEdges = 7;

struct PrimitiveSet;

/// Primitives whose walk and shading can be run apart, by SpanWalker and shade_span().
class RasterPrimitives : public Primitives {
 public:
  /// The first call may do the set-up, and only one thread may make it.
  virtual const PrimitiveSet& set() const = 0;
  /// Those of the set's shader, without a set-up.
  virtual ShaderTraits traits() const = 0;
  std::unique_ptr<QuadStream> rasterize(const QuadFormat& format) const override;
};

/// Primitives that share one state, in drawing order. Each takes about 200 bytes, so a very long
/// draw is best sent as several lists.
class PrimitiveList final : public RasterPrimitives {
 public:
  PrimitiveList(const RasterState& state, std::shared_ptr<const FragmentShader> shader);
  ~PrimitiveList() override;

  void add_triangle(const ScreenVertex& a, const ScreenVertex& b, const ScreenVertex& c,
                    EdgeFlags edges = kAllEdges);
  void add_line(const ScreenVertex& from, const ScreenVertex& to);
  /// A square of side `size` pixels.
  void add_point(const ScreenVertex& centre, float size);

  /// How many were set up. Culled triangles are not.
  size_t size() const;
  bool empty() const { return size() == 0; }
  /// How many were left out because a position was NaN or beyond the guard band.
  size_t rejected() const;

  /// Makes room for so many primitives.
  void reserve(size_t count);
  const PrimitiveSet& set() const override;
  ShaderTraits traits() const override;

 private:
  class Setup;
  std::unique_ptr<Setup> setup_;
};

}  // namespace ropsim::raster
