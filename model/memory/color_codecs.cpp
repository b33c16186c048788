#include <algorithm>
#include <array>
#include <bit>
#include <cstring>

#include "ropsim/memory/line_codec.h"

namespace ropsim {
namespace {

constexpr size_t kMostSamples = 8;

void write_bytes(std::span<const uint8_t> bytes, BitWriter& code) {
  size_t at = 0;
  for (uint32_t field = 0; at + sizeof field <= bytes.size(); at += sizeof field) {
    std::memcpy(&field, &bytes[at], sizeof field);
    code.write(field, 32);
  }
  for (; at < bytes.size(); ++at) code.write(bytes[at], 8);
}

void read_bytes(BitReader& code, std::span<uint8_t> bytes) {
  size_t at = 0;
  for (; at + sizeof(uint32_t) <= bytes.size(); at += sizeof(uint32_t)) {
    const uint32_t field = code.read(32);
    std::memcpy(&bytes[at], &field, sizeof field);
  }
  for (; at < bytes.size(); ++at) bytes[at] = code.read(8);
}

size_t quad_bytes(LineShape shape) { return size_t{shape.run_bytes()} * shape.samples; }

/// Stores one sample of each pixel if no edge crosses the line, and otherwise all of it.
class EqualSamplesCodec : public LineCodec {
 public:
  void encode(std::span<const uint8_t> line, LineShape shape, BitWriter& code) const final {
    const size_t run = shape.run_bytes();
    bool equal = true;
    for (size_t at = 0; equal && at < line.size(); at += quad_bytes(shape))
      equal = std::memcmp(&line[at], line.data() + at + run, quad_bytes(shape) - run) == 0;
    code.write(equal ? 1 : 0, 1);
    if (!equal) return encode_edges(line, shape, code);
    for (size_t at = 0; at < line.size(); at += quad_bytes(shape))
      write_bytes(line.subspan(at, run), code);
  }

  void decode(BitReader& code, LineShape shape, std::span<uint8_t> line) const final {
    if (code.read(1) == 0) return decode_edges(code, shape, line);
    const size_t run = shape.run_bytes();
    for (size_t at = 0; at < line.size(); at += run) {
      if (at % quad_bytes(shape) == 0) {
        read_bytes(code, line.subspan(at, run));
      } else {
        std::memcpy(&line[at], &line[at - run], run);
      }
    }
  }

 private:
  virtual void encode_edges(std::span<const uint8_t> line, LineShape /*shape*/,
                            BitWriter& code) const {
    write_bytes(line, code);
  }

  virtual void decode_edges(BitReader& code, LineShape /*shape*/, std::span<uint8_t> line) const {
    read_bytes(code, line);
  }
};

/// Where an edge crosses the line, stores each pixel's distinct colours once. Each sample names one
/// of those so far, or the next, which then follows.
class FragmentsCodec final : public EqualSamplesCodec {
 private:
  /// Calls visit(offset of the first sample) for each pixel.
  template <typename Visit>
  static void for_each_pixel(size_t line_bytes, LineShape shape, Visit visit) {
    for (size_t quad = 0; quad < line_bytes; quad += quad_bytes(shape)) {
      for (size_t pixel = 0; pixel < 4; ++pixel) visit(quad + pixel * shape.pixel_bytes);
    }
  }

  void encode_edges(std::span<const uint8_t> line, LineShape shape,
                    BitWriter& code) const override {
    for_each_pixel(line.size(), shape, [&](size_t at) {
      std::array<const uint8_t*, kMostSamples> colors{};
      uint32_t count = 0;
      for (uint32_t sample = 0; sample < shape.samples; ++sample, at += shape.run_bytes()) {
        uint32_t index = 0;
        while (index < count && std::memcmp(colors[index], &line[at], shape.pixel_bytes) != 0)
          ++index;
        code.write(index, std::bit_width(count));
        if (index < count) continue;
        colors[count++] = &line[at];
        write_bytes(line.subspan(at, shape.pixel_bytes), code);
      }
    });
  }

  void decode_edges(BitReader& code, LineShape shape, std::span<uint8_t> line) const override {
    for_each_pixel(line.size(), shape, [&](size_t at) {
      std::array<const uint8_t*, kMostSamples> colors{};
      uint32_t count = 0;
      for (uint32_t sample = 0; sample < shape.samples; ++sample, at += shape.run_bytes()) {
        if (const uint32_t index = code.read(std::bit_width(count)); index < count) {
          std::memcpy(&line[at], colors[index], shape.pixel_bytes);
        } else {
          colors[count++] = &line[at];
          read_bytes(code, line.subspan(at, shape.pixel_bytes));
        }
      }
    });
  }
};

}  // namespace

CodecRegistry& color_codecs() {
  static CodecRegistry registry(PolicyKind::kColorCodec,
                                {{"none", [] { return nullptr; }},
                                 {"equal-samples", CodecRegistry::construct<EqualSamplesCodec>},
                                 {"fragments", CodecRegistry::construct<FragmentsCodec>}});
  return registry;
}

}  // namespace ropsim
