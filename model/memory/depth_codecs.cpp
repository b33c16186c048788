#include <algorithm>
#include <array>
#include <bit>
#include <cstring>

#include "ropsim/memory/line_codec.h"

namespace ropsim {
namespace {

constexpr uint32_t kDepthBits = 24;
constexpr uint32_t kDepthMask = (1U << kDepthBits) - 1;

/// One sample of a quad.
struct Run {
  std::array<uint32_t, 4> depths{};
  uint32_t stencils = 0;  // A byte for each pixel.
};

bool has_stencil(LineShape shape) { return shape.pixel_bytes == 4; }

inline Run load(const uint8_t* bytes, LineShape shape) {
  if (!has_stencil(shape)) {
    std::array<uint16_t, 4> pixels;
    std::memcpy(pixels.data(), bytes, sizeof pixels);
    return {{pixels[0], pixels[1], pixels[2], pixels[3]}};
  }
  std::array<uint32_t, 4> pixels;
  std::memcpy(pixels.data(), bytes, sizeof pixels);
  const auto [a, b, c, d] = pixels;
  return {{a >> 8, b >> 8, c >> 8, d >> 8}, (a & 255) | (b & 255) << 8 | (c & 255) << 16 | d << 24};
}

inline void store(const Run& run, LineShape shape, uint8_t* bytes) {
#pragma GCC unroll 4
  for (size_t i = 0; i < 4; ++i) {
    if (has_stencil(shape)) {
      const uint32_t pixel = run.depths[i] << 8 | (run.stencils >> 8 * i & 0xFF);
      std::memcpy(bytes + 4 * i, &pixel, 4);
    } else {
      std::memcpy(bytes + 2 * i, &run.depths[i], 2);
    }
  }
}

/// What a run's stencils are taken to be, unless its code says otherwise.
uint32_t repeat_last(uint32_t stencils) { return (stencils >> 24) * 0x01010101; }

/// `value` has no more than these bits.
uint32_t sign_extend(uint32_t value, uint32_t bits) {
  const uint32_t sign = 1U << bits >> 1;
  return (value ^ sign) - sign;
}

/// Guesses each run's plane from a run before it, within a tile of 8x8 pixels.
class PlanePredictor {
 public:
  struct Plane {
    uint32_t corner = 0;
    uint32_t dx = 0;
    uint32_t dy = 0;
  };

  explicit PlanePredictor(uint32_t samples) : samples_(samples) {}

  Plane guess() const {
    if (sample_ != 0) return previous_;
    if (quad_ == 0) return {};
    Plane plane = starts_row() ? above_ : left_[row()];
    plane.corner += 2 * (starts_row() ? plane.dy : plane.dx);
    return plane;
  }

  void advance(const Plane& plane) {
    previous_ = plane;
    if (sample_ == 0) left_[row()] = plane;
    if (sample_ == 0 && starts_row()) above_ = plane;
    if (++sample_ < samples_) return;
    sample_ = 0;
    quad_ = (quad_ + 1) % 16;
  }

 private:
  bool starts_row() const { return (quad_ & 0b0101) == 0; }
  uint32_t row() const { return (quad_ >> 1 & 1) | (quad_ >> 2 & 2); }

  uint32_t samples_;
  uint32_t sample_ = 0;
  uint32_t quad_ = 0;
  Plane previous_;
  Plane above_;
  std::array<Plane, 4> left_;
};

/// Stores how each run differs from the plane of its neighbour. docs/design/rtl.md has the format.
class PlaneCodec final : public LineCodec {
 public:
  void encode(std::span<const uint8_t> line, LineShape shape, BitWriter& code) const override {
    PlanePredictor predictor(shape.samples);
    uint32_t stencils = 0;
    for (size_t at = 0; at < line.size(); at += shape.run_bytes()) {
      const Run run = load(&line[at], shape);
      const auto [a, b, c, d] = run.depths;
      const PlanePredictor::Plane guess = predictor.guess();
      const uint32_t corner = a - guess.corner;
      const std::array others = {b - a - guess.dx, c - a - guess.dy, d - (b + c - a)};
      const uint32_t corner_class = class_of(folded(corner));
      const uint32_t others_class =
          class_of(folded(others[0]) | folded(others[1]) | folded(others[2]));
      const bool new_stencils = run.stencils != repeat_last(stencils);
      const uint32_t header = corner_class | others_class << 3 | (new_stencils ? 1 << 6 : 0);
      code.write(header | corner << kHeaderBits, kHeaderBits + kWidths[corner_class]);
      if (const uint32_t bits = kWidths[others_class]; 3 * bits <= 32) {
        const uint32_t mask = (1U << bits) - 1;
        code.write((others[0] & mask) | (others[1] & mask) << bits | others[2] << 2 * bits,
                   3 * bits);
      } else {
        for (const uint32_t error : others) code.write(error, bits);
      }
      if (new_stencils) code.write(run.stencils, 32);
      stencils = run.stencils;
      predictor.advance({a, b - a, c - a});
    }
  }

