#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <span>
#include <string_view>

namespace ropsim {

/// The surface formats of the unit. The values are those of its format registers.
enum class Format : uint8_t {
  kNull,  ///< Stores nothing: the NULL target, or no surface at all.
  kA8R8G8B8,
  kX8R8G8B8,
  kA8B8G8R8,
  kX8B8G8R8,
  kR5G6B5,
  kA1R5G5B5,
  kX1R5G5B5,
  kA4R4G4B4,
  kA8,
  kL8,
  kA2R10G10B10,
  kA2B10G10R10,
  kG16R16,
  kA16B16G16R16,
  kR16F,
  kG16R16F,
  kA16B16G16R16F,
  kR32F,
  kG32R32F,
  kA32B32G32R32F,
  kD16,
  kD24X8,
  kD24S8,  ///< 24-bit depth fills the top of a word, stencil its low byte.
};

/// Channels in the order of a D3DCOLOR's bytes, which is also their order in a quad.
enum Channel : uint8_t { kBlue, kGreen, kRed, kAlpha };

/// The precision at which source colours enter the unit and are blended.
enum class Precision : uint8_t { kUnorm8, kUnorm16, kFloat16, kFloat32 };

struct BitField {
  uint8_t shift = 0;
  uint8_t bits = 0;  ///< 0 if the format lacks the field.

  constexpr uint32_t max() const { return static_cast<uint32_t>((uint64_t{1} << bits) - 1); }
};

struct FormatInfo {
  Format format;
  std::string_view name;
  uint32_t d3d_format;  ///< The D3DFORMAT value or FOURCC.
  uint8_t bytes;        ///< Of one pixel.
  Precision precision = Precision::kUnorm8;
  std::array<BitField, 4> channels{};  ///< By Channel. L8 keeps red.
  BitField padding{};
  uint8_t depth_bits = 0;
  bool has_stencil = false;

  bool is_depth() const { return depth_bits != 0; }
  bool has_alpha() const { return channels[kAlpha].bits != 0; }
  bool is_float() const { return precision >= Precision::kFloat16; }
  bool supports_srgb() const { return bytes == 4 && channels[kRed].bits == 8; }
  bool supports_dither() const {
    return bytes == 2 && precision == Precision::kUnorm8 && !is_depth();
  }
};

const FormatInfo& info(Format format);
/// Indexed by Format.
std::span<const FormatInfo> all_formats();
std::optional<Format> format_named(std::string_view name);
std::optional<Format> format_from_d3d(uint32_t d3d_format);

/// sRGB writes take 16-bit sources: 8 linear bits cannot reach every dark code.
Precision source_precision(Format target, bool srgb_write_enable);

/// Fields of a little-endian pixel. None crosses a 32-bit boundary.
uint32_t read_field(const uint8_t* pixel, BitField field);
void write_field(uint8_t* pixel, BitField field, uint32_t value);

}  // namespace ropsim
