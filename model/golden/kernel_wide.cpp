#include "ropsim/golden/kernel_wide.h"

#include <cmath>

#include "ropsim/core/srgb.h"

// clang-format off
#include "ropsim/base/simd_targets.h"
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "ropsim/golden/kernel_wide.cpp"
#include <hwy/foreach_target.h>
#include "ropsim/golden/kernel_half-inl.h"
// clang-format on

#ifndef ROPSIM_GOLDEN_KERNEL_WIDE_TABLES
#define ROPSIM_GOLDEN_KERNEL_WIDE_TABLES
namespace ropsim::kernel {
namespace {

/// The sRGB curve, laid out for gathers of 32 bits.
struct SrgbTables {
  std::array<uint32_t, 256> decode{};
  std::array<uint32_t, 65536 / 4> encode{};  ///< Four codes each.

  SrgbTables() {
    for (uint32_t code = 0; code < 256; ++code) decode[code] = srgb_decode(code);
    for (uint32_t linear = 0; linear < 65536; ++linear) {
      encode[linear / 4] |= uint32_t{srgb_encode(linear)} << linear % 4 * 8;
    }
  }

  static const SrgbTables& get() {
    static const SrgbTables tables;
    return tables;
  }
};

}  // namespace
}  // namespace ropsim::kernel
#endif

HWY_BEFORE_NAMESPACE();
namespace ropsim::kernel::HWY_NAMESPACE {
namespace {

// Here a vector has a lane for each channel, of both pixels of a row or of one.
constexpr size_t kPixelsAtOnce = hn::MaxLanes(kPixels) / 4;
constexpr uint32_t kOne = 65535;
constexpr Word kColorLanes = {~0U, ~0U, ~0U, 0};

/// The bytes of a stored row, or of a source word.
using Row = hn::Vec<decltype(kOneQuad)>;

HWY_INLINE Row load_row(const Word& word) { return hn::LoadU(kOneQuad, word.data()); }
HWY_INLINE Pixels load_picks(const RowPicks& picks, size_t pixel) {
  return join(picks[pixel], picks[1]);
}
HWY_INLINE Pixels load_channels(const Word& source, size_t pixel) {
  const hn::Rebind<uint16_t, decltype(kPixels)> narrow;
  const auto* const channels = reinterpret_cast<const uint16_t*>(source.data());
  return hn::PromoteTo(kPixels, hn::LoadU(narrow, channels + 4 * pixel));
}

/// Ors the pixels of a vector together.
template <typename Vector>
HWY_INLINE Row fold(Vector pixels) {
  if constexpr (std::is_same_v<Vector, Row>) {
    return pixels;
  } else {
    return hn::LowerHalf(pixels) | hn::UpperHalf(kOneQuad, pixels);
  }
}

struct Operands {
  Pixels source, second, destination;
};

template <typename Number>
HWY_INLINE Pixels factor(const WideFactorPlan& plan, const Operands& operands, bool saturates) {
  const Pixels plain = pick(operands.source, repeat(plan.of_source)) |
                       pick(operands.second, repeat(plan.of_second)) |
                       pick(operands.destination, repeat(plan.of_destination)) |
                       repeat(plan.constant);
  const Pixels value = choose_bytes(repeat(plan.inverts), Number::invert(plain), plain);
  if (!saturates) return value;
  const Pixels limited = Number::min(hn::Broadcast<kAlpha>(operands.source), value);
  return choose_bytes(repeat(plan.saturates), limited, value);
}

/// The blender of halves. It takes and gives the codes of stored fields.
class HalfBlend {
 public:
  HWY_INLINE explicit HalfBlend(const WidePlan& plan) : plan_(plan) {}

  HWY_INLINE static Pixels invert(Pixels value) { return invert_half(value); }
  HWY_INLINE static Pixels min(Pixels a, Pixels b) { return extreme_half(a, b, splat(0)); }

  HWY_INLINE Pixels operator()(Pixels source, Pixels second, Pixels stored) const {
    const Operands operands{widen_halves(source), widen_halves(second),
                            widen_halves(stored | repeat(plan_.fields.missing))};
    // A product of halves is exact in a float.
    const Pixels result =
        add_to_odd(term(operands.source, plan_.reverse_subtracts, plan_.source_factor, operands),
                   term(operands.destination, plan_.subtracts, plan_.destination_factor, operands));
    if (!plan_.has_extremes) return narrow_to_halves(result);
    const Pixels takes_max = repeat(plan_.takes_max);
    const Pixels extreme = extreme_half(operands.source, operands.destination, takes_max);
    return narrow_to_halves(choose_bytes(repeat(plan_.takes_min) | takes_max, extreme, result));
  }

