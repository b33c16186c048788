#pragma once

#include "ropsim/raster/quad_walker.h"
#include "ropsim/raster/span_interpolation.h"

// A batch is made in two steps. The walk finds coverage and depth, and must go in order. Shading
// adds the colours, and may be done later and on any thread.
namespace ropsim::raster {

struct WalkedSpan {
  QuadBatch batch;
  std::array<PrimitiveRun, kSpanQuads> runs;
  size_t run_count = 0;
};

class SpanWalker {
 public:
  /// The set must outlive the walker and its spans.
  SpanWalker(const PrimitiveSet& set, const QuadFormat& format);

  /// Returns false, with an empty batch, at the end.
  bool walk(WalkedSpan& span);
  bool done() const {
    return walker_.done() && started_ == set_.primitives.size() && setups_ == 0 && empty_left_ == 0;
  }

 private:
  /// Null at the end, or if no more set-ups can be counted.
  const Primitive* take_primitive();

  const PrimitiveSet& set_;
  QuadFormat format_;
  Rect limit_;
  QuadWalker walker_;
  size_t started_ = 0;
  size_t empty_left_;    ///< Before the next primitive.
  uint16_t setups_ = 0;  ///< Since the last quad.
};

/// Finishes the span's batch. If `visible` is not null, a quad for which it holds 0 is sure to fail
/// a test whatever its colour, and is not shaded. Unless it `cuts_all`, quads that write no colour
/// are not cut into parts.
void shade_span(const PrimitiveSet& set, const QuadFormat& format, WalkedSpan& span,
                const uint8_t* visible = nullptr, bool cuts_all = true);

}  // namespace ropsim::raster
