#include "ropsim/golden/golden_unit.h"

#include <cstring>

#include "ropsim/golden/kernel_batch.h"

namespace ropsim {
namespace {

uint32_t count_stencil_passed(std::span<const DepthOutcome> outcomes) {
  uint32_t pixels = 0;
  for (const DepthOutcome& outcome : outcomes) pixels += count_pixels(outcome.stencil_passed);
  return pixels;
}

}  // namespace

void GoldenUnit::begin(uint32_t value, const WorkLabel& /*label*/) {
  registers_.write(Reg::kBegin, value);
  state_ = resolve_state(registers_, caps_);
  ops_ = form_ == GoldenForm::kKernels ? make_kernel_ops(state_) : make_reference_ops(state_);
  violations_ |= state_.violations;
  work_.emplace_back()[Counter::kCapsViolations] = state_.violations != 0 ? 1 : 0;
}

void GoldenUnit::draw(QuadStream& quads) {
  QuadTally tally;
  while (const QuadBatch* batch = quads.next()) {
    if (observer() == nullptr) {
      draw_batch(*batch, tally);
    } else {
      for (size_t i = 0; i < batch->size; ++i) draw_observed(*batch, i, tally);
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
    ops_->alpha_test(run);
    alive = kernel::count_masks(live, run.size).pixels;
  }
  tally.alpha_passed += alive;

  const DepthStencilState& depth = state_.depth;
  uint32_t stencil_passed = alive;
  if (depth.accesses() || depth.depth_func != Compare::kAlways) {
    std::array<DepthOutcome, QuadBatch::kCapacity> outcomes;
    if (depth.accesses()) kernel::locate_quads(batch, depth.layout, memory_.data(), stored);
    ops_->depth_stencil(run, outcomes.data());
    if (depth.stencil) stencil_passed = count_stencil_passed({outcomes.data(), run.size});
    alive = kernel::count_masks(live, run.size).pixels;
  }
  tally.stencil_passed += stencil_passed;
  tally.passed += alive;

  if (alive == 0 || !state_.color.accesses()) return;
  kernel::locate_quads(batch, state_.color.layout, memory_.data(), stored);
  ops_->write_color(run);
}

void GoldenUnit::draw_observed(const QuadBatch& batch, size_t index, QuadTally& tally) {
  const QuadHeader& quad = batch.headers[index];
  if (quad.mask == 0) return;
  uint8_t live = quad.mask;
  uint8_t* stored = nullptr;
  const QuadRun run{1, &quad, &batch.colors[index], &batch.depths[index], &live, &stored};
  RetiredQuad retired;
  retired.x = quad.x;
  retired.y = quad.y;

  ops_->alpha_test(run);
  retired.alpha_passed = live;
  if (state_.depth.accesses())
    stored = memory_.data() + state_.depth.layout.quad_address(quad.x, quad.y);
  DepthOutcome outcome{};
  ops_->depth_stencil(run, &outcome);
  retired.passed = live;
  retired.depth = written_word(state_.depth.layout, quad, outcome.strobes);
  if (state_.color.accesses())
    stored = memory_.data() + state_.color.layout.quad_address(quad.x, quad.y);
  ops_->write_color(run);
  retired.color = written_word(state_.color.layout, quad, color_strobes(state_.color, live));

  ++tally.quads;
  tally.covered += count_pixels(quad.mask);
  tally.alpha_passed += count_pixels(retired.alpha_passed);
  tally.stencil_passed += count_pixels(outcome.stencil_passed);
  tally.passed += count_pixels(live);
  observer()->retired(retired);
}

WordWrite GoldenUnit::written_word(const SurfaceLayout& layout, const QuadHeader& quad,
                                   uint64_t strobes) {
  WordWrite write;
  if (strobes == 0) return write;
  const uint32_t start = layout.quad_address(quad.x, quad.y);
  const uint32_t word = (start + std::countr_zero(strobes)) / kWordBytes * kWordBytes;
  write.strobes = word >= start ? strobes >> (word - start) : strobes << (start - word);
  std::memcpy(write.data.data(), memory_.data() + word, kWordBytes);
  return write;
}

}  // namespace ropsim
