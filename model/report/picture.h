#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "ropsim/core/image.h"

namespace ropsim {

/// 8-bit RGB or RGBA, row after row.
struct Picture {
  uint32_t width = 0;
  uint32_t height = 0;
  uint32_t channels = 3;
  std::vector<uint8_t> bytes;
};

enum class KeepAlpha : uint8_t { kNo, kIfPresent };

/// Wide channels are rounded, and floats clamped to 0..1. Depth is grey, and NULL black.
Picture to_picture(const Image& image, KeepAlpha keep_alpha = KeepAlpha::kIfPresent);

/// Favours speed over size.
std::string encode_png(const Picture& picture);

/// Whether these are the first bytes of a file from encode_png(), in any release. Other programs
/// add chunks, or choose other filters or another compression.
bool starts_as_encoded_png(std::string_view bytes);

}  // namespace ropsim
