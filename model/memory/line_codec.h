#pragma once

#include <cstdint>
#include <span>

#include "ropsim/config/policy.h"
#include "ropsim/memory/bit_stream.h"

namespace ropsim {

/// What a cache line holds: whole quads in Z order, each as `samples` runs of four pixels (top
/// left, top right, bottom left, bottom right). A depth pixel of 4 bytes has its stencil in the
/// lowest byte.
struct LineShape {
  uint32_t pixel_bytes = 4;
  uint32_t samples = 1;  ///< Those in the line, if it is shorter than a quad.

  uint32_t run_bytes() const { return 4 * pixel_bytes; }
};

/// A lossless code for one line. A code that is too long to save anything is not used. Every other
/// one is decoded again, and the run stops if that does not give the line.
class LineCodec {
 public:
  /// The start of a code lives in the line's tag on the chip, and costs no traffic.
  static constexpr uint32_t kTagBits = 2;

  virtual ~LineCodec() = default;
  virtual void encode(std::span<const uint8_t> line, LineShape shape, BitWriter& code) const = 0;
  virtual void decode(BitReader& code, LineShape shape, std::span<uint8_t> line) const = 0;
};

/// "none" makes no codec: a null pointer.
using CodecRegistry = PolicyRegistry<LineCodec>;

/// The choices of compression.depth.
CodecRegistry& depth_codecs();
/// The choices of compression.color.
CodecRegistry& color_codecs();

}  // namespace ropsim
