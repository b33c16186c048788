#pragma once

#include "ropsim/core/commands.h"

namespace ropsim {

/// The quads of a clear, block by block. The command must outlive the stream.
class ClearQuads final : public QuadStream {
 public:
  ClearQuads(const Clear& clear, const QuadFormat& format);

  const QuadBatch* next() override;

 private:
  void emit_block();

  const Clear& clear_;
  QuadFormat format_;
  Word color_{};
  Word depth_{};
  size_t next_rect_ = 0;
  Rect rect_;
  int32_t block_x_ = 0;
  int32_t block_y_ = 0;
  // Most blocks are covered like the one before.
  Rect pattern_area_;
  std::vector<QuadHeader> pattern_;
  QuadBatch batch_;
};

}  // namespace ropsim
