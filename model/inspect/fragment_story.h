#pragma once

#include <array>
#include <string>

#include "ropsim/core/pipe_state.h"

// What the unit does to one sample, worked out by the reference and put into words.
namespace ropsim {

using PixelBytes = std::array<uint8_t, kWordBytes>;

/// What the bound surfaces hold for one sample.
struct StoredSample {
  PixelBytes depth{};
  std::array<PixelBytes, kMaxColorOutputs> colors{};

  bool operator==(const StoredSample&) const = default;
};

/// One sample of a fragment, as it enters the unit.
struct IncomingSample {
  uint32_t x = 0;
  uint32_t y = 0;
  uint32_t sample = 0;
  bool back_face = false;
  uint32_t depth = 0;
  std::array<Channels, kMaxColorOutputs> colors{};
};

/// Changes `stored` as the unit does, and returns the lines that say how.
std::string tell_sample(const PipeState& state, const IncomingSample& incoming,
                        StoredSample& stored);

/// "(R 255, G 0, B 0)" or "depth 0.500000 (0x800000), stencil 3"
std::string pixel_text(Format format, const uint8_t* pixel);

}  // namespace ropsim
