#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <string_view>

#include "ropsim/core/caps.h"
#include "ropsim/core/names.h"

namespace ropsim {

/// A register's index, which is a quarter of its byte offset. Below 256 it is the number of the
/// D3DRENDERSTATETYPE that the register holds.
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
  kColorWriteEnable = 168,
  kBlendOp = 171,
  kTwoSidedStencilMode = 185,
  kCcwStencilFail = 186,
  kCcwStencilZFail = 187,
  kCcwStencilPass = 188,
  kCcwStencilFunc = 189,
  kBlendFactor = 193,
  kSrgbWriteEnable = 194,
  kSeparateAlphaBlendEnable = 206,
  kSrcBlendAlpha = 207,
  kDestBlendAlpha = 208,
  kBlendOpAlpha = 209,

  kColorBase = 256,
  kColorPitch,
  kColorFormat,
  kDepthBase,
  kDepthPitch,
  kDepthFormat,
  kBegin,
  kMissLatency,

  kFlush = 272,
  kBusy,
  kViolations,
  kBusError,

  kAlphaCmpCaps = 288,
  kZCmpCaps,
  kSrcBlendCaps,
  kDestBlendCaps,
  kStencilCaps,
  kPrimitiveMiscCaps,
  kFormatCaps,
};

/// The counter registers follow in the order of Counter.
inline constexpr uint32_t kFirstCounterRegister = 320;
inline constexpr uint32_t kRenderStateLimit = 256;

constexpr uint32_t offset_of(Reg reg) { return 4 * static_cast<uint32_t>(reg); }

// Fields of BEGIN. With no clear bit, the quads that follow are a draw.
inline constexpr uint32_t kClearColor = 1;
inline constexpr uint32_t kClearDepth = 2;
inline constexpr uint32_t kClearStencil = 4;
inline constexpr uint32_t kClearAll = 7;
inline constexpr uint32_t kClearStencilValueShift = 3;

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
  NameTable values = {};  ///< The valid values of an enumerated render state.

  bool is_render_state() const { return static_cast<uint32_t>(reg) < kRenderStateLimit; }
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
  std::array<uint32_t, static_cast<size_t>(Reg::kMissLatency) + 1> values_{};
};

}  // namespace ropsim
