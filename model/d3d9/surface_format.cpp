#include "ropsim/d3d9/surface_format.h"

#include <fmt/format.h>

#include <algorithm>

#include "ropsim/d3d9/constants.h"

namespace ropsim::d3d9 {
namespace {

struct DepthAlias {
  uint32_t code;
  std::string_view name;
  Format unit;
  bool is_exact;
};

constexpr DepthAlias kDepthAliases[] = {
    {70, "D16_LOCKABLE", Format::kD16, true},
    {71, "D32", Format::kD24X8, false},
    {73, "D15S1", Format::kD24S8, false},
    {79, "D24X4S4", Format::kD24S8, false},
    {82, "D32F_LOCKABLE", Format::kD24X8, false},
    {83, "D24FS8", Format::kD24S8, false},
    {84, "D32_LOCKABLE", Format::kD24X8, false},
    {85, "S8_LOCKABLE", Format::kD24S8, false},
    {four_cc("DF16"), "DF16", Format::kD16, true},
    {four_cc("DF24"), "DF24", Format::kD24X8, true},
    {four_cc("INTZ"), "INTZ", Format::kD24S8, true},
    {four_cc("RAWZ"), "RAWZ", Format::kD24S8, true},
};

/// A colour format of plain surfaces that the unit lacks.
struct PackedFormat {
  uint32_t code;
  BitField red, green, blue, alpha;
};

constexpr PackedFormat kPackedFormats[] = {
    {20, {16, 8}, {8, 8}, {0, 8}, {}},     // R8G8B8
    {27, {5, 3}, {2, 3}, {0, 2}, {}},      // R3G3B2
    {29, {5, 3}, {2, 3}, {0, 2}, {8, 8}},  // A8R3G3B2
    {30, {8, 4}, {4, 4}, {0, 4}, {}},      // X4R4G4B4
    {51, {0, 8}, {}, {}, {8, 8}},          // A8L8
    {52, {0, 4}, {}, {}, {4, 4}},          // A4L4
    {81, {0, 16}, {}, {}, {}},             // L16
};

template <typename Entry, size_t kSize>
const Entry* find_code(const Entry (&table)[kSize], uint32_t code) {
  const Entry* found =
      std::find_if(table, table + kSize, [&](const Entry& entry) { return entry.code == code; });
  return found == table + kSize ? nullptr : found;
}

std::string name_of_unknown(uint32_t code) {
  std::string letters;
  for (int shift = 0; shift < 32; shift += 8) letters += static_cast<char>(code >> shift);
  const bool is_four_cc =
      std::all_of(letters.begin(), letters.end(), [](char c) { return c >= ' ' && c <= '~'; });
  return is_four_cc ? letters : fmt::format("{}", code);
}

}  // namespace

SurfaceFormat::SurfaceFormat(uint32_t d3d_format)
    : code(d3d_format), unit(format_from_d3d(d3d_format)) {
  if (const DepthAlias* alias = find_code(kDepthAliases, code)) {
    name = alias->name;
    unit = alias->unit;
    is_substituted = !alias->is_exact;
  } else if (unit) {
    name = info(*unit).name;
  }
  const auto texels = raster::texel_format_info(code);
  is_decodable = texels && !is_depth();
  if (is_decodable) {
    layout = *texels;
    name = layout.name;
    sampled_as = code;
  } else if (unit) {
    layout.block_bytes = info(*unit).bytes;
    if (is_depth()) sampled_as = texels ? code : info(*unit).d3d_format;
    // RAWZ shows its three bytes of depth as alpha, red and green.
    if (code == four_cc("RAWZ")) sampled_as = info(Format::kA8R8G8B8).d3d_format;
  } else {
    name = name_of_unknown(code);
  }
}

bool SurfaceFormat::is_encodable() const {
  return is_decodable && (unit || find_code(kPackedFormats, code) != nullptr);
}

void SurfaceFormat::encode(const Color& color, uint8_t* pixel) const {
  if (unit) return store_pixel(*unit, color, pixel);
  const PackedFormat& packed = *find_code(kPackedFormats, code);
  write_field(pixel, packed.red, unorm_from_float(color.r, packed.red.max()));
  write_field(pixel, packed.green, unorm_from_float(color.g, packed.green.max()));
  write_field(pixel, packed.blue, unorm_from_float(color.b, packed.blue.max()));
  write_field(pixel, packed.alpha, unorm_from_float(color.a, packed.alpha.max()));
}

}  // namespace ropsim::d3d9
