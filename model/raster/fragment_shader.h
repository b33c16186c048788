#pragma once

#include <array>
#include <cstdint>

namespace ropsim::raster {

inline constexpr uint32_t kMaxStages = 8;

/// The scalars that are interpolated across a primitive. Colours take four, in RGBA order, and so
/// does the texture coordinate of each stage.
enum Varying : uint32_t {
  kVaryingDiffuse = 0,
  kVaryingSpecular = 4,
  kVaryingCoordinates = 8,
  kVaryingFog = kVaryingCoordinates + 4 * kMaxStages,
  kVaryingZ,  ///< Linear on the screen, before any bias.
  kVaryingW,
  kVaryingCount,
};

/// Bit i stands for varying i.
using VaryingSet = uint64_t;

constexpr VaryingSet varying_range(uint32_t first, uint32_t count) {
  return ((VaryingSet{1} << count) - 1) << first;
}

inline constexpr VaryingSet kColorVaryings = varying_range(kVaryingDiffuse, 8);
inline constexpr VaryingSet kCoordinateVaryings =
    varying_range(kVaryingCoordinates, 4 * kMaxStages);

/// The defaults are those of fixed function.
struct ShaderTraits {
  VaryingSet colors = kColorVaryings;            ///< Flat shading applies to these.
  VaryingSet centroid = kColorVaryings;          ///< Taken at a covered sample.
  VaryingSet coordinates = kCoordinateVaryings;  ///< Point sprites replace these.
  bool kills = false;
  bool writes_depth = false;
  bool is_idle = false;   ///< Nothing reads its results, so shade() need not be called.
  bool is_cheap = false;  ///< Shading a quad costs little more than finding out that it is hidden.
};

struct FragmentSpan;

/// The seam between interpolation and the unit: varyings in, colours out.
class FragmentShader {
 public:
  virtual ~FragmentShader() = default;

  /// Only these are interpolated; the other fields of a vertex are never read.
  virtual VaryingSet inputs() const = 0;
  /// The inputs that go the short way round from 1 to 0 (D3DRS_WRAPn).
  virtual VaryingSet wrapped_inputs() const = 0;
  virtual ShaderTraits traits() const { return {}; }
  /// Any thread may call it, and several at once.
  virtual void shade(FragmentSpan& span) const = 0;
};

}  // namespace ropsim::raster