 private:
  HWY_INLINE Floats term(Pixels value, const Word& negates, const WideFactorPlan& by,
                         const Operands& operands) const {
    return as_floats(value ^ (repeat(negates) & splat(kFloatSign))) *
           as_floats(factor<HalfBlend>(by, operands, plan_.saturates));
  }

  const WidePlan& plan_;
};

/// ONE, ONE, ADD, which adds up light. A float has enough bits for its own rounding not to matter.
class HalfSum {
 public:
  HWY_INLINE explicit HalfSum(const WidePlan& /*plan*/) {}

  HWY_INLINE Pixels operator()(Pixels source, Pixels /*second*/, Pixels stored) const {
    return narrow_to_halves(
        as_bits(as_floats(widen_halves(source)) + as_floats(widen_halves(stored))));
  }
};

/// The blender of 32-bit floats. It takes and gives their bits, of one pixel.
class FloatBlend {
 public:
  HWY_INLINE explicit FloatBlend(const WidePlan& plan) : plan_(plan) {}

  HWY_INLINE static Pixels invert(Pixels value) {
    return as_bits(hn::Set(kFloats, 1) - as_floats(value));
  }
  HWY_INLINE static Pixels min(Pixels a, Pixels b) { return extreme_half(a, b, splat(0)); }

  HWY_INLINE Pixels operator()(Pixels source, Pixels second, Pixels stored) const {
    const Operands operands{source, second, stored | repeat(plan_.fields.missing)};
    const Products left = term(source, plan_.reverse_subtracts, plan_.source_factor, operands);
    const Products right =
        term(operands.destination, plan_.subtracts, plan_.destination_factor, operands);
    std::array<float, hn::MaxLanes(kFloats)> sums{};
    for (size_t lane = 0; lane < 4; ++lane) sums[lane] = round_sum(left[lane], right[lane]);
    const Pixels takes_max = repeat(plan_.takes_max);
    const Pixels result = choose_bytes(repeat(plan_.takes_min) | takes_max,
                                       extreme_half(source, operands.destination, takes_max),
                                       as_bits(hn::LoadU(kFloats, sums.data())));
    return choose_bytes(is_nan(result), splat(kFloatInfinity | 1U << 22), result);
  }

 private:
  /// A product of floats is exact in a double.
  using Products = std::array<double, 4>;

  HWY_INLINE Products term(Pixels value, const Word& negates, const WideFactorPlan& by,
                           const Operands& operands) const {
    std::array<float, hn::MaxLanes(kFloats)> values, factors;
    hn::StoreU(as_floats(value ^ (repeat(negates) & splat(kFloatSign))), kFloats, values.data());
    hn::StoreU(as_floats(factor<FloatBlend>(by, operands, plan_.saturates)), kFloats,
               factors.data());
    Products products;
    for (size_t lane = 0; lane < 4; ++lane) products[lane] = double{values[lane]} * factors[lane];
    return products;
  }

  /// As add_to_odd, a precision higher.
  HWY_INLINE static float round_sum(double a, double b) {
    const double sum = a + b;
    const double b_part = sum - a;
    const double error = (a - (sum - b_part)) + (b - b_part);
    auto bits = std::bit_cast<uint64_t>(sum);
    if (std::abs(error) > 0) bits = (bits - ((error < 0) != (sum < 0) ? 1 : 0)) | 1;
    return static_cast<float>(std::bit_cast<double>(bits));
  }

  const WidePlan& plan_;
};

/// The blender of 16-bit integers. It takes and gives the codes of stored fields.
template <bool kBlends>
class UnormBlend {
 public:
  HWY_INLINE explicit UnormBlend(const WidePlan& plan)
      : plan_(plan), srgb_(plan.srgb != SrgbMode::kOff ? &SrgbTables::get() : nullptr) {
    Word whole{}, rest{}, sum_max = plan.fields.max;
    for (size_t lane = 0; lane < 4; ++lane) {
      if (plan.fields.max[lane] == 0) continue;
      whole[lane] = kOne / plan.fields.max[lane];
      rest[lane] = kOne % plan.fields.max[lane];
      if (plan.srgb == SrgbMode::kEncodeAfterBlend && lane != kAlpha) sum_max[lane] = kOne;
    }
    whole_ = repeat(whole);
    rest_ = repeat(rest);
    sum_max_ = repeat(sum_max);
  }

