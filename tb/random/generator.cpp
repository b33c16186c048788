#include "tb/random/generator.h"

#include <algorithm>
#include <bit>

#include "ropsim/core/config_file.h"
#include "ropsim/core/config_keys.h"
#include "ropsim/core/stream_state.h"
#include "tb/random/random_config.h"
#include "tb/random/values.h"

namespace ropsim::random {
namespace {

/// How a draw's quads move about.
enum class Pattern : uint8_t { kScattered, kRow, kHuddle, kRevisit, kStrided };

struct Position {
  uint32_t x = 0, y = 0;  // In quads.
};

class Generator {
 public:
  Generator(const Constraints& constraints, uint64_t seed, uint64_t index)
      : constraints_(constraints), random_(seed, index), values_(random_) {}

  TestCase generate() {
    choose_config();
    choose_surfaces();
    for (uint32_t steps = random_.between(10, 90); steps != 0; --steps) {
      const uint32_t choice = random_.below(100);
      if (choice < 4) {
        bind();
      } else if (choice < 6) {
        add(ReadSurface{random_.pick_from(colors_), nullptr});
      } else if (choice < 11) {
        clear();
      } else {
        change_state();
        draw();
      }
    }
    return std::move(test_);
  }

 private:
  void add(Command command) {
    stream_.apply(command);
    test_.commands.push_back(std::move(command));
  }

