#include "ropsim/golden/kernel_color.h"

// clang-format off
#include "ropsim/base/simd_targets.h"
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "ropsim/golden/kernel_color.cpp"
#include <hwy/foreach_target.h>
#include "ropsim/golden/kernel_quads-inl.h"
// clang-format on

HWY_BEFORE_NAMESPACE();
namespace ropsim::kernel::HWY_NAMESPACE {
namespace {

constexpr hn::Repartition<uint16_t, decltype(kPixels)> kHalves;
using Halves = hn::Vec<decltype(kHalves)>;

constexpr uint32_t kFullProduct = 255 * 255;

/// Bytes 0 and 2 of each pixel, and bytes 1 and 3, in 16-bit lanes.
struct Wide {
  Halves even, odd;
};

HWY_INLINE Wide widen(Pixels pixels) {
  return {hn::BitCast(kHalves, pixels & splat(0x00FF00FF)),
          hn::ShiftRight<8>(hn::BitCast(kHalves, pixels))};
}

HWY_INLINE Pixels min_bytes(Pixels a, Pixels b) {
  return hn::BitCast(kPixels, hn::Min(hn::BitCast(kBytes, a), hn::BitCast(kBytes, b)));
}

HWY_INLINE Halves clamp_sum(Halves sum) { return hn::Min(sum, hn::Set(kHalves, kFullProduct)); }

/// (sum + 127) / 255 in each byte, for sums up to kFullProduct.
HWY_INLINE Pixels round_to_bytes(Wide sums) {
  const auto round = [](Halves sum) HWY_ATTR {
    return hn::MulHigh(sum + hn::Set(kHalves, 128), hn::Set(kHalves, 257));
  };
  return hn::BitCast(kPixels, round(sums.even) | hn::ShiftLeft<8>(round(sums.odd)));
}

/// Any factors and operations, which may differ between the channels.
class GeneralBlend {
 public:
  HWY_INLINE explicit GeneralBlend(const ColorPlan& plan)
      : source_factor_(plan.source_factor),
        destination_factor_(plan.destination_factor),
        subtracts_(lanes_of(plan.subtracts)),
        reverse_subtracts_(lanes_of(plan.reverse_subtracts)),
        keeps_above_(splat(~plan.takes_min)),
        takes_max_(splat(plan.takes_max)),
        missing_(splat(plan.missing)) {}

  /// S*Fs op D*Fd, clamped.
  HWY_INLINE Wide sums(Pixels source, Pixels second, Pixels stored) const {
    const Pixels destination = stored | missing_;
    const auto extreme = hn::Max(hn::BitCast(kBytes, min_bytes(source, destination | keeps_above_)),
                                 hn::BitCast(kBytes, destination & takes_max_));
    const Wide s = widen(hn::BitCast(kPixels, extreme));
    const Wide d = widen(destination);
    const Wide fs = widen(source_factor_(source, second, destination));
    const Wide fd = widen(destination_factor_(source, second, destination));
    return {add(s.even * fs.even, subtracts_.even, d.even * fd.even, reverse_subtracts_.even),
            add(s.odd * fs.odd, subtracts_.odd, d.odd * fd.odd, reverse_subtracts_.odd)};
  }

  HWY_INLINE Pixels operator()(Pixels source, Pixels second, Pixels stored) const {
    return round_to_bytes(sums(source, second, stored));
  }

 private:
  struct Factor {
    Pixels source_picks, second_picks, source_flips, destination_picks, destination_flips;

    HWY_INLINE explicit Factor(const FactorPlan& plan)
        : source_picks(repeat(plan.of_source.picks)),
          second_picks(repeat(plan.second_picks)),
          source_flips(splat(plan.of_source.flips)),
          destination_picks(repeat(plan.of_destination.picks)),
          destination_flips(splat(plan.of_destination.flips)) {}

    HWY_INLINE Pixels operator()(Pixels source, Pixels second, Pixels destination) const {
      return min_bytes((pick(source, source_picks) | pick(second, second_picks)) ^ source_flips,
                       pick(destination, destination_picks) ^ destination_flips);
    }
  };

  HWY_INLINE static Wide lanes_of(uint32_t bytes) {
    return {hn::BitCast(kHalves, splat((bytes & 0x00FF00FF) * 257)),
            hn::BitCast(kHalves, splat((bytes >> 8 & 0x00FF00FF) * 257))};
  }

