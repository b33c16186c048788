#include "ropsim/raster/texel_format.h"

#include <fmt/format.h>

#include <algorithm>
#include <bit>
#include <cstring>

#include "ropsim/base/error.h"
#include "ropsim/raster/texel_blocks.h"

namespace ropsim::raster {
namespace {

constexpr uint32_t four_cc(std::string_view name) {
  return name[0] | name[1] << 8 | name[2] << 16 | name[3] << 24;
}

/// A format that stores each texel by itself.
struct PlainFormat {
  uint32_t d3d_format = 0;
  std::string_view name;
  uint8_t bytes = 0;
  std::array<BitField, 4> channels{};  ///< By Channel.
  uint8_t signed_channels = 0;         ///< Counted from red through green and blue to alpha.
  bool is_float = false;
  bool uses_palette = false;  ///< The first byte is the index.
  DepthRead depth = DepthRead::kNone;
};

// Those that cannot be render targets, and L8, which is read as grey. The rest are in
// all_formats().
// clang-format off
constexpr PlainFormat kTextureOnlyFormats[] = {
    //                         blue      green     red      alpha
    {20,  "R8G8B8",       3, {{{0, 8},   {8, 8},   {16, 8}, {}}}},
    {27,  "R3G3B2",       1, {{{0, 2},   {2, 3},   {5, 3},  {}}}},
    {29,  "A8R3G3B2",     2, {{{0, 2},   {2, 3},   {5, 3},  {8, 8}}}},
    {30,  "X4R4G4B4",     2, {{{0, 4},   {4, 4},   {8, 4},  {}}}},
    {40,  "A8P8",         2, {{{},       {},       {},      {8, 8}}}, 0, false, true},
    {41,  "P8",           1, {{{},       {},       {},      {}}},     0, false, true},
    {50,  "L8",           1, {{{0, 8},   {0, 8},   {0, 8},  {}}}},
    {51,  "A8L8",         2, {{{0, 8},   {0, 8},   {0, 8},  {8, 8}}}},
    {52,  "A4L4",         1, {{{0, 4},   {0, 4},   {0, 4},  {4, 4}}}},
    {81,  "L16",          2, {{{0, 16},  {0, 16},  {0, 16}, {}}}},
    {60,  "V8U8",         2, {{{},       {8, 8},   {0, 8},  {}}},       2},
    {61,  "L6V5U5",       2, {{{10, 6},  {5, 5},   {0, 5},  {}}},       2},
    {62,  "X8L8V8U8",     4, {{{16, 8},  {8, 8},   {0, 8},  {}}},       2},
    {63,  "Q8W8V8U8",     4, {{{16, 8},  {8, 8},   {0, 8},  {24, 8}}},  4},
    {64,  "V16U16",       4, {{{},       {16, 16}, {0, 16}, {}}},       2},
    {67,  "A2W10V10U10",  4, {{{20, 10}, {10, 10}, {0, 10}, {30, 2}}},  3},
    {110, "Q16W16V16U16", 8, {{{32, 16}, {16, 16}, {0, 16}, {48, 16}}}, 4},
    // Depths lie as the unit stores them.
    {80,              "D16",   2, {{{}, {}, {0, 16}, {}}}, 0, false, false, DepthRead::kComparison},
    {75,              "D24S8", 4, {{{}, {}, {8, 24}, {}}}, 0, false, false, DepthRead::kComparison},
    {77,              "D24X8", 4, {{{}, {}, {8, 24}, {}}}, 0, false, false, DepthRead::kComparison},
    {four_cc("INTZ"), "INTZ",  4, {{{}, {}, {8, 24}, {}}}, 0, false, false, DepthRead::kEverywhere},
    {four_cc("DF16"), "DF16",  2, {{{}, {}, {0, 16}, {}}}, 0, false, false, DepthRead::kRed},
    {four_cc("DF24"), "DF24",  4, {{{}, {}, {8, 24}, {}}}, 0, false, false, DepthRead::kRed},
};
// clang-format on

struct BlockFormat {
  TexelFormatInfo info;  ///< The name is the FOURCC.
  void (*decode)(const uint8_t*, TexelBlock&);
};

// DXT2 and DXT4 only promise that the colours were multiplied by alpha.
constexpr BlockFormat kBlockFormats[] = {
    {{"DXT1", 4, 4, 8}, decode_dxt1},
    {{"DXT2", 4, 4, 16}, decode_dxt3},
    {{"DXT3", 4, 4, 16}, decode_dxt3},
    {{"DXT4", 4, 4, 16}, decode_dxt5},
    {{"DXT5", 4, 4, 16}, decode_dxt5},
    {{"YUY2", 2, 1, 4}, decode_yuy2},
    {{"UYVY", 2, 1, 4}, decode_uyvy},
    {{"ATI2", 4, 4, 16}, decode_ati2},
    {{"ATI1", 4, 4, 8, false, false, DepthRead::kNone, true}, decode_ati1},
};

const BlockFormat* find_block_format(uint32_t d3d_format) {
  for (const BlockFormat& format : kBlockFormats) {
    if (four_cc(format.info.name) == d3d_format) return &format;
  }
  return nullptr;
}

std::optional<PlainFormat> find_plain_format(uint32_t d3d_format) {
  for (const PlainFormat& format : kTextureOnlyFormats) {
    if (format.d3d_format == d3d_format) return format;
  }
  for (const FormatInfo& target : all_formats()) {
    if (target.d3d_format != d3d_format || target.bytes == 0 || target.is_depth()) continue;
    return PlainFormat{d3d_format,      target.name, target.bytes,
                       target.channels, 0,           target.is_float()};
  }
  return std::nullopt;
}

float channel_value(const PlainFormat& format, Channel channel, uint32_t bits) {
  const BitField field = format.channels[channel];
  if (field.bits == 0) return format.d3d_format == info(Format::kA8).d3d_format ? 0 : 1;
  if (format.is_float) return field.bits == 16 ? float_from_half(bits) : std::bit_cast<float>(bits);
  if ((channel == kAlpha ? 3 : kRed - channel) >= format.signed_channels) {
    return static_cast<float>(bits) / static_cast<float>(field.max());
  }
  const int32_t value = static_cast<int32_t>(bits << (32 - field.bits)) >> (32 - field.bits);
  // In five bits, drivers tell the lowest two codes apart.
  if (field.bits == 5 && value < 0) return static_cast<float>(value) / 16;
  return std::max(static_cast<float>(value) / static_cast<float>(field.max() >> 1), -1.0F);
}

/// Takes the offset of the last of `count` pieces from `room`, if it is that large.
bool take_room(size_t& room, size_t count, size_t pitch) {
  if (count > 1 && pitch > room / (count - 1)) return false;
  room -= (count - 1) * pitch;
  return true;
}

/// Calls decode(bytes, texels, rows) for each row of blocks, which holds `rows` rows of texels.
template <typename Texel, typename Decode>
std::vector<Texel> decode_rows(const TexelData& data, const Extent& extent, uint32_t block_height,
                               Decode decode) {
  std::vector<Texel> texels(extent.texels());
  for (size_t z = 0; z < extent.depth && !texels.empty(); ++z) {
    for (uint32_t y = 0; y < extent.height; y += block_height) {
      decode(&data.bytes[z * data.slice_pitch + y / block_height * data.row_pitch],
             &texels[(z * extent.height + y) * extent.width],
             std::min(block_height, extent.height - y));
    }
  }
  return texels;
}

std::vector<uint32_t> decode_blocks(const BlockFormat& format, const TexelData& data,
                                    const Extent& extent) {
  const uint32_t step = format.info.block_width;
  const auto decode = [&](const uint8_t* bytes, uint32_t* texels, uint32_t rows) {
    TexelBlock block;
    for (uint32_t x = 0; x < extent.width; x += step, bytes += format.info.block_bytes) {
      format.decode(bytes, block);
      for (size_t row = 0; row < rows; ++row) {
        std::copy_n(&block[row * step], std::min(step, extent.width - x),
                    texels + row * extent.width + x);
      }
    }
  };
  return decode_rows<uint32_t>(data, extent, format.info.block_height, decode);
}

/// For channels of at most 8 bits.
std::vector<uint32_t> decode_by_table(const PlainFormat& format, const TexelData& data,
                                      const Extent& extent) {
  std::array<BitField, 4> fields = format.channels;
  std::array<Palette, 4> tables{};
  for (const Channel channel : {kBlue, kGreen, kRed, kAlpha}) {
    const bool is_indexed = format.uses_palette && fields[channel].bits == 0;
    if (is_indexed) fields[channel] = {0, 8};
    for (uint32_t code = 0; code <= fields[channel].max(); ++code) {
      const uint32_t byte = is_indexed && data.palette != nullptr
                                ? (*data.palette)[code] >> 8 * channel & 255
                                : unorm_from_float(channel_value(format, channel, code), 255);
      tables[channel][code] = byte << 8 * channel;
    }
  }
  const auto decode = [&](const uint8_t* bytes, uint32_t* texels, uint32_t /*rows*/) {
    for (uint32_t x = 0; x < extent.width; ++x, bytes += format.bytes) {
      uint32_t bits = 0;
      for (uint32_t byte = 0; byte < format.bytes; ++byte)
        bits |= uint32_t{bytes[byte]} << 8 * byte;
      const auto part = [&](Channel channel) {
        return tables[channel][bits >> fields[channel].shift & fields[channel].max()];
      };
      texels[x] = part(kBlue) | part(kGreen) | part(kRed) | part(kAlpha);
    }
  };
  return decode_rows<uint32_t>(data, extent, 1, decode);
}

std::vector<uint32_t> copy_argb(uint32_t opaque, const TexelData& data, const Extent& extent) {
  const auto copy = [&](const uint8_t* bytes, uint32_t* texels, uint32_t /*rows*/) {
    std::memcpy(texels, bytes, extent.width * sizeof(uint32_t));
    for (uint32_t x = 0; x < extent.width && opaque != 0; ++x) texels[x] |= opaque;
  };
  return decode_rows<uint32_t>(data, extent, 1, copy);
}

std::vector<Color> decode_fields(const PlainFormat& format, const TexelData& data,
                                 const Extent& extent) {
  const auto decode = [&](const uint8_t* bytes, Color* texels, uint32_t /*rows*/) {
    for (uint32_t x = 0; x < extent.width; ++x, bytes += format.bytes) {
      const auto value = [&](Channel channel) {
        return channel_value(format, channel, read_field(bytes, format.channels[channel]));
      };
      texels[x] = format.depth != DepthRead::kNone
                      ? color_of_red(value(kRed), format.depth)
                      : Color{value(kRed), value(kGreen), value(kBlue), value(kAlpha)};
    }
  };
  return decode_rows<Color>(data, extent, 1, decode);
}

template <typename From, typename Convert>
auto convert_all(const std::vector<From>& texels, Convert convert) {
  std::vector<decltype(convert(texels[0]))> converted(texels.size());
  std::ranges::transform(texels, converted.begin(), convert);
  return converted;
}

}  // namespace

std::optional<TexelFormatInfo> texel_format_info(uint32_t d3d_format) {
  if (const BlockFormat* format = find_block_format(d3d_format)) return format->info;
  const std::optional<PlainFormat> format = find_plain_format(d3d_format);
  if (!format) return std::nullopt;
  const bool is_wide = format->signed_channels != 0 || format->channels[kRed].bits > 8;
  const bool has_one_channel =
      format->channels[kRed].bits >= 8 * format->bytes || format->depth != DepthRead::kNone;
  return TexelFormatInfo{
      format->name,   1, 1, format->bytes, is_wide, format->uses_palette, format->depth,
      has_one_channel};
}

TexelFormatInfo checked_format(const TexelData& data, const Extent& extent) {
  const std::optional<TexelFormatInfo> format = texel_format_info(data.d3d_format);
  if (!format) throw InputError(fmt::format("texture format {} is not supported", data.d3d_format));
  size_t room = data.bytes.size();
  if (extent.texels() != 0 && !(take_room(room, extent.depth, data.slice_pitch) &&
                                take_room(room, format->rows(extent.height), data.row_pitch) &&
                                room >= format->row_bytes(extent.width))) {
    throw InputError(fmt::format(
        "{} bytes with a pitch of {} are too few for {}x{}x{} texels of {}", data.bytes.size(),
        data.row_pitch, extent.width, extent.height, extent.depth, format->name));
  }
  return *format;
}

std::vector<Color> decode_texels(const TexelData& data, const Extent& extent) {
  checked_format(data, extent);
  const std::optional<PlainFormat> format = find_plain_format(data.d3d_format);
  if (format && !format->uses_palette) return decode_fields(*format, data, extent);
  return convert_all(decode_texels_argb(data, extent), color_from_argb);
}

std::vector<uint32_t> decode_texels_argb(const TexelData& data, const Extent& extent) {
  const bool is_wide = checked_format(data, extent).is_wide;
  if (data.d3d_format == info(Format::kA8R8G8B8).d3d_format) return copy_argb(0, data, extent);
  if (data.d3d_format == info(Format::kX8R8G8B8).d3d_format) {
    return copy_argb(0xFF000000, data, extent);
  }
  const std::optional<PlainFormat> format = find_plain_format(data.d3d_format);
  if (!format) return decode_blocks(*find_block_format(data.d3d_format), data, extent);
  return is_wide ? convert_all(decode_fields(*format, data, extent), argb_from_color)
                 : decode_by_table(*format, data, extent);
}

}  // namespace ropsim::raster
