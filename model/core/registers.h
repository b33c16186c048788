#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <string_view>

#include "ropsim/base/names.h"
#include "ropsim/core/caps.h"

namespace ropsim {

// A register's index is a quarter of its byte offset. Below 256 it is the number of the
// D3DRENDERSTATETYPE that the register holds.

// Generated from model/core/registers.toml by `./run generate`.
// clang-format off
enum class Reg : uint16_t {
  kZEnable = 7,
  kZWriteEnable = 14,
  kAlphaTestEnable = 15,
  kSrcBlend = 19,
  kDestBlend = 20,
  kZFunc = 23,
  kAlphaRef = 24,
  kAlphaFunc = 25,
  kDitherEnable = 26,
  kAlphaBlendEnable = 27,
  kStencilEnable = 52,
  kStencilFail = 53,
  kStencilZFail = 54,
  kStencilPass = 55,
  kStencilFunc = 56,
  kStencilRef = 57,
  kStencilMask = 58,
  kStencilWriteMask = 59,
  kMultisampleMask = 162,
  kColorWriteEnable = 168,
  kBlendOp = 171,
  kTwoSidedStencilMode = 185,
  kCcwStencilFail = 186,
  kCcwStencilZFail = 187,
  kCcwStencilPass = 188,
  kCcwStencilFunc = 189,
  kColorWriteEnable1 = 190,
  kColorWriteEnable2 = 191,
  kColorWriteEnable3 = 192,
  kBlendFactor = 193,
  kSrgbWriteEnable = 194,
  kSeparateAlphaBlendEnable = 206,
  kSrcBlendAlpha = 207,
  kDestBlendAlpha = 208,
  kBlendOpAlpha = 209,
  kColorBase = 256,
  kColorPitch = 257,
  kColorFormat = 258,
  kDepthBase = 259,
  kDepthPitch = 260,
  kDepthFormat = 261,
  kBegin = 262,
  kMissLatency = 263,
  kSamplesLog2 = 264,
  kResolveBase = 265,
  kAlphaToCoverage = 266,
  kDepthBounds = 267,
  kDepthBoundsMin = 268,
  kDepthBoundsMax = 269,
  kFlush = 272,
  kBusy = 273,
  kViolations = 274,
  kBusError = 275,
  kAlphaCmpCaps = 288,
  kZCmpCaps = 289,
  kSrcBlendCaps = 290,
  kDestBlendCaps = 291,
  kStencilCaps = 292,
  kPrimitiveMiscCaps = 293,
  kFormatCaps = 294,
  kNumSimultaneousRts = 295,
  kMaxSamples = 296,
  kFeatureCaps = 297,
  kColor1Base = 304,
  kColor1Pitch = 305,
  kColor1Format = 306,
  kColor2Base = 308,
  kColor2Pitch = 309,
  kColor2Format = 310,
  kColor3Base = 312,
  kColor3Pitch = 313,
  kColor3Format = 314,
};

inline constexpr uint32_t kStateRegisterLimit = 315;
inline constexpr uint32_t kFirstCounterRegister = 320;

// Fields of BEGIN.
inline constexpr uint32_t kClearColor = 0x1;
inline constexpr uint32_t kClearDepth = 0x2;
inline constexpr uint32_t kClearStencil = 0x4;
inline constexpr uint32_t kClearStencilValueShift = 3;
inline constexpr uint32_t kBeginShaderDepth = 0x800;
inline constexpr uint32_t kBeginShaderKills = 0x1000;
inline constexpr uint32_t kBeginDualSource = 0x2000;
inline constexpr uint32_t kBeginResolve = 0x4000;
inline constexpr uint32_t kBeginFirstSample = 0x8000;
// clang-format on
// End of the generated part.

inline constexpr uint32_t kRenderStateLimit = 256;

constexpr uint32_t offset_of(Reg reg) { return 4 * static_cast<uint32_t>(reg); }

inline constexpr uint32_t kClearAll = kClearColor | kClearDepth | kClearStencil;

/// The registers of one render target.
struct TargetRegisters {
  Reg base, pitch, format, write_enable;
};

inline constexpr std::array<TargetRegisters, 4> kTargetRegisters = {{
    {Reg::kColorBase, Reg::kColorPitch, Reg::kColorFormat, Reg::kColorWriteEnable},
    {Reg::kColor1Base, Reg::kColor1Pitch, Reg::kColor1Format, Reg::kColorWriteEnable1},
    {Reg::kColor2Base, Reg::kColor2Pitch, Reg::kColor2Format, Reg::kColorWriteEnable2},
    {Reg::kColor3Base, Reg::kColor3Pitch, Reg::kColor3Format, Reg::kColorWriteEnable3},
}};

/// What a write leaves in a register.
enum class Access : uint8_t {
  kFlag,  ///< 1 for any value but 0.
  kEnum,  ///< The value, or 0 (never valid for a render state) if it does not fit.
  kBits,  ///< The low bits.
  kReadOnly,
  kTrigger,     ///< Nothing; the write starts something.
  kWriteClear,  ///< The bits that were not written as 1.
};

struct RegisterInfo {
  Reg reg;
  std::string_view name;
  Access access;
  uint8_t bits;
  uint32_t reset;
  std::string_view description;
  NameTable values = {};          ///< The valid values of an enumerated render state.
  bool extends_direct3d = false;  ///< A state of draws that has no D3DRENDERSTATETYPE.

  bool is_render_state() const { return static_cast<uint32_t>(reg) < kRenderStateLimit; }
  /// Whether a source of commands may write it.
  bool is_draw_state() const { return is_render_state() || extends_direct3d; }
  bool holds_state() const { return access <= Access::kBits; }
  uint32_t stored(uint32_t written) const;
};

/// The register map, by rising offset, without the counters.
std::span<const RegisterInfo> register_map();
/// Null if there is no such register.
const RegisterInfo* find_register(uint32_t index);
const RegisterInfo* find_register(std::string_view name);
inline const RegisterInfo& info(Reg reg) { return *find_register(static_cast<uint32_t>(reg)); }

/// The value of a caps register, or 0 for any other.
uint32_t caps_register(const Caps& caps, Reg reg);

/// The registers that hold state, from their reset values on.
class RegisterFile {
 public:
  RegisterFile();

  void write(Reg reg, uint32_t value) {
    values_.at(static_cast<size_t>(reg)) = info(reg).stored(value);
  }
  uint32_t operator[](Reg reg) const { return values_.at(static_cast<size_t>(reg)); }

 private:
  std::array<uint32_t, kStateRegisterLimit> values_{};
};

}  // namespace ropsim
