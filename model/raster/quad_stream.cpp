#include <algorithm>
#include <bit>
#include <limits>
#include <utility>

#include "ropsim/raster/span_walker.h"

namespace ropsim::raster {
namespace {

static_assert(kSpanQuads + kHeaderOverrun <= QuadBatch::kCapacity,
              "SIMD loops run on past the last quad");

/// Lists the covered quads of a primitive's window in the order of the walk. Returns how many.
size_t list_window(const Primitive& primitive, QuadHeader* headers) {
  const auto x = static_cast<uint32_t>(primitive.coverage.bounds.left & ~1);
  const auto y = static_cast<uint32_t>(primitive.coverage.bounds.top & ~1);
  // The coarser of the two borders within the window parts it first. That of a band is coarsest.
  const int across = std::countr_zero(x + 2), down = std::countr_zero(y + 2);
  const uint32_t second = across > down && (y + 2) % kBlockSide != 0 ? 2 : 1;
  size_t count = 0;
#pragma GCC unroll 4
  for (const uint32_t quad : {0U, second, 3 - second, 3U}) {
    const auto mask = static_cast<uint8_t>(primitive.window >> 4 * quad & 15);
    headers[count] = {static_cast<uint16_t>(x + quad % 2 * 2),
                      static_cast<uint16_t>(y + (quad & 2)), mask,
                      static_cast<uint8_t>(primitive.interpolants.back_face)};
    count += mask != 0 ? 1 : 0;
  }
  return count;
}

class RasterStream final : public QuadStream {
 public:
  RasterStream(const PrimitiveSet& set, const QuadFormat& format)
      : set_(set), format_(format), walker_(set, format) {}

  const QuadBatch* next() override {
    // If a shader kills all, an empty batch now and then lets the caller stop.
    constexpr int kMostEmptySpans = 8;
    for (int spans = 1; walker_.walk(span_); ++spans) {
      shade_span(set_, format_, span_);
      if (span_.batch.size != 0 || spans == kMostEmptySpans) return &span_.batch;
    }
    return nullptr;
  }

 private:
  WalkedSpan span_;
  const PrimitiveSet& set_;
  QuadFormat format_;
  SpanWalker walker_;
};

}  // namespace

SpanWalker::SpanWalker(const PrimitiveSet& set, const QuadFormat& format)
    : set_(set),
      format_(format),
      limit_(SurfaceDesc{Format::kNull, std::min(format.width, kMaxSurfaceSide),
                         std::min(format.height, kMaxSurfaceSide)}
                 .bounds()),
      empty_left_(set.empty_first) {}

const Primitive* SpanWalker::take_primitive() {
  constexpr size_t kMostSetups = std::numeric_limits<uint16_t>::max();
  const size_t counted = std::min(empty_left_, kMostSetups - setups_);
  setups_ += counted;
  empty_left_ -= counted;
  if (started_ == set_.primitives.size() || setups_ == kMostSetups) return nullptr;
  // Set-up may have run on another core.
  constexpr size_t kAhead = 6;
  const Primitive& coming =
      set_.primitives[std::min(started_ + kAhead, set_.primitives.size() - 1)];
  for (size_t byte = 0; byte < sizeof coming; byte += 64)
    __builtin_prefetch(reinterpret_cast<const char*>(&coming) + byte);
  const Primitive& primitive = set_.primitives[started_++];
  empty_left_ = primitive.empty_after;
  ++setups_;
  return &primitive;
}

bool SpanWalker::walk(WalkedSpan& span) {
  QuadBatch& batch = span.batch;
  batch.shape_for(format_);
  size_t size = 0;
  span.run_count = 0;
  // Wide quads need room in the batch for their parts.
  const size_t room =
      std::min(kSpanQuads, QuadBatch::kCapacity * pixels_per_word(format_.part_precision()) / 4);
  while (size + QuadWalker::kTileQuads <= room) {
    size_t count = 0;
    if (walker_.done()) {
      const Primitive* const next = take_primitive();
      if (next == nullptr) break;
      const Coverage& coverage = next->coverage;
      if (next->window != 0 && format_.samples == 1 &&
          coverage.bounds.intersect(limit_) == coverage.bounds) {
        count = list_window(*next, &batch.headers[size]);
      } else {
        walker_.start(coverage, limit_, next->interpolants.back_face, format_.samples);
      }
    }
    if (count == 0) {
      count = walker_.walk(&batch.headers[size], room - size,
                           format_.samples > 1 ? &batch.coverage[size] : nullptr);
    }
    if (count == 0) continue;
    batch.headers[size].setups = std::exchange(setups_, 0);
    const Primitive& primitive = set_.primitives[started_ - 1];
    span.runs[span.run_count++] = {&primitive.interpolants, static_cast<uint16_t>(size),
                                   static_cast<uint16_t>(count), primitive.coverage.per_sample};
    size += count;
  }
  if (size == 0 && setups_ != 0) {
    if (format_.samples > 1) batch.coverage[0] = 0;
    batch.headers[size++] = {.setups = std::exchange(setups_, 0)};
  }
  batch.size = size;
  if (span.run_count != 0 && format_.depth_max != 0 && !set_.traits.writes_depth) {
    interpolate_depths(set_.state, {span.runs.data(), span.run_count}, format_, batch);
  } else {
    for (uint32_t sample = 0; sample < format_.samples; ++sample) {
      std::fill_n(batch.depths_of(sample), size, Word{});
    }
  }
  return size != 0;
}

std::unique_ptr<QuadStream> make_quad_stream(const PrimitiveSet& set, const QuadFormat& format) {
  return std::make_unique<RasterStream>(set, format);
}

}  // namespace ropsim::raster
