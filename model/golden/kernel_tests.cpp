#include "ropsim/golden/kernel_tests.h"

#include <algorithm>
#include <cstddef>
#include <cstring>
#include <limits>

// clang-format off
#include "ropsim/base/simd_targets.h"
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "ropsim/golden/kernel_tests.cpp"
#include <hwy/foreach_target.h>
#include "ropsim/golden/kernel_quads-inl.h"
// clang-format on

HWY_BEFORE_NAMESPACE();
namespace ropsim::kernel::HWY_NAMESPACE {
namespace {

using Test = DepthStencilTest;

/// Of signed operands. The result's lanes are all ones or zero.
struct Comparator {
  Pixels less, equal, greater;

  HWY_INLINE static Comparator of(const CompareMasks& first, const CompareMasks& second) {
    return {join(first.less, second.less), join(first.equal, second.equal),
            join(first.greater, second.greater)};
  }

  HWY_INLINE Pixels operator()(Pixels left, Pixels right) const {
    return equal ^ (less & is_below(left, right)) ^ (greater & is_below(right, left));
  }
};

/// Keeps the pixels for which passes(their quad's colour word, its reference) is all ones.
template <typename Passes>
HWY_INLINE void keep_passing(const AlphaTest::Constants& constants, const QuadRun& run,
                             Passes passes) {
  const Word* const colors = run.colors;
  const uint8_t* const samples = constants.covers ? run.samples : nullptr;
  uint8_t* const live = run.live;
  Pixels reference = splat(constants.reference);
  for (size_t first = 0, size = run.size; first < size; first += kHoldsTwoQuads ? 2 : 1) {
    const size_t second = std::min(first + 1, size - 1);
    if (samples != nullptr) {
      reference = join(hn::Set(kOneQuad, constants.thresholds[samples[first]]),
                       hn::Set(kOneQuad, constants.thresholds[samples[second]]));
    }
    const uint32_t passed = lane_bits(passes(join(colors[first], colors[second]), reference));
    live[first] &= passed;
    if (kHoldsTwoQuads) live[second] &= passed >> 4;
  }
}

/// Each pixel's alpha, at the top of its lane.
template <Precision kPrecision>
HWY_INLINE Pixels alphas_of(Pixels colors) {
  if constexpr (kPrecision == Precision::kUnorm8) return colors;
  if constexpr (kPrecision == Precision::kFloat32) return hn::Broadcast<kAlpha>(colors);
  return pick(colors, repeat({0x07068080, 0x0F0E8080, 0x07068080, 0x0F0E8080}));
}

template <Precision kPrecision>
void test_unorm_alpha(const AlphaTest::Constants& constants, const QuadRun& run) {
  const Comparator passes = Comparator::of(constants.func, constants.func);
  const Pixels max = splat(constants.max);
  keep_passing(constants, run, [&](Pixels colors, Pixels reference) ROPSIM_INLINE_LAMBDA {
    const Pixels alphas = alphas_of<kPrecision>(colors);
    return passes(kPrecision == Precision::kUnorm8
                      ? hn::ShiftRight<24>(alphas)
                      : rescale_from_16(hn::ShiftRight<16>(alphas), max),
                  reference);
  });
}

/// Floats order as their magnitudes' bits do, and the reference is never negative.
template <Precision kPrecision>
void test_float_alpha(const AlphaTest::Constants& constants, const QuadRun& run) {
  const Comparator passes = Comparator::of(constants.func, constants.func);
  const Pixels infinity = splat(constants.max);
  // Only a function that passes both less and greater passes a NaN.
  const Pixels passes_nan = (passes.equal ^ passes.less) & (passes.equal ^ passes.greater);
  keep_passing(constants, run, [&](Pixels colors, Pixels reference) ROPSIM_INLINE_LAMBDA {
    const Pixels alphas = alphas_of<kPrecision>(colors);
    const Pixels size = alphas & splat(0x7FFFFFFF);
    const Pixels sign = is_negative(alphas);
    return choose_bytes(is_below(infinity, size), passes_nan,
                        passes((size ^ sign) - sign, reference));
  });
}

static_assert(sizeof(DepthOutcome) == 4 && offsetof(DepthOutcome, strobes) == 2);

/// For each mask of a pair's pixels: two DepthOutcomes, with bit first + step * pixel set in each.
template <uint32_t kFirst, uint32_t kStep>
constexpr auto kOutcomeBits = [] {
  std::array<uint64_t, 256> outcomes{};
  for (uint32_t mask = 0; mask < 256; ++mask) {
    for (uint32_t pixel = 0; pixel < 8; ++pixel)
      outcomes[mask] |= uint64_t{mask >> pixel & 1}
                        << (pixel / 4 * 32 + kFirst + pixel % 4 * kStep);
  }
  return outcomes;
}();

HWY_INLINE void clear(DepthOutcome* outcomes, size_t size) {
  if (size != 0 && outcomes != nullptr) std::memset(outcomes, 0, size * sizeof *outcomes);
}

/// Each argument has four bits for each quad of the pair.
template <typename Stored, typename Pair>
HWY_INLINE void report(const Pair& pair, uint32_t stencil_passed, uint32_t passed,
                       uint32_t stencil_written, bool depth_write, uint8_t* live,
                       DepthOutcome* outcomes) {
  live[pair.first] = passed & 15;
  if (kHoldsTwoQuads) live[pair.second] = passed >> 4;
  if (outcomes == nullptr) return;
  const uint32_t depth_bytes = !depth_write ? 0 : sizeof(Stored) == 2 ? 0b0011 : 0b1110;
  const auto& first_bytes = kOutcomeBits<16, sizeof(Stored)>;
  const uint64_t both = kOutcomeBits<0, 1>[stencil_passed] | first_bytes[passed] * depth_bytes |
                        first_bytes[stencil_written];
  const auto report_quad = [&](size_t quad, uint32_t outcome) {
    std::memcpy(outcomes + quad, &outcome, sizeof outcome);
  };
  report_quad(pair.first, both);
  if (kHoldsTwoQuads) report_quad(pair.second, both >> 32);
}

/// Those of `live` whose stored depth is within the bounds.
HWY_INLINE Pixels within_bounds(const DepthStencilState& state, Pixels depth, Pixels live) {
  return hn::AndNot(
      is_below(depth, splat(state.bounds_min)) | is_below(splat(state.bounds_max), depth), live);
}

template <typename Stored, bool kWrites>
void test_depth(const Test::Constants& constants, const QuadRun& run, DepthOutcome* outcomes) {
  constexpr int kShift = sizeof(Stored) == 2 ? 0 : 8;
  const Comparator passes = Comparator::of(constants.depth_func, constants.depth_func);
  clear(outcomes, run.size);
  for_each_pair<Stored>(run, [&, depths = run.depths, has_bounds = constants.state.bounds,
                              live = run.live](const auto& pair) ROPSIM_INLINE_LAMBDA {
    const Pixels stored = pair.load_stored();
    const Pixels depth = pair.load(depths);
    Pixels passed = passes(depth, hn::ShiftRight<kShift>(stored)) & pair.live();
    if (has_bounds) passed = within_bounds(constants.state, hn::ShiftRight<kShift>(stored), passed);
    if constexpr (kWrites) {
      pair.store(choose_bytes(hn::ShiftLeft<kShift>(passed), hn::ShiftLeft<kShift>(depth), stored));
    }
    report<Stored>(pair, pair.first_live | pair.second_live << 4, lane_bits(passed), 0, kWrites,
                   live, outcomes);
  });
}

HWY_INLINE Pixels apply_stencil_op(Pixels op, Pixels stencil) {
  const Pixels start = ((stencil & op) ^ hn::ShiftRight<Test::kFlipShift>(op)) & splat(255);
  const auto sum =
      hn::BitCast(kSigned, start) + hn::ShiftRight<Test::kStepShift>(hn::BitCast(kSigned, op));
  const auto limited = hn::Clamp(sum, hn::Zero(kSigned), hn::Set(kSigned, 255));
  return hn::IfThenElse(hn::TestBit(op, splat(Test::kSaturates)), hn::BitCast(kPixels, limited),
                        hn::BitCast(kPixels, sum));
}

/// The stencil states of the two quads in a vector.
struct FaceLanes {
  Comparator passes;
  Pixels fail, depth_fail, pass;