  /// Saturating, a - b is ~(~a + b).
  HWY_INLINE static Halves add(Halves a, Halves a_is_minuend, Halves b, Halves b_is_minuend) {
    return clamp_sum(hn::SaturatedAdd(a ^ a_is_minuend, b ^ b_is_minuend) ^
                     (a_is_minuend | b_is_minuend));
  }

  Factor source_factor_, destination_factor_;
  Wide subtracts_, reverse_subtracts_;
  Pixels keeps_above_, takes_max_, missing_;
};

/// The kinds up to kByAlpha, whose factors are the same in every channel.
template <BlendKind kKind>
class SimpleBlend {
 public:
  HWY_INLINE explicit SimpleBlend(const ColorPlan& plan)
      : source_factor_(plan.source_factor.of_source),
        destination_factor_(plan.destination_factor.of_source) {}

  HWY_INLINE Pixels operator()(Pixels source, Pixels /*second*/, Pixels destination) const {
    if constexpr (kKind == BlendKind::kCopy) return source;
    const Wide right = destination_factor_.scale(destination, source);
    if constexpr (kKind == BlendKind::kAddToScaled) {
      // The source's product is a multiple of 255, so it takes no part in the rounding.
      return hn::BitCast(kPixels, hn::SaturatedAdd(hn::BitCast(kBytes, round_to_bytes(right)),
                                                   hn::BitCast(kBytes, source)));
    }
    const Wide left = source_factor_.scale(source, source);
    return round_to_bytes({clamp_sum(hn::SaturatedAdd(left.even, right.even)),
                           clamp_sum(hn::SaturatedAdd(left.odd, right.odd))});
  }

 private:
  /// The term of bytes 0 and 2, which fills 16-bit lanes at once.
  struct Factor {
    Pixels picks, flips;

    HWY_INLINE explicit Factor(const Term& term)
        : picks(repeat(term.picks) | splat(0x01000100U * kPickNothing)),
          flips(splat(term.flips & 0x00FF00FF)) {}

    HWY_INLINE Wide scale(Pixels pixels, Pixels source) const {
      const Halves factor = hn::BitCast(kHalves, pick(source, picks) ^ flips);
      const Wide wide = widen(pixels);
      return {wide.even * factor, wide.odd * factor};
    }
  };

