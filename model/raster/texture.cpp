#include "ropsim/raster/texture.h"

#include <fmt/core.h>

#include <algorithm>
#include <bit>
#include <cstring>
#include <utility>

#include "ropsim/core/error.h"

namespace ropsim::raster {
namespace {

constexpr size_t kWideWords = sizeof(Color) / sizeof(uint32_t);

Extent halved(const Extent& extent) {
  const auto half = [](uint32_t side) { return std::max(side / 2, 1U); };
  return {half(extent.width), half(extent.height), half(extent.depth)};
}

/// The texels of a side of `from` that texel `at` of a side of `to` stands for.
std::pair<uint32_t, uint32_t> box_side(uint32_t at, uint32_t to, uint32_t from) {
  return {at * from / to, (at + 1) * from / to};
}

/// Sums texels channel by channel, whichever way they are stored.
class Mean {
 public:
  explicit Mean(bool is_wide) : is_wide_(is_wide) {}

  void add(const uint32_t* texel) {
    for (size_t channel = 0; channel < 4; ++channel) {
      sums_[channel] += is_wide_ ? std::bit_cast<float>(texel[channel])
                                 : static_cast<float>(*texel >> 8 * channel & 255);
    }
    ++count_;
  }

  void store(uint32_t* texel) const {
    *texel = 0;
    for (size_t channel = 0; channel < 4; ++channel) {
      if (is_wide_) {
        texel[channel] = std::bit_cast<uint32_t>(sums_[channel] / static_cast<float>(count_));
      } else {
        *texel |= (static_cast<uint32_t>(sums_[channel]) + count_ / 2) / count_ << 8 * channel;
      }
    }
  }

 private:
  bool is_wide_;
  std::array<float, 4> sums_{};
  uint32_t count_ = 0;
};

}  // namespace

Texture::Texture(TextureKind kind, uint32_t d3d_format, const Extent& extent, uint32_t levels)
    : kind_(kind) {
  const std::optional<TexelFormatInfo> format = texel_format_info(d3d_format);
  if (!format) throw InputError(fmt::format("texture format {} is not supported", d3d_format));
  is_wide_ = format->is_wide;
  Extent level{extent.width, extent.height, kind == TextureKind::kVolume ? extent.depth : 1};
  const uint32_t longest = std::max({level.width, level.height, level.depth});
  if (level.texels() == 0 || longest > kMaxSide) {
    throw InputError(fmt::format("a texture of {}x{}x{} texels: each side must be 1 to {}",
                                 level.width, level.height, level.depth, kMaxSide));
  }
  const uint32_t chain = std::bit_width(longest);
  size_t total = 0;
  while (levels_.size() < (levels == 0 ? chain : std::min(levels, chain))) {
    levels_.push_back({level, static_cast<uint32_t>(total)});
    total += level.texels() * faces();
    level = halved(level);
  }
  if (total > kMaxTexels) {
    throw InputError(fmt::format("a texture of {} texels: the limit is {}", total, kMaxTexels));
  }
  texels_.resize(total * (is_wide_ ? kWideWords : 1));
}

size_t Texture::index(uint32_t level, uint32_t x, uint32_t y, uint32_t slice) const {
  const auto& [extent, offset] = levels_[level];
  const size_t texel = offset + (size_t{slice} * extent.height + y) * extent.width + x;
  return texel * (is_wide_ ? kWideWords : 1);
}

void Texture::set_level(uint32_t face, uint32_t level, const TexelData& data) {
  if (face >= faces() || level >= levels_.size()) {
    throw InputError(fmt::format("the texture has no level {} of face {}", level, face));
  }
  const auto copy = [&](const auto& decoded) {
    std::memcpy(&texels_[index(level, 0, 0, face)], decoded.data(),
                decoded.size() * sizeof decoded[0]);
  };
  if (is_wide_) {
    copy(decode_texels(data, levels_[level].extent));
  } else {
    copy(decode_texels_argb(data, levels_[level].extent));
  }
}

Color Texture::texel(uint32_t level, uint32_t x, uint32_t y, uint32_t slice) const {
  const uint32_t* const words = &texels_[index(level, x, y, slice)];
  if (!is_wide_) return color_from_argb(*words);
  return std::bit_cast<Color>(std::array{words[0], words[1], words[2], words[3]});
}

void Texture::generate_mips() {
  for (uint32_t level = 1; level < levels_.size(); ++level) generate_level(level);
}

void Texture::generate_level(uint32_t level) {
  const Extent from = levels_[level - 1].extent;
  const Extent to = levels_[level].extent;
  const auto generate = [&](uint32_t x, uint32_t y, uint32_t slice) {
    const auto [left, right] = box_side(x, to.width, from.width);
    const auto [top, bottom] = box_side(y, to.height, from.height);
    const auto [front, back] = box_side(slice, to.depth, from.depth);
    Mean mean(is_wide_);
    for (uint32_t k = front; k < back; ++k) {
      for (uint32_t j = top; j < bottom; ++j) {
        for (uint32_t i = left; i < right; ++i) mean.add(&texels_[index(level - 1, i, j, k)]);
      }
    }
    mean.store(&texels_[index(level, x, y, slice)]);
  };
  for (uint32_t slice = 0; slice < to.depth * faces(); ++slice) {
    for (uint32_t y = 0; y < to.height; ++y) {
      for (uint32_t x = 0; x < to.width; ++x) generate(x, y, slice);
    }
  }
}

}  // namespace ropsim::raster