  HWY_INLINE static FaceLanes of(const Test::Face& first, const Test::Face& second) {
    return {Comparator::of(first.func, second.func), join(first.fail, second.fail),
            join(first.depth_fail, second.depth_fail), join(first.pass, second.pass)};
  }
};

/// A test that always passes is left out, as in clears and in both passes of a stencil volume.
template <bool kTestsStencil, bool kTestsDepth>
void test_stencil(const Test::Constants& constants, const QuadRun& run, DepthOutcome* outcomes) {
  const DepthStencilState& state = constants.state;
  const Comparator depth_passes = Comparator::of(constants.depth_func, constants.depth_func);
  const Pixels mask = splat(state.stencil_mask);
  const Pixels reference = splat(state.stencil_reference) & mask;
  const Pixels write_mask = splat(state.stencil_write_mask);
  const Pixels depth_bytes = splat(state.depth_write ? 0xFFFFFF00 : 0);
  // The faces change only with the primitive.
  uint32_t loaded_sides = 0;
  FaceLanes faces = FaceLanes::of(constants.faces[0], constants.faces[0]);
  clear(outcomes, run.size);
  for_each_pair<uint32_t>(run, [&, headers = run.headers, depths = run.depths, live = run.live,
                                has_bounds = state.bounds, depth_write = state.depth_write](
                                   const auto& pair) ROPSIM_INLINE_LAMBDA {
    const uint32_t sides = headers[pair.first].back_face | headers[pair.second].back_face << 8;
    if (HWY_UNLIKELY(sides != loaded_sides)) {
      loaded_sides = sides;
      faces = FaceLanes::of(constants.faces[sides % 256 != 0 ? 1 : 0],
                            constants.faces[sides / 256 != 0 ? 1 : 0]);
    }
    const Pixels stored = pair.load_stored();
    const Pixels depth = pair.load(depths);
    const Pixels covered = pair.live();
    const Pixels tested =
        has_bounds ? within_bounds(state, hn::ShiftRight<8>(stored), covered) : covered;
    const Pixels stencil_passed =
        kTestsStencil ? faces.passes(reference, stored & mask) & tested : tested;
    const Pixels passed = kTestsDepth
                              ? depth_passes(depth, hn::ShiftRight<8>(stored)) & stencil_passed
                              : stencil_passed;

    Pixels op = faces.pass;
    if (kTestsDepth) op = choose_bytes(passed, op, faces.depth_fail);
    if (kTestsStencil) op = choose_bytes(stencil_passed, op, faces.fail);
    const Pixels written = hn::VecFromMask(kPixels, hn::TestBit(op, splat(Test::kWrites))) & tested;
    // Most of a stencil volume changes nothing, and then its cache lines stay clean.
    if (depth_write || lane_bits(written) != 0) {
      const Pixels updated =
          choose_bits(written & write_mask, apply_stencil_op(op, stored), stored);
      pair.store(choose_bytes(passed & depth_bytes, hn::ShiftLeft<8>(depth), updated));
    }
    report<uint32_t>(pair, lane_bits(stencil_passed | (covered ^ tested)), lane_bits(passed),
                     lane_bits(written), depth_write, live, outcomes);
  });
}

void test_without_surface(const Test::Constants& constants, const QuadRun& run,
                          DepthOutcome* outcomes) {
  const uint8_t* const live = run.live;
  for (size_t i = 0, size = run.size; i < size && outcomes != nullptr; ++i)
    outcomes[i] = {live[i], 0};
  if (constants.state.depth_func == Compare::kNever) std::fill_n(run.live, run.size, 0);
}

AlphaTest::Kernel choose_alpha_kernel(Precision precision) {
  using enum Precision;
  return std::array{test_unorm_alpha<kUnorm8>, test_unorm_alpha<kUnorm16>,
                    test_float_alpha<kFloat16>,
                    test_float_alpha<kFloat32>}[static_cast<size_t>(precision)];
}

Test::Kernel choose_depth_kernel(const DepthStencilState& state) {
  if (!state.accesses()) return test_without_surface;
  if (state.stencil) {
    const bool tests_depth = state.depth_func != Compare::kAlways;
    if (state.faces[0].func == Compare::kAlways && state.faces[1].func == Compare::kAlways)
      return tests_depth ? test_stencil<false, true> : test_stencil<false, false>;
    return tests_depth ? test_stencil<true, true> : test_stencil<true, false>;
  }
  if (state.format == Format::kD16) {
    return state.depth_write ? test_depth<uint16_t, true> : test_depth<uint16_t, false>;
  }
  return state.depth_write ? test_depth<uint32_t, true> : test_depth<uint32_t, false>;
}

}  // namespace
}  // namespace ropsim::kernel::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace ropsim::kernel {

