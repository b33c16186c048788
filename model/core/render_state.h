#pragma once

#include <cstdint>
#include <string_view>

#include "ropsim/base/names.h"

// The Direct3D 9 enumerations that the unit understands, with the values of d3d9types.h.
namespace ropsim {

enum class Compare : uint8_t {
  kNever = 1,
  kLess,
  kEqual,
  kLessEqual,
  kGreater,
  kNotEqual,
  kGreaterEqual,
  kAlways,
};

enum class BlendFactor : uint8_t {
  kZero = 1,
  kOne,
  kSrcColor,
  kInvSrcColor,
  kSrcAlpha,
  kInvSrcAlpha,
  kDestAlpha,
  kInvDestAlpha,
  kDestColor,
  kInvDestColor,
  kSrcAlphaSat,
  kBothSrcAlpha,
  kBothInvSrcAlpha,
  kBlendFactor,
  kInvBlendFactor,
  kSrcColor2,
  kInvSrcColor2,
};

enum class BlendOp : uint8_t { kAdd = 1, kSubtract, kRevSubtract, kMin, kMax };

constexpr bool is_min_or_max(BlendOp op) { return op == BlendOp::kMin || op == BlendOp::kMax; }

enum class StencilOp : uint8_t {
  kKeep = 1,
  kZero,
  kReplace,
  kIncrSat,
  kDecrSat,
  kInvert,
  kIncr,
  kDecr,
};

inline constexpr NamedValue kCompareNames[] = {{"NEVER", 1},        {"LESS", 2},    {"EQUAL", 3},
                                               {"LESSEQUAL", 4},    {"GREATER", 5}, {"NOTEQUAL", 6},
                                               {"GREATEREQUAL", 7}, {"ALWAYS", 8}};

inline constexpr NamedValue kBlendFactorNames[] = {{"ZERO", 1},
                                                   {"ONE", 2},
                                                   {"SRCCOLOR", 3},
                                                   {"INVSRCCOLOR", 4},
                                                   {"SRCALPHA", 5},
                                                   {"INVSRCALPHA", 6},
                                                   {"DESTALPHA", 7},
                                                   {"INVDESTALPHA", 8},
                                                   {"DESTCOLOR", 9},
                                                   {"INVDESTCOLOR", 10},
                                                   {"SRCALPHASAT", 11},
                                                   {"BOTHSRCALPHA", 12},
                                                   {"BOTHINVSRCALPHA", 13},
                                                   {"BLENDFACTOR", 14},
                                                   {"INVBLENDFACTOR", 15},
                                                   {"SRCCOLOR2", 16},
                                                   {"INVSRCCOLOR2", 17}};

inline constexpr NamedValue kBlendOpNames[] = {
    {"ADD", 1}, {"SUBTRACT", 2}, {"REVSUBTRACT", 3}, {"MIN", 4}, {"MAX", 5}};

inline constexpr NamedValue kStencilOpNames[] = {{"KEEP", 1},    {"ZERO", 2},    {"REPLACE", 3},
                                                 {"INCRSAT", 4}, {"DECRSAT", 5}, {"INVERT", 6},
                                                 {"INCR", 7},    {"DECR", 8}};

inline std::string_view name_of(Compare value) {
  return name_of(kCompareNames, static_cast<uint32_t>(value));
}
inline std::string_view name_of(BlendFactor value) {
  return name_of(kBlendFactorNames, static_cast<uint32_t>(value));
}
inline std::string_view name_of(BlendOp value) {
  return name_of(kBlendOpNames, static_cast<uint32_t>(value));
}
inline std::string_view name_of(StencilOp value) {
  return name_of(kStencilOpNames, static_cast<uint32_t>(value));
}

}  // namespace ropsim