  void decode(BitReader& code, LineShape shape, std::span<uint8_t> line) const override {
    PlanePredictor predictor(shape.samples);
    uint32_t stencils = 0;
    for (size_t at = 0; at < line.size(); at += shape.run_bytes()) {
      const uint32_t header = code.read(kHeaderBits);
      const auto error = [&](uint32_t width_class) {
        const uint32_t bits = kWidths[width_class % kWidths.size()];
        return sign_extend(code.read(bits), bits);
      };
      PlanePredictor::Plane plane = predictor.guess();
      plane.corner += error(header);
      plane.dx += error(header >> 3);
      plane.dy += error(header >> 3);
      const uint32_t far = plane.corner + plane.dx + plane.dy + error(header >> 3);
      stencils = header >> 6 != 0 ? code.read(32) : repeat_last(stencils);
      store({{plane.corner, plane.corner + plane.dx, plane.corner + plane.dy, far}, stencils},
            shape, &line[at]);
      predictor.advance(plane);
    }
  }

 private:
  static constexpr uint32_t kHeaderBits = 7;
  static constexpr std::array<uint32_t, 8> kWidths = {0, 2, 3, 5, 8, 12, 16, kDepthBits};

  /// A number with as many bits as `error` needs with its sign, modulo 2^24.
  static uint32_t folded(uint32_t error) { return (error ^ error << 1) & kDepthMask; }

  /// The narrowest width that holds so many bits.
  static uint32_t class_of(uint32_t folded_error) {
    static constexpr auto kByBits = [] {
      std::array<uint8_t, kDepthBits + 1> table{};
      for (uint32_t bits = 0; bits <= kDepthBits; ++bits)
        table[bits] = std::ranges::lower_bound(kWidths, bits) - kWidths.begin();
      return table;
    }();
    return kByBits[std::bit_width(folded_error)];
  }
};

/// Stores the line's least depth, and each depth's distance from it in as many bits as the
/// farthest needs.
class OffsetCodec final : public LineCodec {
 public:
  void encode(std::span<const uint8_t> line, LineShape shape, BitWriter& code) const override {
    uint32_t least = kDepthMask;
    uint32_t most = 0;
    for (size_t at = 0; at < line.size(); at += shape.run_bytes()) {
      const auto [low, high] = std::ranges::minmax(load(&line[at], shape).depths);
      least = std::min(least, low);
      most = std::max(most, high);
    }
    const uint32_t width = std::bit_width(most - least);
    code.write(least, kDepthBits);
    code.write(width, kWidthBits);
    uint32_t stencils = 0;
    for (size_t at = 0; at < line.size(); at += shape.run_bytes()) {
      const Run run = load(&line[at], shape);
      for (const uint32_t depth : run.depths) code.write(depth - least, width);
      const bool new_stencils = run.stencils != repeat_last(stencils);
      code.write(new_stencils ? 1 : 0, 1);
      if (new_stencils) code.write(run.stencils, 32);
      stencils = run.stencils;
    }
  }

  void decode(BitReader& code, LineShape shape, std::span<uint8_t> line) const override {
    const uint32_t least = code.read(kDepthBits);
    const uint32_t width = code.read(kWidthBits);
    Run run;
    for (size_t at = 0; at < line.size(); at += shape.run_bytes()) {
      for (uint32_t& depth : run.depths) depth = least + code.read(width);
      run.stencils = code.read(1) != 0 ? code.read(32) : repeat_last(run.stencils);
      store(run, shape, &line[at]);
    }
  }

 private:
  static constexpr uint32_t kWidthBits = 5;
};

}  // namespace

CodecRegistry& depth_codecs() {
  static CodecRegistry registry(PolicyKind::kDepthCodec,
                                {{"none", [] { return nullptr; }},
                                 {"plane", CodecRegistry::construct<PlaneCodec>},
                                 {"offset", CodecRegistry::construct<OffsetCodec>}});
  return registry;
}

}  // namespace ropsim