HWY_EXPORT(choose_alpha_kernel);
HWY_EXPORT(choose_depth_kernel);

namespace {

Word word_of(uint32_t lane) { return {lane, lane, lane, lane}; }

float fraction(uint32_t part, uint32_t whole) {
  return static_cast<float>(part) / static_cast<float>(whole);
}

/// A float as test_float_alpha compares it.
uint32_t float_key(float value, Precision precision) {
  return quantize(value, precision) << (precision == Precision::kFloat16 ? 16 : 0);
}

uint32_t encode(StencilOp op, uint8_t reference) {
  using enum DepthStencilTest::OpField;
  constexpr uint32_t kKeepAll = 255U << kKeepShift;
  constexpr uint32_t kUp = 1U << kStepShift;
  constexpr uint32_t kDown = 255U << kStepShift;
  switch (op) {
    case StencilOp::kZero:
      return kWrites;
    case StencilOp::kReplace:
      return kWrites | reference << kFlipShift;
    case StencilOp::kIncrSat:
      return kWrites | kKeepAll | kUp | kSaturates;
    case StencilOp::kDecrSat:
      return kWrites | kKeepAll | kDown | kSaturates;
    case StencilOp::kInvert:
      return kWrites | kKeepAll | 255U << kFlipShift;
    case StencilOp::kIncr:
      return kWrites | kKeepAll | kUp;
    case StencilOp::kDecr:
      return kWrites | kKeepAll | kDown;
    case StencilOp::kKeep:
      break;
  }
  return 0;
}

DepthStencilTest::Face encode(const DepthStencilState& state, const StencilFace& face) {
  const auto word = [&](StencilOp op) {
    return word_of(state.stencil_write_mask != 0 ? encode(op, state.stencil_reference) : 0);
  };
  return {CompareMasks(face.func), word(face.fail), word(face.depth_fail), word(face.pass)};
}

}  // namespace

