#include <algorithm>
#include <cmath>
#include <limits>

#include "ropsim/core/color.h"
#include "ropsim/raster/interpolation.h"
#include "ropsim/raster/quad_walker.h"

namespace ropsim::raster {
namespace {

/// Each batch is one span: walk, interpolate, shade, quantise.
class RasterStream final : public QuadStream {
 public:
  RasterStream(const PrimitiveSet& set, const QuadFormat& format)
      : set_(set),
        format_(format),
        limit_(SurfaceDesc{Format::kNull, std::min(format.width, kMaxSurfaceSide),
                           std::min(format.height, kMaxSurfaceSide)}
                   .bounds()) {
    if (format.depth_max == 0) batch_.depths.fill({});
  }

  const QuadBatch* next() override {
    thread_local FragmentSpan span;
    batch_.size = 0;
    gather_quads(span);
    if (batch_.size != 0) {
      shade(span);
    } else if (setups_ != 0) {
      batch_.push({.setups = std::exchange(setups_, 0)}, {}, {});
    }
    return batch_.size != 0 ? &batch_ : nullptr;
  }

 private:
  bool start_next_primitive() {
    if (started_ == set_.primitives.size() || setups_ == std::numeric_limits<uint16_t>::max()) {
      return false;
    }
    const Primitive& primitive = set_.primitives[started_++];
    walker_.start(primitive.coverage, limit_, primitive.interpolants.back_face);
    ++setups_;
    return true;
  }

  void gather_quads(FragmentSpan& span) {
    size_t& size = batch_.size;
    // Wide quads need room in the batch for their parts.
    const size_t room =
        std::min(kSpanQuads, QuadBatch::kCapacity * pixels_per_word(format_.precision) / 4);
    while (size + QuadWalker::kTileQuads <= room) {
      if (walker_.done() && !start_next_primitive()) break;
      const size_t count = walker_.walk(&batch_.headers[size], room - size);
      if (count == 0) continue;
      batch_.headers[size].setups = std::exchange(setups_, 0);
      interpolate(set_, set_.primitives[started_ - 1].interpolants, format_.depth_max, size, count,
                  batch_, span);
      size += count;
    }
  }

  void shade(FragmentSpan& span) {
    span.pixels = 4 * batch_.size;
    set_.shader->shade(span);
    if (format_.precision == Precision::kUnorm8) {
      quantize_unorm8(span, batch_);
    } else {
      split_wide_quads(span);
    }
  }

  Channels wide_color(const FragmentSpan& span, size_t pixel) const {
    const auto channel = [&](size_t index) {
      const float value = span.color[index][pixel];
      // Processors differ in the NaN that an invalid operation gives.
      return std::isnan(value) ? std::numeric_limits<float>::quiet_NaN() : value;
    };
    return quantize(Color{channel(0), channel(1), channel(2), channel(3)}, format_.precision);
  }

  void split_wide_quads(const FragmentSpan& span) {
    std::array<QuadHeader, kSpanQuads> headers;
    std::array<Word, kSpanQuads> depths;
    const size_t quads = std::exchange(batch_.size, 0);
    std::copy_n(batch_.headers.begin(), quads, headers.begin());
    std::copy_n(batch_.depths.begin(), quads, depths.begin());
    const uint32_t step = pixels_per_word(format_.precision);
    for (size_t quad = 0; quad < quads; ++quad) {
      QuadHeader part = headers[quad];
      for (uint32_t first = 0; first < 4; first += step) {
        part.mask = headers[quad].mask & ((1U << step) - 1) << first;
        if (part.mask == 0) continue;
        Word color{};
        for (uint32_t pixel = first; pixel < first + step; ++pixel) {
          set_source_color(color, format_.precision, pixel, wide_color(span, 4 * quad + pixel));
        }
        batch_.push(part, color, depths[quad]);
        part.setups = 0;
      }
    }
  }

  static_assert(kSpanQuads < QuadBatch::kCapacity, "SIMD loops run on past the last quad");

  QuadBatch batch_;
  const PrimitiveSet& set_;
  QuadFormat format_;
  Rect limit_;
  QuadWalker walker_;
  size_t started_ = 0;
  uint16_t setups_ = 0;  ///< Since the last quad.
};

}  // namespace

std::unique_ptr<QuadStream> make_quad_stream(const PrimitiveSet& set, const QuadFormat& format) {
  return std::make_unique<RasterStream>(set, format);
}

}  // namespace ropsim::raster
