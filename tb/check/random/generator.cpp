#include "tb/check/random/generator.h"

#include <algorithm>
#include <bit>

#include "ropsim/config/config_file.h"
#include "ropsim/config/config_keys.h"
#include "ropsim/core/stream_state.h"
#include "tb/check/random/random_config.h"
#include "tb/check/random/random_quads.h"
#include "tb/check/random/values.h"

namespace ropsim::random {
namespace {

struct Size {
  uint32_t x = 0, y = 0;
};

class Generator {
 public:
  Generator(const Constraints& constraints, uint64_t seed, uint64_t index)
      : constraints_(constraints),
        random_(seed, index),
        values_(random_),
        quads_(random_, values_) {}

  TestCase generate() {
    choose_config();
    choose_features();
    choose_surfaces();
    for (uint32_t steps = random_.between(10, 90); steps != 0; --steps) {
      const uint32_t choice = random_.below(100);
      if (choice < 4) {
        bind();
      } else if (choice < 6) {
        read(random_.pick_from(random_.percent(80) ? colors_ : depths_));
      } else if (choice < (has_hiz_ ? 16 : 11)) {
        clear();
      } else if (choice == 99) {
        in_query_ = !in_query_;
        add(in_query_ ? Command(BeginQuery{0}) : EndQuery{0, test_.commands.size()});
      } else {
        change_state();
        draw();
      }
    }
    for (const auto& [id, desc] : std::map(stream_.surfaces())) {
      if (desc.samples > 1 && random_.percent(info(desc.format).is_depth() ? 25 : 75)) read(id);
    }
    return std::move(test_);
  }

  /// Every pair of factors, for one format and operation. Successive tours take those in turn, as
  /// chance alone is slow to reach the last of the combinations.
  TestCase tour_factors(uint64_t tour) {
    constexpr uint32_t kFactors = 15;
    constexpr uint32_t kOperations = 5;
    constexpr auto kBlendedFormats = static_cast<uint32_t>(Format::kA16B16G16R16F);
    choose_config();
    const auto format = static_cast<Format>(1 + tour / kOperations % kBlendedFormats);
    const auto image = std::make_shared<Image>(SurfaceDesc{format, 37, 21});
    values_.fill(*image);
    add(CreateSurface{1, image->desc});
    add(UploadSurface{1, image});
    add(BindTargets{1, kNoSurface});
    write_state(Reg::kAlphaBlendEnable, 1);
    write_state(Reg::kBlendOp, 1 + tour % kOperations);
    for (uint32_t pair = 0; pair < kFactors * kFactors; ++pair) {
      write_state(Reg::kSrcBlend, 1 + pair % kFactors);
      write_state(Reg::kDestBlend, 1 + pair / kFactors);
      if (pair % kFactors == 0) write_state(Reg::kBlendFactor, random_.bits());
      add(BeginDraw{test_.commands.size()});
      add(DrawQuads{quads_.one_quad(stream_.quad_format())});
    }
    return std::move(test_);
  }

 private:
  void add(Command command) {
    stream_.apply(command);
    test_.commands.push_back(std::move(command));
  }