  HWY_INLINE static Pixels invert(Pixels value) { return value ^ splat(kOne); }
  HWY_INLINE static Pixels min(Pixels a, Pixels b) { return hn::Min(a, b); }

  HWY_INLINE Pixels operator()(Pixels source, Pixels second, Pixels stored) const {
    if (plan_.srgb == SrgbMode::kEncodeBeforeBlend) {
      source = in_colors(encode(source) * splat(257), source);
    }
    const Pixels code =
        kBlends ? round(sum({source, second, widen(stored)})) : rescale_from_16(source, sum_max_);
    return plan_.srgb == SrgbMode::kEncodeAfterBlend ? in_colors(encode(code), code) : code;
  }

 private:
  HWY_INLINE static Pixels in_colors(Pixels colors, Pixels alpha) {
    return choose_bytes(repeat(kColorLanes), colors, alpha);
  }
  HWY_INLINE static Pixels gather(const uint32_t* table, Pixels index) {
    return hn::GatherIndex(kPixels, table, hn::BitCast(kSigned, index));
  }
  HWY_INLINE Pixels encode(Pixels linear) const {
    const Pixels codes = gather(srgb_->encode.data(), hn::ShiftRight<2>(linear));
    return codes >> hn::ShiftLeft<3>(linear & splat(3)) & splat(255);
  }

  HWY_INLINE Pixels widen(Pixels code) const {
    // Only 10 bits leave a rest. Dividing by 1023 this way is exact below 2^20 - 1.
    const Pixels rest = code * rest_ + splat(511);
    const Pixels wide =
        (code * whole_ + hn::ShiftRight<10>(rest + splat(1) + hn::ShiftRight<10>(rest))) |
        repeat(plan_.fields.missing);
    if (plan_.srgb != SrgbMode::kEncodeAfterBlend) return wide;
    return in_colors(gather(srgb_->decode.data(), code), wide);
  }

  /// S*Fs op D*Fd, clamped.
  HWY_INLINE Pixels sum(const Operands& operands) const {
    const Pixels left =
        operands.source * factor<UnormBlend>(plan_.source_factor, operands, plan_.saturates);
    const Pixels right = operands.destination *
                         factor<UnormBlend>(plan_.destination_factor, operands, plan_.saturates);
    const Pixels greater = hn::Max(left, right);
    Pixels result = hn::Min(left, splat(kOne * kOne) - right) + right;
    result = choose_bytes(repeat(plan_.subtracts), greater - right, result);
    result = choose_bytes(repeat(plan_.reverse_subtracts), greater - left, result);
    // The factors of MIN and MAX are ONE.
    result = choose_bytes(repeat(plan_.takes_min), hn::Min(left, right), result);
    return choose_bytes(repeat(plan_.takes_max), greater, result);
  }

  /// The nearest of 0..sum_max_ to sum / 65535^2, as a long division that stays within 32 bits.
  HWY_INLINE Pixels round(Pixels sum) const {
    const Pixels high = divide_by_65535(sum);
    const Pixels low = sum + high - hn::ShiftLeft<16>(high);
    return divide_by_65535(high * sum_max_ + rescale_from_16(low, sum_max_) + splat(kOne / 2));
  }

