#pragma once

#include <functional>
#include <span>

#include "ropsim/core/quad.h"
#include "ropsim/core/results.h"

// Streams that pass on another stream's quads.
namespace ropsim {

/// Counts the primitives and the overdraw of the quads that pass through.
class TalliedQuads final : public QuadStream {
 public:
  TalliedQuads(QuadStream& quads, uint64_t& primitives, HeatMap* heat)
      : quads_(quads), primitives_(primitives), heat_(heat) {}

  const QuadBatch* next() override {
    const QuadBatch* batch = quads_.next();
    if (batch == nullptr) return nullptr;
    const std::span headers(batch->headers.data(), batch->size);
    uint32_t setups = 0;
#pragma GCC unroll 8
    for (const QuadHeader& quad : headers) setups += quad.setups;
    primitives_ += setups;
    if (heat_ == nullptr) return batch;
    for (const QuadHeader& quad : headers) {
      if (quad.mask != 0) heat_->fragments[heat_->cell(quad.x, quad.y)] += count_pixels(quad.mask);
    }
    return batch;
  }

 private:
  QuadStream& quads_;
  uint64_t& primitives_;
  HeatMap* heat_;
};

/// Ends early, and for good, once `keep_going` returns false. An empty one never does.
class StoppableQuads final : public QuadStream {
 public:
  StoppableQuads(QuadStream& quads, const std::function<bool()>& keep_going, bool& stopped)
      : quads_(quads), keep_going_(keep_going), stopped_(stopped) {}

  const QuadBatch* next() override {
    stopped_ = stopped_ || (keep_going_ && !keep_going_());
    return stopped_ ? nullptr : quads_.next();
  }

 private:
  QuadStream& quads_;
  const std::function<bool()>& keep_going_;
  bool& stopped_;
};

}  // namespace ropsim