  /// The fixed settings may contradict a random choice, which is then made again.
  void choose_config() {
    constexpr int kAttempts = 20;
    for (int attempt = 0;; ++attempt) {
      Config config = random_.pick_from(constraints_.bases);
      if (attempt < kAttempts) vary(config);
      test_.settings = config_differences(config);
      test_.settings.insert(test_.settings.end(), constraints_.fixed_settings.begin(),
                            constraints_.fixed_settings.end());
      try {
        config = test_.config();
      } catch (const InputError&) {
        if (attempt == kAttempts) throw;
        continue;
      }
      caps_ = config.caps;
      has_hiz_ = config.hiz.enabled;
      break;
    }
    if (random_.percent(50)) test_.stall_seed = random_.between(1, 999'999);
  }

  void vary(Config& config) {
    vary_platform(random_, config);
    if (constraints_.exceed_caps && random_.percent(25)) fuse_off(random_, config.caps);
    vary_pipes(random_, config);
  }

  /// About half of the cases have one sample and one target, where hazards lie closest together.
  void choose_features() {
    const Caps limits = constraints_.exceed_caps ? Caps{} : caps_;
    if (random_.percent(30)) samples_ = std::min(limits.max_samples, random_.pick({2U, 4U, 8U}));
    if (random_.percent(25))
      targets_ = std::min(limits.render_targets, random_.pick({2U, 3U, 4U, 4U}));
    has_second_source_ = (limits.features & kFeatureDualSource) != 0 && random_.percent(15);
  }

  Format color_format() {
    if (!constraints_.formats.empty()) return random_.pick_from(constraints_.formats);
    return static_cast<Format>(random_.below(static_cast<uint32_t>(Format::kD16)));
  }

  /// From smaller than a line to larger than any cache, and now and then as long as can be.
  void choose_surfaces() {
    const uint32_t long_side =
        random_.pick({kMaxSurfaceSide, random_.between(1000, kMaxSurfaceSide)});
    Size size = random_.pick<Size>(
        {{random_.between(1, 6), random_.between(1, 6)},
         {16, 16},
         {37, 21},
         {37, 21},
         {96, 64},
         {96, 64},
         {random_.between(100, 300), random_.between(60, 130)},
         random_.pick<Size>({{long_side, 2}, {2, long_side}, {64, 64}, {64, 64}})});
    if (samples_ * targets_ > 2 && random_.percent(85))
      size = {std::min(size.x, 37U), std::min(size.y, 21U)};
    const bool has_misfits =
        constraints_.exceed_caps && samples_ * targets_ > 1 && random_.percent(15);
    const auto create = [&](Format format, uint32_t margin) {
      const auto id = static_cast<SurfaceId>(stream_.surfaces().size() + 1);
      SurfaceDesc desc{format, size.x + margin, size.y, samples_};
      if (has_misfits && random_.percent(20)) desc.samples = samples_ == 2 ? 1 : 2;
      if (has_misfits && random_.percent(20)) desc.width += 3;
      desc.width = std::min(desc.width, kMaxSurfaceSide);
      add(CreateSurface{id, desc});
      if (format != Format::kNull && random_.percent(85)) {
        const auto image = std::make_shared<Image>(desc);
        values_.fill(*image);
        add(UploadSurface{id, image});
      }
      return id;
    };
    for (uint32_t count = random_.between(targets_, targets_ + 1); count != 0; --count)
      colors_.push_back(create(color_format(), 0));
    for (uint32_t count = random_.between(1, 2); count != 0; --count) {
      const Format format =
          random_.pick({Format::kD24S8, Format::kD24S8, Format::kD24X8, Format::kD16});
      depths_.push_back(create(format, random_.pick({0U, 0U, 20U})));
    }
    bind();
  }

  void bind() {
    const size_t first = random_.below(colors_.size());
    BindTargets targets{colors_[first],
                        random_.percent(85) ? random_.pick_from(depths_) : kNoSurface};
    for (uint32_t n = 1; n < targets_; ++n) {
      if (random_.percent(80))
        targets.further_colors[n - 1] = colors_[(first + n) % colors_.size()];
    }
    if (targets_ > 1 && random_.percent(8)) targets.color = kNoSurface;
    if (stream_.surface(targets.color).width == 0 && targets.depth == kNoSurface)
      targets.depth = depths_[0];
    add(targets);
  }

  /// A resolve takes every sample through the pipes, so only small surfaces get one.
  void read(SurfaceId id) {
    const SurfaceDesc desc = stream_.surface(id);
    add(ReadSurface{id, nullptr, desc.samples > 1 && desc.width * desc.height <= 1300});
  }

  uint32_t flag_percent(Reg reg) const {
    switch (reg) {
      case Reg::kAlphaBlendEnable:
        return 80;
      case Reg::kZWriteEnable:
        return 70;
      case Reg::kZEnable:
        return has_hiz_ ? 85 : 30;
      case Reg::kDepthBounds:
        return 12;
      case Reg::kAlphaToCoverage:
      case Reg::kAlphaTestEnable:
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
      if (has_second_source_ && entry.values.size() > 15 && random_.percent(35))
        return random_.between(16, 17);
      return junk | random_.between(1, std::min<uint32_t>(entry.values.size(), 15));
    }
    if (entry.reg == Reg::kBlendFactor) {
      uint32_t argb = 0;
      for (int i = 0; i < 4; ++i) argb = argb << 8 | values_.byte();
      return argb;
    }
    if (entry.reg == Reg::kDepthBoundsMin || entry.reg == Reg::kDepthBoundsMax) {
      const uint32_t bits = info(stream_.surface(stream_.targets().depth).format).depth_bits;
      return junk | (random_.percent(35) ? entry.reset : values_.unorm(std::max(bits, 16U)));
    }
    const bool is_mask = entry.reset != 0;
    return junk | (is_mask && random_.percent(70) ? entry.reset : values_.unorm(entry.bits));
  }

  bool is_within_caps() const {
    RegisterFile registers = stream_.registers();
    const auto bind_format = [&](Reg reg, SurfaceId id) {
      registers.write(reg, static_cast<uint32_t>(stream_.surface(id).format));
    };
    const BindTargets targets = stream_.draw_targets();
    bind_format(Reg::kColorFormat, targets.color);
    bind_format(Reg::kDepthFormat, targets.depth);
    for (uint32_t n = 1; n < kMaxColorOutputs; ++n)
      bind_format(kTargetRegisters[n].format, targets.further_colors[n - 1]);
    registers.write(Reg::kSamplesLog2, std::countr_zero(samples_));
    // Between draws, take it that the next one will bring its second source.
    const bool in_draw =
        !test_.commands.empty() && std::holds_alternative<BeginDraw>(test_.commands.back());
    if (in_draw ? stream_.is_dual_source() : has_second_source_)
      registers.write(Reg::kBegin, kBeginDualSource);
    return resolve_state(registers, caps_).violations == 0;
  }

  /// A value beyond the caps is harmless while blending is off, but would keep it off for long.
  bool lacks_blend_cap(Reg reg, uint32_t value) const {
    const auto lacks = [=](uint32_t caps) {
      return BlendFactor(value) < BlendFactor::kSrcColor2 &&
             (caps & cap_bit(BlendFactor(value))) == 0;
    };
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
      if (entry.is_draw_state() && random_.percent(is_equation && share != 0 ? 90 : share)) {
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

  void draw() {
    add(BeginDraw{test_.commands.size(), random_.percent(5), random_.percent(5),
                  has_second_source_ && random_.percent(90)});
    if (!constraints_.exceed_caps && !is_within_caps()) return test_.commands.pop_back();
    const std::shared_ptr<QuadBatch> batch = quads_.next_draw(stream_.quad_format());
    if (batch->size != 0) add(DrawQuads{batch});
  }

  const Constraints& constraints_;
  Random random_;
  Values values_;
  RandomQuads quads_;
  TestCase test_;
  Caps caps_;
  bool has_hiz_ = false;
  bool in_query_ = false;
  StreamState stream_;
  std::vector<SurfaceId> colors_;
  std::vector<SurfaceId> depths_;
  uint32_t samples_ = 1;
  uint32_t targets_ = 1;
  bool has_second_source_ = false;
};

}  // namespace

TestCase generate(const Constraints& constraints, uint64_t seed, uint64_t index) {
  constexpr uint64_t kCasesForATour = 12;
  Generator generator(constraints, seed, index);
  const bool is_tour =
      (index + 1) % kCasesForATour == 0 && constraints.exceed_caps && constraints.formats.empty();
  return is_tour ? generator.tour_factors(index / kCasesForATour) : generator.generate();
}

}  // namespace ropsim::random