  const WidePlan& plan_;
  const SrgbTables* srgb_;
  Pixels whole_, rest_;  // Of 65535 over each field's maximum.
  Pixels sum_max_;
};

/// Stores change(quad, old bytes) under the masks, for the live row of each quad in order.
template <size_t kRowBytes, uint32_t kRowPixels, typename Change>
HWY_INLINE void for_each_row(const WidePlan& plan, const QuadRun& run, Change change) {
  const uint8_t* const live = run.live;
  uint8_t* const* const stored = run.stored;
  const Row padding = load_row(plan.padding);
  const hn::FixedTag<uint32_t, kRowBytes / 4> row_tag;
  for (size_t quad = 0, size = run.size; quad < size; ++quad) {
    if (live[quad] == 0) continue;
    const uint32_t row = std::countr_zero(live[quad]) / kRowPixels;
    const Row written = load_row(plan.written[live[quad] >> row * kRowPixels & 3]);
    auto* const place = reinterpret_cast<uint32_t*>(stored[quad] + row * kRowBytes);
    Row old;
    if constexpr (kRowBytes == 4) {
      old = hn::Set(kOneQuad, hn::GetLane(hn::LoadU(row_tag, place)));
    } else if constexpr (kRowBytes == 8) {
      old = hn::ZeroExtendVector(kOneQuad, hn::LoadU(row_tag, place));
    } else {
      old = hn::LoadU(row_tag, place);
    }
    const Row merged = (written & (change(quad, old) | padding)) | hn::AndNot(written, old);
    if constexpr (kRowBytes == 4) {
      hn::StoreU(hn::LowerHalf(hn::LowerHalf(merged)), row_tag, place);
    } else if constexpr (kRowBytes == 8) {
      hn::StoreU(hn::LowerHalf(merged), row_tag, place);
    } else {
      hn::StoreU(merged, row_tag, place);
    }
  }
}

template <size_t kRowBytes, uint32_t kRowPixels>
void copy_rows(const WidePlan& plan, const QuadRun& run) {
  const Row picks = load_row(plan.copy_picks);
  for_each_row<kRowBytes, kRowPixels>(
      plan, run, [&, colors = run.colors](size_t quad, Row /*old*/) ROPSIM_INLINE_LAMBDA {
        return hn::TableLookupBytes(load_row(colors[quad]), picks);
      });
}

template <size_t kRowBytes, typename Blend>
void blend_rows(const WidePlan& plan, const QuadRun& run) {
  const Blend blend(plan);
  const FieldPlan& fields = plan.fields;
  const Pixels shift = repeat(fields.shift);
  const Word* const colors = run.colors;
  const Word* const seconds = second_colors_of(run);
  for_each_row<kRowBytes, 2>(plan, run, [&](size_t quad, Row old) ROPSIM_INLINE_LAMBDA {
    Row packed = hn::Zero(kOneQuad);
    for (size_t pixel = 0; pixel < 2; pixel += kPixelsAtOnce) {
      const Pixels stored =
          pick(join(old, old), load_picks(fields.unpack, pixel)) >> shift & repeat(fields.max);
      const Pixels codes =
          blend(load_channels(colors[quad], pixel), load_channels(seconds[quad], pixel), stored)
          << shift;
      packed |= fold(pick(codes, load_picks(fields.pack_even, pixel)) |
                     pick(codes, load_picks(fields.pack_odd, pixel)));
    }
    return packed;
  });
}

template <size_t kPixelBytes>
void blend_float_pixels(const WidePlan& plan, const QuadRun& run) {
  const FloatBlend blend(plan);
  const FieldPlan& fields = plan.fields;
  const Word* const colors = run.colors;
  const Word* const seconds = second_colors_of(run);
  for_each_row<kPixelBytes, 1>(plan, run, [&](size_t quad, Row old) ROPSIM_INLINE_LAMBDA {
    const Pixels codes = blend(repeat(colors[quad]), repeat(seconds[quad]),
                               pick(join(old, old), load_picks(fields.unpack, 0)));
    return fold(pick(codes, load_picks(fields.pack_even, 0)) |
                pick(codes, load_picks(fields.pack_odd, 0)));
  });
}

WideColorWrite::Kernel choose_wide_kernel(const ColorState& state) {
  const FormatInfo& format = info(state.format);
  // By the bytes of a row: 4, 8 or 16.
  const size_t size = format.bytes * pixels_per_word(state.precision) / 8;
  if (state.precision == Precision::kFloat32) {
    if (state.blend)
      return std::array{blend_float_pixels<4>, blend_float_pixels<8>, blend_float_pixels<16>}[size];
    return std::array{copy_rows<4, 1>, copy_rows<8, 1>, copy_rows<16, 1>}[size];
  }
  if (!state.blend) {
    if (format.channels[kRed].bits != 16) return blend_rows<8, UnormBlend<false>>;
    return std::array{copy_rows<4, 2>, copy_rows<8, 2>, copy_rows<16, 2>}[size];
  }
  if (state.precision == Precision::kUnorm16) {
    return size == 1 ? blend_rows<8, UnormBlend<true>> : blend_rows<16, UnormBlend<true>>;
  }
  constexpr BlendEquation kSum{BlendFactor::kOne, BlendFactor::kOne, BlendOp::kAdd};
  if (size == 2 && state.rgb == kSum && state.alpha == kSum) return blend_rows<16, HalfSum>;
  return std::array{blend_rows<4, HalfBlend>, blend_rows<8, HalfBlend>,
                    blend_rows<16, HalfBlend>}[size];
}

}  // namespace
}  // namespace ropsim::kernel::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace ropsim::kernel {

HWY_EXPORT(choose_wide_kernel);

WideColorWrite::WideColorWrite(const ColorState& state)
    : plan_(plan_wide_color(state)), kernel_(HWY_DYNAMIC_DISPATCH(choose_wide_kernel)(state)) {}

}  // namespace ropsim::kernel
#endif