CompareMasks::CompareMasks(Compare func) {
  // One less than a D3DCMPFUNC has a bit each for less, equal and greater.
  const auto passes = [func](int bit) {
    return 0U - ((static_cast<uint32_t>(func) - 1) >> bit & 1);
  };
  less = word_of(passes(0) ^ passes(1));
  equal = word_of(passes(1));
  greater = word_of(passes(2) ^ passes(1));
}

AlphaTest::AlphaTest(const AlphaTestState& state) : constants_{CompareMasks(state.func), 0} {
  if (!state.kills()) return;
  kernel_ = HWY_DYNAMIC_DISPATCH(choose_alpha_kernel)(state.precision);
  const bool is_float = state.precision >= Precision::kFloat16;
  const uint32_t samples = state.coverage_samples;
  constants_.covers = samples > 1;
  constants_.max = state.precision == Precision::kUnorm8 ? 255 : 65535;
  if (is_float) constants_.max = float_key(std::numeric_limits<float>::infinity(), state.precision);
  if (constants_.covers) {
    constants_.func = CompareMasks(Compare::kGreater);
    for (uint32_t sample = 0; sample < samples; ++sample) {
      constants_.thresholds[sample] = is_float
                                          ? float_key(fraction(sample, samples), state.precision)
                                          : sample * constants_.max / samples;
    }
  } else if (is_float) {
    constants_.reference = float_key(fraction(state.reference, 255), state.precision);
  } else {
    constants_.reference = state.reference * 257 >> (16 - state.unorm_bits);
    constants_.max = (1U << state.unorm_bits) - 1;
  }
}

DepthStencilTest::DepthStencilTest(const DepthStencilState& state)
    : constants_{state,
                 CompareMasks(state.depth_func),
                 {encode(state, state.faces[0]), encode(state, state.faces[1])}},
      kernel_(HWY_DYNAMIC_DISPATCH(choose_depth_kernel)(state)) {}

}  // namespace ropsim::kernel
#endif
