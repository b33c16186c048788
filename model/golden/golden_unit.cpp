#include "ropsim/golden/golden_unit.h"

#include <cstring>

#include "ropsim/golden/kernel_batch.h"
#include "ropsim/golden/reference.h"
#include "ropsim/golden/resolve.h"

namespace ropsim {
namespace {

uint32_t count_stencil_passed(std::span<const DepthOutcome> outcomes) {
  uint32_t pixels = 0;
  for (const DepthOutcome& outcome : outcomes) pixels += count_pixels(outcome.stencil_passed);
  return pixels;
}

bool has_depth_work(const DepthStencilState& depth) {
  return depth.accesses() || depth.depth_func != Compare::kAlways;
}

bool tests_stencil(const DepthStencilState& depth) {
  return depth.stencil &&
         (depth.faces[0].func != Compare::kAlways || depth.faces[1].func != Compare::kAlways);
}

/// Whether some pixels may fail the stencil test, and others only what follows it.
bool fails_both_ways(const DepthStencilState& depth) {
  return tests_stencil(depth) && (depth.depth_func != Compare::kAlways || depth.bounds);
}

void locate(const QuadBatch& batch, const SurfaceLayout& layout, uint32_t sample, uint8_t* memory,
            kernel::BatchPlaces& places) {
  kernel::locate_quads(batch, layout, memory + sample * 4 * layout.pixel_bytes, places);
}

/// A clear gives every sample the depths of the first.
const Word* depths_of(const PipeState& state, const QuadBatch& batch, uint32_t sample) {
  return batch.depths_of(state.is_clear ? 0 : sample);
}

void resolve_by_reference(const PipeState& state, const uint8_t* const* samples, uint8_t mask,
                          uint8_t* out) {
  const uint32_t bytes = state.color.layout.pixel_bytes;
  for (uint32_t pixel = 0; pixel < 4; ++pixel) {
    if ((mask >> pixel & 1) == 0) continue;
    std::array<const uint8_t*, kMaxSamples> places{};
    for (uint32_t i = 0; i < state.samples; ++i) places[i] = samples[i] + pixel * bytes;
    if (state.resolve == ResolveMode::kFirstSample) {
      std::copy_n(places[0], bytes, out + pixel * bytes);
    } else {
      reference::resolve_pixel(state.color.format, {places.data(), state.samples},
                               out + pixel * bytes);
    }
  }
}

}  // namespace

/// The pixels of a quad that were left after each test.
struct GoldenUnit::Survivors {
  uint8_t alpha_passed = 0;
  uint8_t stencil_passed = 0;
  uint8_t passed = 0;
};

void GoldenUnit::begin(uint32_t value, const WorkLabel& /*label*/) {
  registers_.write(Reg::kBegin, value);
  state_ = resolve_state(registers_, caps_);
  const auto make_ops = form_ == GoldenForm::kKernels ? make_kernel_ops : make_reference_ops;
  for (uint32_t n = 0; n < kMaxColorOutputs; ++n) {
    const bool is_used = !state_.is_resolve() && (n == 0 || state_.target(n).accesses());
    ops_[n] = is_used ? make_ops(state_.for_target(n)) : nullptr;
  }
  violations_ |= state_.violations;
  work_.emplace_back()[Counter::kCapsViolations] = state_.violations != 0 ? 1 : 0;
}

void GoldenUnit::draw(QuadStream& quads) {
  QuadTally tally;
  while (const QuadBatch* batch = quads.next()) {
    tally.quads += batch->uncut_parts;
    if (state_.is_resolve()) {
      for (size_t i = 0; i < batch->size; ++i) resolve(batch->headers[i], tally);
    } else if (observer() != nullptr) {
      for (size_t i = 0; i < batch->size; ++i) draw_observed(*batch, i, tally);
    } else if (state_.quad_samples > 1) {
      draw_samples(*batch, tally);
    } else {
      draw_batch(*batch, tally);
    }
  }
  tally.add_to(work_.back(), state_);
}

std::vector<Counters> GoldenUnit::flush() {
  work_.emplace_back();
  return std::exchange(work_, {});
}

uint32_t GoldenUnit::read_register(Reg reg) {
  if (info(reg).holds_state()) return registers_[reg];
  return reg == Reg::kViolations ? violations_ : caps_register(caps_, reg);
}

void GoldenUnit::draw_batch(const QuadBatch& batch, QuadTally& tally) {
  kernel::BatchMasks live;
  kernel::BatchPlaces stored;
  const QuadRun run{batch.size,          batch.headers.data(), batch.colors.data(),
                    batch.depths.data(), live.data(),          stored.data()};
  const kernel::MaskCount covered = kernel::copy_masks(batch, live);
  tally.quads += covered.quads;
  tally.covered += covered.pixels;

  uint32_t alive = covered.pixels;
  if (state_.alpha_test.func != Compare::kAlways) {
    ops_[0]->alpha_test(run);
    alive = kernel::count_masks(live, run.size).pixels;
  }
  tally.alpha_passed += alive;

  const DepthStencilState& depth = state_.depth;
  uint32_t stencil_passed = alive;
  if (has_depth_work(depth)) {
    std::array<DepthOutcome, QuadBatch::kCapacity> outcomes;
    if (depth.accesses()) {
      locate(batch, depth.layout, 0, memory_.data(), stored);
      kernel::prefetch_quads(stored, run.live, run.size);
    }
    const bool needs_outcomes = fails_both_ways(depth);
    ops_[0]->depth_stencil(run, needs_outcomes ? outcomes.data() : nullptr);
    alive = kernel::count_masks(live, run.size).pixels;
    if (tests_stencil(depth))
      stencil_passed = needs_outcomes ? count_stencil_passed({outcomes.data(), run.size}) : alive;
  }
  tally.stencil_passed += stencil_passed;
  tally.passed += alive;

  if (alive != 0) write_targets(batch, 0, run);
}

/// Samples do not share memory, so the batch can go through the stages once for each.
void GoldenUnit::draw_samples(const QuadBatch& batch, QuadTally& tally) {
  const size_t size = batch.size;
  kernel::BatchMasks covered{};
  const kernel::MaskCount count = kernel::copy_masks(batch, covered);
  tally.quads += count.quads;
  tally.covered += count.pixels;

  kernel::BatchMasks live = covered;
  kernel::BatchMasks sample_numbers;
  kernel::BatchPlaces stored;
  QuadRun run{size, batch.headers.data(), batch.colors.data(), nullptr, live.data(), stored.data()};
  const bool tests_alpha = state_.alpha_test.func != Compare::kAlways;
  if (tests_alpha) ops_[0]->alpha_test(run);
  const kernel::BatchMasks opaque = live;

  const DepthStencilState& depth = state_.depth;
  kernel::BatchMasks alpha_passed{};
  kernel::BatchMasks stencil_passed{};
  kernel::BatchMasks passed{};
  for (uint32_t sample = 0; sample < state_.samples; ++sample) {
    if ((state_.sample_mask >> sample & 1) == 0) continue;
    if (state_.is_clear) {
      live = covered;
    } else {
      kernel::select_sample(batch, sample, covered, live);
      tally.samples += kernel::count_masks(live, size).pixels;
      if (tests_alpha) kernel::select_sample(batch, sample, opaque, live);
    }
    if (state_.alpha_test.coverage_samples > 1) {
      sample_numbers.fill(sample);
      run.samples = sample_numbers.data();
      ops_[0]->alpha_test(run);
    }
    kernel::unite_masks(live, size, alpha_passed);
    if (has_depth_work(depth)) {
      std::array<DepthOutcome, QuadBatch::kCapacity> outcomes;
      if (depth.accesses()) locate(batch, depth.layout, sample, memory_.data(), stored);
      run.depths = depths_of(state_, batch, sample);
      ops_[0]->depth_stencil(run, tests_stencil(depth) ? outcomes.data() : nullptr);
      for (size_t i = 0; tests_stencil(depth) && i < size; ++i)
        stencil_passed[i] |= outcomes[i].stencil_passed;
    }
    const uint32_t alive = kernel::count_masks(live, size).pixels;
    if (alive == 0) continue;
    tally.samples_passed += alive;
    kernel::unite_masks(live, size, passed);
    write_targets(batch, sample, run);
  }
  tally.alpha_passed += kernel::count_masks(alpha_passed, size).pixels;
  tally.stencil_passed +=
      kernel::count_masks(tests_stencil(depth) ? stencil_passed : alpha_passed, size).pixels;
  tally.passed += kernel::count_masks(passed, size).pixels;
}

void GoldenUnit::write_targets(const QuadBatch& batch, uint32_t sample, QuadRun run) {
  kernel::BatchPlaces stored;
  run.stored = stored.data();
  if (state_.dual_source) run.second_colors = batch.colors_of(1);
  for (uint32_t n = 0; n < kMaxColorOutputs; ++n) {
    if (!state_.target(n).accesses()) continue;
    locate(batch, state_.target(n).layout, sample, memory_.data(), stored);
    run.colors = batch.colors_of(n);
    ops_[n]->write_color(run);
  }
}

void GoldenUnit::draw_observed(const QuadBatch& batch, size_t index, QuadTally& tally) {
  const uint8_t mask = batch.headers[index].mask;
  if (mask == 0) return;
  const SampleCoverage coverage = state_.coverage_of(batch, index);
  Survivors in_any;
  for (uint8_t sample = 0; sample < state_.samples; ++sample) {
    const uint8_t live = coverage >> 4 * sample & 15;
    // A quad that has lost every sample still retires.
    if (live == 0 && (coverage != 0 || sample != 0)) continue;
    const Survivors survivors = draw_observed_sample(batch, index, sample, live);
    in_any.alpha_passed |= survivors.alpha_passed;
    in_any.stencil_passed |= survivors.stencil_passed;
    in_any.passed |= survivors.passed;
    tally.samples += count_pixels(live);
    tally.samples_passed += count_pixels(survivors.passed);
  }
  ++tally.quads;
  tally.covered += count_pixels(mask);
  tally.alpha_passed += count_pixels(in_any.alpha_passed);
  tally.stencil_passed += count_pixels(in_any.stencil_passed);
  tally.passed += count_pixels(in_any.passed);
}

GoldenUnit::Survivors GoldenUnit::draw_observed_sample(const QuadBatch& batch, size_t index,
                                                       uint8_t sample, uint8_t live) {
  const QuadHeader& quad = batch.headers[index];
  uint8_t* stored = nullptr;
  QuadRun run{1,     &quad,  &batch.colors[index], depths_of(state_, batch, sample) + index,
              &live, &stored};
  run.samples = &sample;
  if (state_.dual_source) run.second_colors = batch.colors_of(1) + index;
  RetiredQuad retired;
  retired.x = quad.x;
  retired.y = quad.y;
  retired.sample = sample;

  ops_[0]->alpha_test(run);
  retired.alpha_passed = live;
  const uint32_t depth_address = state_.depth.layout.quad_address(quad.x, quad.y, sample);
  if (state_.depth.accesses()) stored = memory_.data() + depth_address;
  DepthOutcome outcome{};
  ops_[0]->depth_stencil(run, &outcome);
  retired.passed = live;
  retired.depth = written_word(depth_address, outcome.strobes);

  for (uint32_t targets = state_.target_mask(); targets != 0; targets &= targets - 1) {
    retired.target = std::countr_zero(targets);
    const ColorState& color = state_.target(retired.target);
    const uint32_t address = color.layout.quad_address(quad.x, quad.y, sample);
    if (color.accesses()) stored = memory_.data() + address;
    run.colors = batch.colors_of(retired.target) + index;
    ops_[retired.target]->write_color(run);
    retired.color = written_word(address, color_strobes(color, live));
    observer()->retired(retired);
    retired.depth = {};
  }
  return {retired.alpha_passed, outcome.stencil_passed, live};
}

void GoldenUnit::resolve(const QuadHeader& quad, QuadTally& tally) {
  if (quad.mask == 0) return;
  ++tally.quads;
  tally.covered += count_pixels(quad.mask);
  const SurfaceLayout& source = state_.color.layout;
  const uint8_t* first = memory_.data() + source.quad_address(quad.x, quad.y);
  std::array<const uint8_t*, kMaxSamples> samples{};
  for (uint32_t i = 0; i < state_.samples; ++i) samples[i] = first + i * 4 * source.pixel_bytes;
  const ColorState& destination = state_.target(1);
  const uint32_t address = destination.layout.quad_address(quad.x, quad.y);
  (form_ == GoldenForm::kKernels ? resolve_quad : resolve_by_reference)(
      state_, samples.data(), quad.mask, memory_.data() + address);
  if (observer() == nullptr) return;
  observer()->retired({.x = quad.x,
                       .y = quad.y,
                       .alpha_passed = quad.mask,
                       .passed = quad.mask,
                       .depth = {},
                       .color = written_word(address, color_strobes(destination, quad.mask)),
                       .target = 1});
}

WordWrite GoldenUnit::written_word(uint32_t quad_address, uint64_t strobes) {
  WordWrite write;
  if (strobes == 0) return write;
  const uint32_t word = (quad_address + std::countr_zero(strobes)) / kWordBytes * kWordBytes;
  write.strobes =
      word >= quad_address ? strobes >> (word - quad_address) : strobes << (quad_address - word);
  std::memcpy(write.data.data(), memory_.data() + word, kWordBytes);
  return write;
}

}  // namespace ropsim
