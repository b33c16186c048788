#pragma once

#include <array>
#include <cstdint>
#include <memory>
#include <vector>

#include "ropsim/raster/primitive_list.h"

// Primitives after set-up. Triangles, lines and points all take this one form.
namespace ropsim::raster {

/// Holds the pixels where a * x + b * y + c >= 0.
struct HalfPlane {
  int32_t a = 0;
  int32_t b = 0;
  int64_t c = 0;
  uint8_t c_fraction = 0;  ///< In 1/256. It only matters between the centres.
};

struct Coverage {
  Rect bounds;
  std::array<HalfPlane, 3> edges{};
  bool per_sample = false;  ///< If not, a pixel's centre decides for all its samples.
  Rect box{};  ///< If not empty, the square of a point that is covered per sample, in 1/256 pixel.
};

/// The change of a value for a step of one pixel.
struct Gradient {
  float x = 0;
  float y = 0;
};

/// A varying is base + weight[0] * delta[0] + weight[1] * delta[1].
struct VaryingPlane {
  float base = 0;
  std::array<float, 2> delta{};
};

/// All values are relative to the origin, where the weights are 0.
struct Interpolants {
  float origin_x = 0;
  float origin_y = 0;
  std::array<Gradient, 2> weights{};  ///< In perspective, still to be divided by rhw.
  bool in_perspective = false;
  float rhw = 1;
  Gradient rhw_gradient;
  float z = 0;
  Gradient z_gradient;
  float depth_bias = 0;
  bool back_face = false;
  size_t first_plane = 0;  ///< In PrimitiveSet::planes.
};

struct Primitive {
  Coverage coverage;
  Interpolants interpolants;
  uint16_t window = 0;  ///< If not 0, the result of cover_window(), which saves the walk.
  size_t empty_after =
      0;  ///< The triangles that follow it and cover nothing. They are only counted.
};

struct PrimitiveSet {
  RasterState state;
  std::shared_ptr<const FragmentShader> shader;
  VaryingSet inputs = 0;
  std::vector<uint8_t> varyings;  ///< The inputs that have planes: all but z and w.
  std::vector<Primitive> primitives;
  std::vector<VaryingPlane> planes;
  ShaderTraits traits{};
  size_t empty_first = 0;  ///< Likewise, before the first of `primitives`.
};

/// The set must outlive the stream.
std::unique_ptr<QuadStream> make_quad_stream(const PrimitiveSet& set, const QuadFormat& format);

}  // namespace ropsim::raster
