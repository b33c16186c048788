#include "ropsim/raster/texture.h"

#include <fmt/format.h>

#include <algorithm>
#include <bit>
#include <cstring>

#include "ropsim/base/error.h"
#include "ropsim/raster/compact_texels.h"

namespace ropsim::raster {
namespace {

Extent halved(const Extent& extent) {
  const auto half = [](uint32_t side) { return std::max(side / 2, 1U); };
  return {half(extent.width), half(extent.height), half(extent.depth)};
}

struct Tap {
  uint32_t texel;
  float weight;
};

/// The two texels of a side of `from` around the centre of texel `at` of a side of `to`.
std::array<Tap, 2> taps_around(uint32_t at, uint32_t to, uint32_t from) {
  const uint32_t numerator = (2 * at + 1) * from - to;
  const uint32_t first = numerator / (2 * to);
  const float share = static_cast<float>(numerator % (2 * to)) / static_cast<float>(2 * to);
  return {{{first, 1 - share}, {first + 1, share}}};
}

/// Sums texels channel by channel, whichever way they are stored.
class WeightedSum {
 public:
  explicit WeightedSum(bool is_wide) : is_wide_(is_wide) {}

  void add(const uint32_t* texel, float weight) {
    for (size_t channel = 0; channel < 4; ++channel) {
      sums_[channel] += weight * (is_wide_ ? std::bit_cast<float>(texel[channel])
                                           : static_cast<float>(*texel >> 8 * channel & 255));
    }
  }

  void store(uint32_t* texel) const {
    if (is_wide_) {
      std::memcpy(texel, sums_.data(), sizeof sums_);
      return;
    }
    *texel = 0;
    for (size_t channel = 0; channel < 4; ++channel) {
      const float raised_by_half = sums_[channel] + 0.5F;
      *texel |= static_cast<uint32_t>(raised_by_half) << 8 * channel;
    }
  }

 private:
  bool is_wide_;
  std::array<float, 4> sums_{};
};

/// What WeightedSum gives for 2x2 boxes of 8-bit texels, two channels at a time.
void average_boxes(const uint32_t* from, size_t width, size_t rows, uint32_t* to) {
  constexpr uint32_t kTwoChannels = 0x00FF00FF;
  for (size_t y = 0; y < rows; ++y) {
    for (size_t x = 0; x < width; ++x) {
      const uint32_t* const top = from + 4 * y * width + 2 * x;
      const uint32_t* const bottom = top + 2 * width;
      const auto mean = [&](int shift) {
        const auto part = [shift](uint32_t texel) { return texel >> shift & kTwoChannels; };
        const uint32_t sum = part(top[0]) + part(top[1]) + part(bottom[0]) + part(bottom[1]);
        return ((sum + 0x00020002) >> 2 & kTwoChannels) << shift;
      };
      to[y * width + x] = mean(0) | mean(8);
    }
  }
}

}  // namespace

Texture::Texture(TextureKind kind, uint32_t d3d_format, const Extent& extent, uint32_t levels,
                 Packing packing)
    : kind_(kind), d3d_format_(d3d_format), storage_(storage_for(d3d_format, packing)) {
  const std::optional<TexelFormatInfo> format = texel_format_info(d3d_format);
  if (!format) throw InputError(fmt::format("texture format {} is not supported", d3d_format));
  format_ = *format;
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
  // The sampler reads texels in pairs.
  texels_.resize(total * words_per_texel(storage_) + 1);
}

size_t Texture::index(uint32_t level, uint32_t x, uint32_t y, uint32_t slice) const {
  const auto& [extent, offset] = levels_[level];
  const size_t texel = offset + (size_t{slice} * extent.height + y) * extent.width + x;
  return texel * words_per_texel(storage_);
}

void Texture::set_level(uint32_t face, uint32_t level, const TexelData& data) {
  if (face >= faces() || level >= levels_.size()) {
    throw InputError(fmt::format("the texture has no level {} of face {}", level, face));
  }
  const auto copy = [&](const auto& decoded) {
    std::memcpy(&texels_[index(level, 0, 0, face)], decoded.data(),
                decoded.size() * sizeof decoded[0]);
  };
  const Extent& extent = levels_[level].extent;
  if (storage_ == TexelStorage::kFloat4) return copy(decode_texels(data, extent));
  if (storage_ == TexelStorage::kArgb8) {
    if (!lies_as_argb(data.d3d_format)) return copy(decode_texels_argb(data, extent));
  } else if (data.d3d_format != d3d_format_) {
    throw InputError(fmt::format("a compact texture of {} takes no other format", format_.name));
  }
  pack_compact_texels(data, extent, &texels_[index(level, 0, 0, face)]);
}

Color Texture::texel(uint32_t level, uint32_t x, uint32_t y, uint32_t slice) const {
  const uint32_t* const words = &texels_[index(level, x, y, slice)];
  if (storage_ == TexelStorage::kArgb8) return color_from_argb(*words);
  if (storage_ != TexelStorage::kFloat4) return compact_texel(storage_, format_.depth, words);
  return std::bit_cast<Color>(std::array{words[0], words[1], words[2], words[3]});
}

void Texture::generate_mips() {
  if (is_wide() && storage_ != TexelStorage::kFloat4) {
    throw InputError(fmt::format("a compact texture of {} cannot generate mips", format_.name));
  }
  for (uint32_t level = 1; level < levels_.size(); ++level) generate_level(level);
}

void Texture::generate_level(uint32_t level) {
  const Extent from = levels_[level - 1].extent;
  const Extent to = levels_[level].extent;
  if (!is_wide() && from == Extent{2 * to.width, 2 * to.height, 1}) {
    return average_boxes(&texels_[levels_[level - 1].offset], to.width, to.height * faces(),
                         &texels_[levels_[level].offset]);
  }
  for (uint32_t slice = 0; slice < to.depth * faces(); ++slice) {
    const std::array<Tap, 2> slices = taps_around(slice, to.depth, from.depth);
    for (uint32_t y = 0; y < to.height; ++y) {
      const std::array<Tap, 2> rows = taps_around(y, to.height, from.height);
      for (uint32_t x = 0; x < to.width; ++x) {
        const std::array<Tap, 2> columns = taps_around(x, to.width, from.width);
        WeightedSum sum(is_wide());
        for (size_t corner = 0; corner < 8; ++corner) {
          const Tap i = columns[corner & 1], j = rows[corner >> 1 & 1], k = slices[corner >> 2];
          // A tap with no weight may lie outside.
          const float weight = i.weight * j.weight * k.weight;
          if (weight != 0) sum.add(&texels_[index(level - 1, i.texel, j.texel, k.texel)], weight);
        }
        sum.store(&texels_[index(level, x, y, slice)]);
      }
    }
  }
}

}  // namespace ropsim::raster