  void choose_config() {
    Config config = random_.pick_from(constraints_.bases);
    vary_platform(random_, config);
    if (constraints_.exceed_caps && random_.percent(25)) fuse_off(random_, config.caps);
    test_.settings = config_differences(config);
    test_.settings.insert(test_.settings.end(), constraints_.fixed_settings.begin(),
                          constraints_.fixed_settings.end());
    caps_ = test_.config().caps;
    if (random_.percent(50)) test_.stall_seed = random_.between(1, 999'999);
  }

  Format color_format() {
    if (!constraints_.formats.empty()) return random_.pick_from(constraints_.formats);
    return static_cast<Format>(random_.below(static_cast<uint32_t>(Format::kD16)));
  }

  /// From smaller than a line to larger than any cache, and now and then as long as can be.
  void choose_surfaces() {
    const uint32_t long_side =
        random_.pick({kMaxSurfaceSide, random_.between(1000, kMaxSurfaceSide)});
    const Position size = random_.pick<Position>(
        {{random_.between(1, 6), random_.between(1, 6)},
         {16, 16},
         {37, 21},
         {37, 21},
         {96, 64},
         {96, 64},
         {random_.between(100, 300), random_.between(60, 130)},
         random_.pick<Position>({{long_side, 2}, {2, long_side}, {64, 64}, {64, 64}})});
    const auto create = [&](Format format, uint32_t margin) {
      const auto id = static_cast<SurfaceId>(stream_.surfaces().size() + 1);
      const SurfaceDesc desc{format, std::min(size.x + margin, kMaxSurfaceSide), size.y};
      add(CreateSurface{id, desc});
      if (format != Format::kNull && random_.percent(85)) {
        const auto image = std::make_shared<Image>(desc);
        values_.fill(*image);
        add(UploadSurface{id, image});
      }
      return id;
    };
    for (uint32_t count = random_.between(1, 2); count != 0; --count)
      colors_.push_back(create(color_format(), 0));
    for (uint32_t count = random_.between(1, 2); count != 0; --count) {
      const Format format =
          random_.pick({Format::kD24S8, Format::kD24S8, Format::kD24X8, Format::kD16});
      depths_.push_back(create(format, random_.pick({0U, 0U, 20U})));
    }
    bind();
  }

  void bind() {
    add(BindTargets{random_.pick_from(colors_),
                    random_.percent(85) ? random_.pick_from(depths_) : kNoSurface});
  }

  static uint32_t flag_percent(Reg reg) {
    switch (reg) {
      case Reg::kAlphaBlendEnable:
        return 80;
      case Reg::kZWriteEnable:
        return 70;
      case Reg::kAlphaTestEnable:
      case Reg::kZEnable:
      case Reg::kStencilEnable:
      case Reg::kSrgbWriteEnable:
        return 30;
      default:
        return 45;
    }
  }

  uint32_t state_value(const RegisterInfo& entry) {
    const bool is_odd = constraints_.exceed_caps && random_.percent(3);
    const uint32_t junk = is_odd ? 1U << random_.between(entry.bits % 32, 31) : 0;
    if (entry.access == Access::kFlag)
      return is_odd ? junk : random_.percent(flag_percent(entry.reg)) ? 1 : 0;
    if (entry.access == Access::kEnum) {
      if (is_odd && random_.percent(60)) return random_.below(1U << entry.bits);
      return junk | random_.between(1, std::min<uint32_t>(entry.values.size(), 15));
    }
    if (entry.reg == Reg::kBlendFactor) {
      uint32_t argb = 0;
      for (int i = 0; i < 4; ++i) argb = argb << 8 | values_.byte();
      return argb;
    }
    const bool is_mask = entry.reset != 0;
    return junk | (is_mask && random_.percent(70) ? entry.reset : values_.unorm(entry.bits));
  }

  bool is_within_caps() const {
    RegisterFile registers = stream_.registers();
    registers.write(Reg::kColorFormat,
                    static_cast<uint32_t>(stream_.surface(stream_.targets().color).format));
    registers.write(Reg::kDepthFormat,
                    static_cast<uint32_t>(stream_.surface(stream_.targets().depth).format));
    return resolve_state(registers, caps_).violations == 0;
  }

  /// A value beyond the caps is harmless while blending is off, but would keep it off for long.
  bool lacks_blend_cap(Reg reg, uint32_t value) const {
    const auto lacks = [=](uint32_t caps) { return (caps & cap_bit(BlendFactor(value))) == 0; };
    if (reg == Reg::kSrcBlend || reg == Reg::kSrcBlendAlpha) return lacks(caps_.src_blend);
    if (reg == Reg::kDestBlend || reg == Reg::kDestBlendAlpha) return lacks(caps_.dest_blend);
    return (reg == Reg::kBlendOp || reg == Reg::kBlendOpAlpha) && BlendOp(value) != BlendOp::kAdd &&
           (caps_.primitive_misc & kMiscBlendOp) == 0;
  }

  void write_state(Reg reg, uint32_t value) {
    if (!constraints_.exceed_caps && lacks_blend_cap(reg, value)) return;
    const std::vector<Reg>& fixed = constraints_.fixed_states;
    if (std::find(fixed.begin(), fixed.end(), reg) != fixed.end()) return;
    const uint32_t before = stream_.registers()[reg];
    if (value == before) return;
    add(WriteRegister{reg, value});
    if (constraints_.exceed_caps || is_within_caps()) return;
    stream_.apply(WriteRegister{reg, before});
    test_.commands.pop_back();
  }

  /// Few writes let draws follow each other closely; many explore the states faster.
  void change_state() {
    const uint32_t share = random_.pick({0U, 3U, 3U, 30U, 30U, 100U});
    for (const RegisterInfo& entry : register_map()) {
      const bool is_equation =
          entry.reg == Reg::kSrcBlend || entry.reg == Reg::kDestBlend || entry.reg == Reg::kBlendOp;
      if (entry.is_render_state() && random_.percent(is_equation && share != 0 ? 90 : share)) {
        write_state(entry.reg, state_value(entry));
      }
    }
  }

  void clear() {
    const uint32_t flags = random_.pick({kClearAll, random_.between(1, kClearAll)});
    const QuadFormat area = stream_.clear_format(flags);
    const auto left = static_cast<int32_t>(random_.below(area.width));
    const auto top = static_cast<int32_t>(random_.below(area.height));
    Rect rect{left, top, left + static_cast<int32_t>(random_.between(1, 24)),
              top + static_cast<int32_t>(random_.between(1, 12))};
    if (area.width * area.height <= 64 * 64 && random_.percent(50))
      rect = {0, 0, kMaxSurfaceSide, kMaxSurfaceSide};
    const Color color{values_.real(), values_.real(), values_.real(), values_.real()};
    const float depth = static_cast<float>(values_.byte()) / 255;
    add(Clear{test_.commands.size(), flags, {rect}, color, depth, values_.byte()});
  }

  Position next_position(Pattern pattern, Position size) {
    Position next = recent_[0];
    if (pattern == Pattern::kScattered) next = {random_.below(size.x), random_.below(size.y)};
    if (pattern == Pattern::kRow) next = {next.x + 1, next.y + (next.x + 1) / size.x};
    if (pattern == Pattern::kHuddle) next = {next.x ^ random_.below(2), next.y ^ random_.below(2)};
    if (pattern == Pattern::kRevisit)
      next = random_.percent(30) ? random_.pick_from(recent_) : Position{next.x + 1, next.y};
    if (pattern == Pattern::kStrided) next = {next.x + 4, next.y + 4 * ((next.x + 4) / size.x)};
    std::shift_right(recent_.begin(), recent_.end(), 1);
    return recent_[0] = {next.x % size.x, next.y % size.y};
  }

  void add_quad(QuadBatch& batch, Position at, const QuadFormat& format) {
    const uint32_t columns = 2 * at.x + 1 < format.width ? 0b1111 : 0b0101;
    const uint32_t rows = 2 * at.y + 1 < format.height ? 0b1111 : 0b0011;
    const uint32_t covered = (random_.percent(50) ? 15 : random_.between(1, 15)) & columns & rows;
    const uint32_t pixels = pixels_per_word(format.precision);
    QuadHeader header{static_cast<uint16_t>(2 * at.x), static_cast<uint16_t>(2 * at.y), 0,
                      static_cast<uint8_t>(random_.below(2)),
                      static_cast<uint16_t>(random_.percent(10) ? random_.between(1, 3) : 0)};
    for (uint32_t first = 0; first < 4 && !batch.full(); first += pixels) {
      header.mask = covered & ((1U << pixels) - 1) << first;
      if (header.mask == 0) continue;
      Word color{};
      Word depth{};
      for (uint32_t pixel = 0; pixel < 4; ++pixel) {
        set_source_color(color, format.precision, pixel, values_.color(format.precision));
        if (format.depth_max != 0) depth[pixel] = values_.unorm(std::bit_width(format.depth_max));
      }
      batch.push(header, color, depth);
      header.setups = 0;
    }
  }

  void draw() {
    if (!constraints_.exceed_caps && !is_within_caps()) return;
    add(BeginDraw{test_.commands.size()});
    const QuadFormat format = stream_.quad_format();
    const Position size{(format.width + 1) / 2, (format.height + 1) / 2};
    const Pattern pattern = random_.pick({Pattern::kScattered, Pattern::kRow, Pattern::kHuddle,
                                          Pattern::kRevisit, Pattern::kStrided});
    const auto batch = std::make_shared<QuadBatch>();
    const uint32_t most =
        random_.percent(4) ? QuadBatch::kCapacity : random_.pick({1U, 4U, 4U, 12U, 30U});
    for (uint32_t quads = random_.between(most > 1 ? 1 : 0, most); quads != 0; --quads) {
      add_quad(*batch, next_position(pattern, size), format);
    }
    if (batch->size != 0) add(DrawQuads{batch});
  }

  const Constraints& constraints_;
  Random random_;
  Values values_;
  TestCase test_;
  Caps caps_;
  StreamState stream_;
  std::vector<SurfaceId> colors_;
  std::vector<SurfaceId> depths_;
  std::array<Position, 20> recent_{};
};

}  // namespace

TestCase generate(const Constraints& constraints, uint64_t seed, uint64_t index) {
  return Generator(constraints, seed, index).generate();
}

}  // namespace ropsim::random
