#include "ropsim/driver/clear_quads.h"

#include <bit>
#include <cstring>

#include "ropsim/core/tiling.h"

namespace ropsim {
namespace {

constexpr int32_t kSide = kBlockSide;

/// Moves bits 4, 2 and 0 of a place in Z order to bits 3:1.
int32_t coordinate_of(int32_t place) { return (place & 1) << 1 | (place & 4) | (place & 16) >> 1; }

/// The parts, of `pixels` each, that cover `area` of a block at the origin.
std::vector<QuadHeader> parts_within(const Rect& area, uint32_t pixels) {
  const auto inside = [](int32_t at, int32_t low, int32_t high) { return at >= low && at < high; };
  std::vector<QuadHeader> parts;
  for (int32_t place = 0; place < kSide * kSide / 4; ++place) {
    const int32_t x = coordinate_of(place);
    const int32_t y = coordinate_of(place >> 1);
    const uint32_t columns = (inside(x, area.left, area.right) ? 0b0101 : 0) |
                             (inside(x + 1, area.left, area.right) ? 0b1010 : 0);
    const uint32_t rows = (inside(y, area.top, area.bottom) ? 0b0011 : 0) |
                          (inside(y + 1, area.top, area.bottom) ? 0b1100 : 0);
    for (uint32_t first = 0; first < 4; first += pixels) {
      const auto mask = static_cast<uint8_t>(columns & rows & ((1U << pixels) - 1) << first);
      if (mask != 0) parts.push_back({static_cast<uint16_t>(x), static_cast<uint16_t>(y), mask});
    }
  }
  return parts;
}

}  // namespace

ClearQuads::ClearQuads(const Clear& clear, const QuadFormat& format)
    : clear_(clear), format_(format) {
  for (uint32_t pixel = 0; pixel < 4; ++pixel) {
    set_source_color(color_, format.precision, pixel, quantize(clear.color, format.precision));
  }
  depth_.fill(unorm_from_float(clear.depth, format.depth_max));
  batch_.shape_for(format);
  batch_.colors.fill(color_);
  batch_.depths.fill(depth_);
  std::fill(batch_.further_depths.begin(), batch_.further_depths.end(), depth_);
}

const QuadBatch* ClearQuads::next() {
  const size_t most_in_a_block = kSide * kSide / pixels_per_word(format_.part_precision());
  batch_.size = 0;
  while (batch_.size + most_in_a_block <= QuadBatch::kCapacity) {
    if (rect_.empty() || block_y_ >= rect_.bottom) {
      if (next_rect_ == clear_.rects.size()) break;
      rect_ = clear_.rects[next_rect_++].intersect(
          SurfaceDesc{Format::kNull, format_.width, format_.height}.bounds());
      block_x_ = rect_.left / kSide * kSide;
      block_y_ = rect_.top / kSide * kSide;
      continue;
    }
    emit_block();
    block_x_ += kSide;
    if (block_x_ >= rect_.right) {
      block_x_ = rect_.left / kSide * kSide;
      block_y_ += kSide;
    }
  }
  return batch_.size != 0 ? &batch_ : nullptr;
}

void ClearQuads::emit_block() {
  const Rect block{block_x_, block_y_, block_x_ + kSide, block_y_ + kSide};
  const Rect area = rect_.intersect(block);
  const Rect within{area.left - block_x_, area.top - block_y_, area.right - block_x_,
                    area.bottom - block_y_};
  if (within != pattern_area_) {
    pattern_area_ = within;
    pattern_ = parts_within(within, pixels_per_word(format_.part_precision()));
  }
  // Neither coordinate can carry into the next field.
  const auto corner = std::bit_cast<uint64_t>(
      QuadHeader{static_cast<uint16_t>(block_x_), static_cast<uint16_t>(block_y_)});
  const std::span pattern(pattern_);
  QuadHeader* const headers = &batch_.headers[batch_.size];
  for (size_t i = 0; i < pattern.size(); ++i) {
    const uint64_t bits = std::bit_cast<uint64_t>(pattern[i]) + corner;
    std::memcpy(static_cast<void*>(headers + i), &bits, sizeof bits);
  }
  if (const uint32_t samples = format_.samples; samples > 1) {
    std::ranges::transform(pattern, &batch_.coverage[batch_.size], [&](const QuadHeader& part) {
      return cover_samples(part.mask, samples);
    });
  }
  batch_.size += pattern.size();
}

}  // namespace ropsim
