#include <algorithm>
#include <bit>
#include <cmath>

#include "ropsim/blocks/quad_joiner.h"
#include "ropsim/config/config_keys.h"
#include "ropsim/golden/reference.h"
#include "tb/check/random/coverage.h"

namespace ropsim::random {
namespace {

/// Enumerations and formats count from 1, or from `first`.
template <typename Value>
size_t place_of(Value value, Value first = Value{1}) {
  return static_cast<size_t>(value) - static_cast<size_t>(first);
}

/// No place for one sample.
size_t place_of_samples(const PipeState& state) {
  return std::countr_zero(state.samples) - size_t{1};
}

size_t order_of(uint32_t left, uint32_t right) { return left < right ? 0 : left == right ? 1 : 2; }

const uint8_t* bytes_of(const Word& word) { return reinterpret_cast<const uint8_t*>(word.data()); }

}  // namespace

CoverageSampler::CoverageSampler(Coverage& coverage, const Config& config)
    : coverage_(coverage), pipe_finder_(config), histories_(config.pipes) {
  for (size_t i = 0; i < kCoveredOptions.size(); ++i) {
    const std::string_view option = kCoveredOptions[i];
    const std::string_view key = option.substr(0, option.find('='));
    const bool applies = key != "memory.scheduler" || config.memory.is_dram();
    if (applies && get_config_value(config, key) == option.substr(key.size() + 1))
      options_.push_back(i);
  }
}

void CoverageSampler::sample(const CheckedQuad& quad) {
  const PipeState& state = quad.work->state;
  const RetiredQuad& result = quad.expected;
  if (std::exchange(sampled_work_, quad.work) != quad.work) sample_state(*quad.work);
  follow_parts(quad);
  if (is_joined_) sample_joined(quad);
  if (result.passed != 0 && state.is_draw()) sample_write(quad);
  const ColorState& color = quad.target_state();
  for (uint32_t pixel = 0; pixel < 4 && state.is_draw() && quad.is_first_target(); ++pixel) {
    if ((quad.header.mask >> pixel & 1) != 0) sample_fate(quad, pixel);
    if ((quad.covered >> pixel & 1) != 0) sample_alpha(quad, pixel);
    if ((result.alpha_passed >> pixel & 1) != 0) sample_depth_stencil(quad, pixel);
    if ((result.passed >> pixel & 1) != 0 && color.dither && color.accesses()) {
      coverage_.hit(Group::kDither, {place_of(color.format, Format::kR5G6B5),
                                     (result.y + pixel / 2) % 4 * 4 + (result.x + pixel % 2) % 4});
    }
  }
  History& history = histories_[pipe_finder_.owner(result.x, result.y)];
  sample_hazard(Group::kColorHazard, history.color, quad, color.layout, color.reads, result.color);
  sample_hazard(Group::kDepthHazard, history.depth, quad, state.depth.layout, state.depth.reads,
                result.depth);
}

void CoverageSampler::sample(const WorkStats& work) {
  using enum Counter;
  const Counters& counters = work.counters;
  for (size_t cause = 0; cause < kCycleCauses.size(); ++cause) {
    // Every flush drains; the bin is for running out of contexts.
    if (counters[kCycleCauses[cause]] != 0 && work.kind != WorkKind::kFlush)
      coverage_.hit(Group::kStallCause, {cause});
  }
  const size_t is_multisampled = work.state.samples > 1 ? 1 : 0;
  for (const size_t option : options_) {
    if (counters[kSamplesWritten] != 0) coverage_.hit(Group::kOption, {option, is_multisampled});
  }
  if (counters[kHizFragmentsRejected] != 0) coverage_.hit(Group::kSaving, {is_multisampled, 0});
  if (counters[kDepthLinesCompressed] != 0 && work.kind == WorkKind::kDraw)
    coverage_.hit(Group::kSaving, {is_multisampled, 1});
  const auto sample_cache = [&](size_t cache, Counter hits, Counter misses, Counter read,
                                Counter written) {
    const bool is_flush = work.kind == WorkKind::kFlush;
    const std::array events = {counters[hits] != 0,
                               counters[read] != 0,
                               counters[misses] != 0 && counters[read] == 0,
                               counters[written] != 0 && !is_flush,
                               counters[written] != 0 && is_flush,
                               counters[read] > counters[kMemoryReadBytes]};
    for (size_t event = 0; event < events.size(); ++event) {
      if (events[event]) coverage_.hit(Group::kCacheEvent, {cache, event});
    }
  };
  sample_cache(0, kDepthCacheHits, kDepthCacheMisses, kDepthReadBytes, kDepthWriteBytes);
  sample_cache(1, kColorCacheHits, kColorCacheMisses, kColorReadBytes, kColorWriteBytes);
}

void CoverageSampler::sample_state(const CheckedWork& work) {
  const PipeState& state = work.state;
  const size_t samples = place_of_samples(state);
  part_pixels_ = joined_part_pixels(work.registers, state);
  last_number_.reset();
  if (state.resolve == ResolveMode::kMean)
    return coverage_.hit(Group::kResolve, {samples, place_of(state.color.format)});
  if (state.is_resolve())
    return coverage_.hit(Group::kResolveCopy, {samples, state.color.layout.pixel_bytes / 4});
  if (state.is_clear) {
    const std::array cleared = {state.color.accesses(), state.depth.depth_write,
                                state.depth.stencil};
    for (size_t part = 0; part < cleared.size(); ++part) {
      if (cleared[part]) coverage_.hit(Group::kSampleClear, {samples, part});
    }
    if (!state.color.accesses() || !state.depth.accesses()) return;
    return coverage_.hit(
        Group::kClear, {place_of(state.color.format), place_of(state.depth.format, Format::kD16)});
  }
  for (size_t violation = 0; violation < kViolationCount; ++violation) {
    if ((state.violations >> violation & 1) != 0) coverage_.hit(Group::kMissingCap, {violation});
  }
  size_t enumeration = 0;
  for (const RegisterInfo& entry : register_map()) {
    if (entry.values.empty()) continue;
    if (name_of(entry.values, work.registers[entry.reg]).empty())
      coverage_.hit(Group::kInvalidState, {enumeration});
    ++enumeration;
  }
}

/// A state counts only once it has written a pixel, and only if the caps let it act as asked.
void CoverageSampler::sample_write(const CheckedQuad& quad) {
  const CheckedWork& work = *quad.work;
  const ColorState& color = quad.target_state();
  const auto place_in = [&work](Reg reg) { return place_of(work.registers[reg]); };
  const size_t format = place_of(color.format);
  if ((work.state.violations & violation_bit(Violation::kIndependentWriteMasks)) == 0) {
    coverage_.hit(Group::kWriteMask,
                  {format, work.registers[kTargetRegisters[quad.target].write_enable]});
  }
  if (!color.accesses()) return;
  sample_samples_and_targets(quad);
  if (color.srgb != SrgbMode::kOff)
    coverage_.hit(Group::kSrgb, {format, color.blend ? static_cast<size_t>(color.srgb) : 0});
  if (!color.blend || work.state.violations != 0) return;
  const bool is_separate = work.registers[Reg::kSeparateAlphaBlendEnable] != 0;
  if (!is_separate || color.write_mask != 1U << kAlpha) {
    coverage_.hit(Group::kBlend, {place_in(Reg::kSrcBlend), place_in(Reg::kDestBlend),
                                  place_in(Reg::kBlendOp), format});
  }
  if (is_separate && color.write_mask >> kAlpha != 0) {
    coverage_.hit(Group::kSeparateAlpha,
                  {place_in(Reg::kSrcBlendAlpha), place_in(Reg::kDestBlendAlpha),
                   place_in(Reg::kBlendOpAlpha)});
  }
}

void CoverageSampler::sample_samples_and_targets(const CheckedQuad& quad) {
  const PipeState& state = quad.work->state;
  const ColorState& color = quad.target_state();
  const size_t format = place_of(color.format);
  coverage_.hit(Group::kSampleWrite, {place_of_samples(state), format});
  coverage_.hit(Group::kTargetSet, {place_of(state.target_mask()), state.samples > 1 ? 1U : 0U});
  coverage_.hit(color.blend ? Group::kFurtherBlend : Group::kFurtherStore,
                {place_of(quad.target), format});
  const std::array factors = {color.rgb.source, color.rgb.destination, color.alpha.source,
                              color.alpha.destination};
  for (size_t role = 0; role < factors.size(); ++role) {
    const uint32_t channels = role < 2 ? ~(1U << kAlpha) : 1U << kAlpha;
    if ((color.write_mask & channels) == 0) continue;
    coverage_.hit(Group::kDualSource, {role, place_of(factors[role], BlendFactor::kSrcColor2),
                                       static_cast<size_t>(color.precision)});
  }
}

void CoverageSampler::follow_parts(const CheckedQuad& quad) {
  const std::optional<uint64_t> before = std::exchange(last_number_, quad.number);
  if (before == quad.number) return;
  const QuadHeader part = quad.header;
  is_joined_ = before && is_later_part(last_part_, part, part_pixels_);
  last_part_ = part;
}

/// The quad is a part that the interpolator joins to the one before.
void CoverageSampler::sample_joined(const CheckedQuad& quad) {
  const PipeState& state = quad.work->state;
  const ColorState& color = quad.target_state();
  const bool passes = quad.expected.passed != 0;
  const bool stores = passes && state.is_draw() && color.accesses() && !color.blend;
  const bool is_killed = quad.expected.alpha_passed != quad.covered;
  const bool covers = state.alpha_test.coverage_samples > 1;
  const auto channels = std::ranges::count_if(info(color.format).channels, &BitField::bits);
  const std::array kinds = {passes && state.is_draw() && !color.accesses(),
                            stores && std::popcount(color.write_mask) != channels,
                            stores && color.srgb != SrgbMode::kOff,
                            is_killed && !covers,
                            is_killed && covers,
                            state.is_clear && color.accesses(),
                            state.resolve == ResolveMode::kMean};
  for (size_t kind = 0; kind < kinds.size(); ++kind) {
    if (kinds[kind]) coverage_.hit(Group::kJoinedWork, {2 - part_pixels_, kind});
  }
  const size_t format = place_of(color.format);
  if (stores) coverage_.hit(Group::kJoinedStore, {format, state.samples > 1 ? 1U : 0U});
  if (passes && color.accesses() && color.blend) coverage_.hit(Group::kJoinedBlend, {format});
}

void CoverageSampler::sample_fate(const CheckedQuad& quad, uint32_t pixel) {
  const PipeState& state = quad.work->state;
  if (state.samples == 1) return;
  for (size_t sample = 0; sample < state.samples; ++sample) {
    if ((state.sample_mask >> sample & 1) == 0) coverage_.hit(Group::kSampleFate, {sample, 0});
  }
  if ((quad.covered >> pixel & 1) == 0) return;
  const size_t kept = quad.expected.alpha_passed >> pixel & 1;
  coverage_.hit(Group::kSampleFate, {quad.sample, 1 + kept + (quad.expected.passed >> pixel & 1)});
  if (state.alpha_test.coverage_samples == 1) return;
  coverage_.hit(Group::kAlphaToCoverage,
                {place_of_samples(state), static_cast<size_t>(state.alpha_test.precision), kept});
}

/// Returns whether the sample goes on to the other tests.
bool CoverageSampler::sample_bounds(const DepthStencilState& state, uint32_t stored) {
  if (!state.bounds) return true;
  const size_t from_min = order_of(stored, state.bounds_min);
  const size_t from_max = order_of(stored, state.bounds_max);
  if (state.bounds_min < state.bounds_max)
    coverage_.hit(Group::kDepthBounds, {place_of(state.format, Format::kD16), from_min + from_max});
  return from_min != 0 && from_max != 2;
}

void CoverageSampler::sample_alpha(const CheckedQuad& quad, uint32_t pixel) {
  const PipeState& state = quad.work->state;
  if (quad.work->registers[Reg::kAlphaTestEnable] == 0 || state.alpha_test.coverage_samples > 1 ||
      (state.violations & violation_bit(Violation::kAlphaCmp)) != 0)
    return;
  AlphaTestState probe = state.alpha_test;
  const uint32_t alpha = source_color(quad.tested_color, probe.precision, pixel)[kAlpha];
  const size_t func = place_of(probe.func);
  auto kind = static_cast<size_t>(probe.precision);
  if (probe.precision != Precision::kUnorm8)
    kind += probe.unorm_bits == 8 ? 0 : probe.unorm_bits == 10 ? 1 : 2;
  size_t order = 0;
  for (const Compare outcome : {Compare::kLess, Compare::kEqual, Compare::kGreater}) {
    probe.func = outcome;
    if (reference::alpha_test(probe, alpha))
      return coverage_.hit(Group::kAlphaTest, {kind, func, order});
    ++order;
  }
  coverage_.hit(Group::kUnorderedAlpha, {place_of(probe.precision, Precision::kFloat16), func});
}

void CoverageSampler::sample_depth_stencil(const CheckedQuad& quad, uint32_t pixel) {
  const PipeState& pipe = quad.work->state;
  const DepthStencilState& state = pipe.depth;
  if (state.format == Format::kNull) return;
  const uint8_t* stored = bytes_of(quad.stored_depth) + quad.offset_in_word(state.layout, pixel);
  const uint32_t depth =
      read_field(stored, state.format == Format::kD16 ? BitField{0, 16} : BitField{8, 24});
  if (!sample_bounds(state, depth)) return;
  const StencilFace& face = state.faces[quad.header.back_face];
  bool stencil_passes = true;
  if (state.stencil) {
    const uint32_t left = state.stencil_reference & state.stencil_mask;
    const uint32_t right = stored[0] & state.stencil_mask;
    stencil_passes = reference::compare(face.func, left, right);
    const size_t path = !stencil_passes ? 0 : (quad.expected.passed >> pixel & 1) == 0 ? 1 : 2;
    const size_t op = place_of(std::array{face.fail, face.depth_fail, face.pass}[path]);
    coverage_.hit(Group::kStencilTest,
                  {quad.header.back_face, place_of(face.func), order_of(left, right)});
    coverage_.hit(Group::kStencilPath, {quad.header.back_face, path, op});
    if (stored[0] == 0 || stored[0] == 255)
      coverage_.hit(Group::kStencilLimit, {op, stored[0] / 255U});
  }
  const bool knows_depth = state.accesses() || state.depth_func == Compare::kNever;
  if (stencil_passes && knows_depth && quad.work->registers[Reg::kZEnable] != 0 &&
      pipe.violations == 0) {
    coverage_.hit(Group::kDepthTest,
                  {place_of(state.format, Format::kD16), place_of(state.depth_func),
                   order_of(quad.depth[pixel], depth)});
  }
}

/// The distance, in beats of one pipe, from a write to the next read and write of the same bytes.
void CoverageSampler::sample_hazard(Group group, std::span<Written> history,
                                    const CheckedQuad& quad, const SurfaceLayout& layout,
                                    bool reads, const WordWrite& write) {
  const uint32_t word = quad.word_address(layout);
  const auto nearest = std::find_if(history.begin(), history.end(), [&](const Written& earlier) {
    return earlier.word == word && (earlier.strobes & write.strobes) != 0;
  });
  if (reads) coverage_.hit(group, {static_cast<size_t>(nearest - history.begin())});
  std::shift_right(history.begin(), history.end(), 1);
  history.front() = {word, write.strobes};
}

}  // namespace ropsim::random
