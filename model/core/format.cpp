#include "ropsim/core/format.h"

#include "ropsim/base/names.h"

namespace ropsim {
namespace {

using enum Format;
using enum Precision;

constexpr uint32_t kNullFourCc = 0x4C4C554E;

// clang-format off
constexpr FormatInfo kFormats[] = {
    //                                                      blue      green     red       alpha      padding
    {kNull,          "NULL", kNullFourCc,    0},
    {kA8R8G8B8,      "A8R8G8B8",       21,   4, kUnorm8,  {{{0, 8},   {8, 8},   {16, 8},  {24, 8}}}},
    {kX8R8G8B8,      "X8R8G8B8",       22,   4, kUnorm8,  {{{0, 8},   {8, 8},   {16, 8},  {}}},      {24, 8}},
    {kA8B8G8R8,      "A8B8G8R8",       32,   4, kUnorm8,  {{{16, 8},  {8, 8},   {0, 8},   {24, 8}}}},
    {kX8B8G8R8,      "X8B8G8R8",       33,   4, kUnorm8,  {{{16, 8},  {8, 8},   {0, 8},   {}}},      {24, 8}},
    {kR5G6B5,        "R5G6B5",         23,   2, kUnorm8,  {{{0, 5},   {5, 6},   {11, 5},  {}}}},
    {kA1R5G5B5,      "A1R5G5B5",       25,   2, kUnorm8,  {{{0, 5},   {5, 5},   {10, 5},  {15, 1}}}},
    {kX1R5G5B5,      "X1R5G5B5",       24,   2, kUnorm8,  {{{0, 5},   {5, 5},   {10, 5},  {}}},      {15, 1}},
    {kA4R4G4B4,      "A4R4G4B4",       26,   2, kUnorm8,  {{{0, 4},   {4, 4},   {8, 4},   {12, 4}}}},
    {kA8,            "A8",             28,   1, kUnorm8,  {{{},       {},       {},       {0, 8}}}},
    {kL8,            "L8",             50,   1, kUnorm8,  {{{},       {},       {0, 8},   {}}}},
    {kA2R10G10B10,   "A2R10G10B10",    35,   4, kUnorm16, {{{0, 10},  {10, 10}, {20, 10}, {30, 2}}}},
    {kA2B10G10R10,   "A2B10G10R10",    31,   4, kUnorm16, {{{20, 10}, {10, 10}, {0, 10},  {30, 2}}}},
    {kG16R16,        "G16R16",         34,   4, kUnorm16, {{{},       {16, 16}, {0, 16},  {}}}},
    {kA16B16G16R16,  "A16B16G16R16",   36,   8, kUnorm16, {{{32, 16}, {16, 16}, {0, 16},  {48, 16}}}},
    {kR16F,          "R16F",          111,   2, kFloat16, {{{},       {},       {0, 16},  {}}}},
    {kG16R16F,       "G16R16F",       112,   4, kFloat16, {{{},       {16, 16}, {0, 16},  {}}}},
    {kA16B16G16R16F, "A16B16G16R16F", 113,   8, kFloat16, {{{32, 16}, {16, 16}, {0, 16},  {48, 16}}}},
    {kR32F,          "R32F",          114,   4, kFloat32, {{{},       {},       {0, 32},  {}}}},
    {kG32R32F,       "G32R32F",       115,   8, kFloat32, {{{},       {32, 32}, {0, 32},  {}}}},
    {kA32B32G32R32F, "A32B32G32R32F", 116,  16, kFloat32, {{{64, 32}, {32, 32}, {0, 32},  {96, 32}}}},
    {kD16,           "D16",            80,   2, kUnorm8,  {}, {}, 16},
    {kD24X8,         "D24X8",          77,   4, kUnorm8,  {}, {}, 24},
    {kD24S8,         "D24S8",          75,   4, kUnorm8,  {}, {}, 24, true},
};
// clang-format on

}  // namespace

const FormatInfo& info(Format format) { return kFormats[static_cast<size_t>(format)]; }

std::span<const FormatInfo> all_formats() { return kFormats; }

std::optional<Format> format_named(std::string_view name) {
  for (const FormatInfo& entry : kFormats) {
    if (equal_ignoring_case(entry.name, name)) return entry.format;
  }
  return std::nullopt;
}

std::optional<Format> format_from_d3d(uint32_t d3d_format) {
  for (const FormatInfo& entry : kFormats) {
    if (entry.d3d_format == d3d_format) return entry.format;
  }
  return std::nullopt;
}

Precision source_precision(Format target, bool srgb_write_enable) {
  const FormatInfo& format = info(target);
  return srgb_write_enable && format.supports_srgb() ? kUnorm16 : format.precision;
}

uint32_t read_field(const uint8_t* pixel, BitField field) {
  uint64_t window = 0;
  for (int byte = (field.shift + field.bits + 7) / 8 - 1; byte >= field.shift / 8; --byte) {
    window = window << 8 | pixel[byte];
  }
  return static_cast<uint32_t>(window >> field.shift % 8) & field.max();
}

void write_field(uint8_t* pixel, BitField field, uint32_t value) {
  uint64_t mask = uint64_t{field.max()} << field.shift % 8;
  uint64_t bits = (uint64_t{value} << field.shift % 8) & mask;
  for (uint8_t* byte = pixel + field.shift / 8; mask != 0; ++byte, mask >>= 8, bits >>= 8) {
    *byte = static_cast<uint8_t>((*byte & ~mask) | bits);
  }
}

}  // namespace ropsim
