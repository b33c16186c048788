#pragma once

#include <array>
#include <cstdint>
#include <string>

#include "ropsim/core/caps.h"
#include "ropsim/core/format.h"
#include "ropsim/core/registers.h"
#include "ropsim/core/tiling.h"

namespace ropsim {

struct AlphaTestState {
  Compare func = Compare::kAlways;  ///< ALWAYS when the test is off.
  uint8_t reference = 0;
  Precision precision = Precision::kUnorm8;
  uint8_t unorm_bits = 8;  ///< Unorm alphas are rounded to this many bits, then compared.
};

struct StencilFace {
  Compare func = Compare::kAlways;
  StencilOp fail = StencilOp::kKeep;
  StencilOp depth_fail = StencilOp::kKeep;
  StencilOp pass = StencilOp::kKeep;
};

struct DepthStencilState {
  Format format = Format::kNull;
  SurfaceLayout layout;
  Compare depth_func = Compare::kAlways;  ///< ALWAYS when the test is off.
  bool depth_write = false;
  bool stencil = false;
  std::array<StencilFace, 2> faces{};  ///< By QuadHeader::back_face.
  uint8_t stencil_reference = 0;
  uint8_t stencil_mask = 0xFF;
  uint8_t stencil_write_mask = 0xFF;
  bool reads = false;  ///< The stored values matter.

  bool accesses() const { return reads || depth_write || stencil; }
};

/// The factors are never BOTH* or *COLOR2, and are ONE for MIN and MAX.
struct BlendEquation {
  BlendFactor source = BlendFactor::kOne;
  BlendFactor destination = BlendFactor::kZero;
  BlendOp op = BlendOp::kAdd;

  bool operator==(const BlendEquation&) const = default;
};

enum class SrgbMode : uint8_t { kOff, kEncodeAfterBlend, kEncodeBeforeBlend };

struct ColorState {
  Format format = Format::kNull;
  SurfaceLayout layout;
  Precision precision = Precision::kUnorm8;
  bool blend = false;
  BlendEquation rgb;    ///< ONE, ZERO, ADD when blending is off.
  BlendEquation alpha;  ///< Likewise.
  uint32_t blend_factor = 0;
  SrgbMode srgb = SrgbMode::kOff;
  bool dither = false;
  uint8_t write_mask = 0;      ///< A bit for each Channel that is enabled and that the format has.
  uint16_t pixel_strobes = 0;  ///< A bit for each byte of a pixel that a write touches.
  bool reads = false;          ///< The destination matters.

  bool accesses() const { return write_mask != 0; }
};

/// What the registers mean for one draw or clear, once invalid values, missing caps and the bound
/// formats have had their say.
struct PipeState {
  bool is_clear = false;
  AlphaTestState alpha_test;
  DepthStencilState depth;
  ColorState color;
  uint32_t violations = 0;  ///< Of violation_bit().
};

inline constexpr uint32_t kPageBytes = 4096;

PipeState resolve_state(const RegisterFile& registers, const Caps& caps);

/// One line for people, such as "A8R8G8B8, alpha GREATEREQUAL 1, blend SRCALPHA/INVSRCALPHA ADD".
std::string describe(const PipeState& state);

}  // namespace ropsim