  Factor source_factor_, destination_factor_;
};

/// With kIsPlain, the bytes are in the source's order and all are written.
template <typename Blend, bool kIsPlain>
void write_8888(const ColorPlan& plan, const QuadRun& run) {
  const Blend blend(plan);
  const Pixels order = repeat(plan.source_order);
  const Pixels written = splat(kIsPlain ? ~0U : plan.written);
  const Pixels padding = splat(plan.padding);
  const Word* const seconds = second_colors_of(run);
  for_each_pair<uint32_t>(run, [&, colors = run.colors](const auto& pair) ROPSIM_INLINE_LAMBDA {
    const Pixels stored = pair.load_stored();
    const Pixels source = kIsPlain ? pair.load(colors) : pick(pair.load(colors), order);
    const Pixels blended = blend(source, pair.load(seconds), stored) | padding;
    pair.store(kIsPlain && pair.kIsSolid ? blended
                                         : choose_bytes(pair.live() & written, blended, stored));
  });
}

HWY_INLINE Floats to_float(Pixels value) {
  return hn::ConvertTo(kFloats, hn::BitCast(kSigned, value));
}
HWY_INLINE Pixels to_integer(Floats value) {
  return hn::BitCast(kPixels, hn::ConvertTo(kSigned, value));
}

/// (value * times + plus) / by, rounded down. With a numerator below 2^24, a quotient below 256
/// and a divisor below 2^16, the float division cannot round up to the next integer.
HWY_INLINE Floats scale(Floats value, uint32_t times, Floats plus, uint32_t by) {
  return hn::Floor((value * hn::Set(kFloats, times) + plus) / hn::Set(kFloats, by));
}

HWY_INLINE Floats rescale(Floats value, uint32_t from_max, uint32_t to_max) {
  const uint32_t half = from_max / 2;
  return scale(value, to_max, hn::Set(kFloats, half), from_max);
}

/// What dither adds before the division, for the four places that a quad can have in the pattern.
constexpr auto kDitherOffsets = [] {
  constexpr Word kOrder = {0, 2, 3, 1};
  std::array<Word, 4> offsets{};
  for (uint32_t i = 0; i < 16; ++i) {
    offsets[i / 4][i % 4] = (2 * (4 * kOrder[i % 4] + kOrder[i / 4]) + 1) * kFullProduct / 32;
  }
  return offsets;
}();

HWY_INLINE const Word& dither_offsets(const QuadHeader& quad) {
  return kDitherOffsets[(quad.y & 2) | (quad.x >> 1 & 1)];
}

HWY_INLINE Pixels unpack(const ColorPlan& plan, Pixels stored) {
  Pixels bytes = hn::Zero(kPixels);
  for (int channel = 0; channel < 4; ++channel) {
    const BitField field = plan.fields[channel];
    if (field.bits == 0) continue;
    const Floats code = to_float(hn::ShiftRightSame(stored, field.shift) & splat(field.max()));
    bytes = bytes | hn::ShiftLeftSame(to_integer(rescale(code, field.max(), 255)), 8 * channel);
  }
  return bytes;
}

HWY_INLINE Pixels pack(const ColorPlan& plan, Wide sums, Floats dither) {
  Pixels packed = splat(plan.padding);
  HWY_UNROLL(4)
  for (int channel = 0; channel < 4; ++channel) {
    const BitField field = plan.fields[channel];
    if (field.bits == 0) continue;
    const Pixels pair = hn::BitCast(kPixels, channel % 2 == 0 ? sums.even : sums.odd);
    const Floats sum = to_float(channel < 2 ? pair & splat(0xFFFF) : hn::ShiftRight<16>(pair));
    Floats code = rescale(sum, kFullProduct, field.max());
    if (plan.dither && channel != kAlpha) {
      const auto is_exact = rescale(code, field.max(), 255) * hn::Set(kFloats, 255) == sum;
      code = hn::IfThenElse(is_exact, code, scale(sum, field.max(), dither, kFullProduct));
    }
    packed = packed | hn::ShiftLeftSame(to_integer(code), field.shift);
  }
  return packed;
}

template <typename Stored>
void write_packed(const ColorPlan& plan, const QuadRun& run) {
  const GeneralBlend blend(plan);
  const bool reads = plan.kind != BlendKind::kCopy;
  const Word* const seconds = second_colors_of(run);
  for_each_pair<Stored>(run, [&](const auto& pair) ROPSIM_INLINE_LAMBDA {
    const Pixels stored = pair.load_stored();
    const Wide sums = blend.sums(pair.load(run.colors), pair.load(seconds),
                                 reads ? unpack(plan, stored) : stored);
    const Pixels dither =
        join(dither_offsets(run.headers[pair.first]), dither_offsets(run.headers[pair.second]));
    pair.store(
        choose_bits(pair.live() & splat(plan.written), pack(plan, sums, to_float(dither)), stored));
  });
}

template <typename Blend>
ColorWrite::Kernel choose_8888(const ColorPlan& plan) {
  const bool is_plain = plan.written == ~0U && plan.fields[kBlue].shift == 0;
  return is_plain ? write_8888<Blend, true> : write_8888<Blend, false>;
}

ColorWrite::Kernel choose_color_kernel(uint32_t pixel_bytes, const ColorPlan& plan) {
  if (pixel_bytes == 1) return write_packed<uint8_t>;
  if (pixel_bytes == 2) return write_packed<uint16_t>;
  switch (plan.kind) {
    case BlendKind::kCopy:
      return choose_8888<SimpleBlend<BlendKind::kCopy>>(plan);
    case BlendKind::kAddToScaled:
      return choose_8888<SimpleBlend<BlendKind::kAddToScaled>>(plan);
    case BlendKind::kByAlpha:
      return choose_8888<SimpleBlend<BlendKind::kByAlpha>>(plan);
    case BlendKind::kGeneral:
      break;
  }
  return choose_8888<GeneralBlend>(plan);
}

}  // namespace
}  // namespace ropsim::kernel::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace ropsim::kernel {

HWY_EXPORT(choose_color_kernel);

ColorWrite::ColorWrite(const ColorState& state) {
  if (!state.accesses() || !handles(state)) return;
  plan_ = plan_color(state);
  kernel_ = HWY_DYNAMIC_DISPATCH(choose_color_kernel)(info(state.format).bytes, plan_);
}

}  // namespace ropsim::kernel
#endif
