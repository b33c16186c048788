#include "tb/check/random/random_quads.h"

#include <algorithm>
#include <bit>

namespace ropsim::random {

std::shared_ptr<QuadBatch> RandomQuads::next_draw(const QuadFormat& format) {
  const Position size{(format.width + 1) / 2, (format.height + 1) / 2};
  const Pattern pattern = random_.pick(
      {Pattern::kScattered, Pattern::kRow, Pattern::kHuddle, Pattern::kRevisit, Pattern::kStrided});
  auto batch = std::make_shared<QuadBatch>();
  batch->shape_for(format);
  // With no target 0, a depth surface that is left out leaves nothing to draw to.
  if (format.width == 0) return batch;
  const uint32_t most =
      random_.percent(4) ? QuadBatch::kCapacity : random_.pick({1U, 4U, 4U, 12U, 30U});
  for (uint32_t quads = random_.between(most > 1 ? 1 : 0, most); quads != 0; --quads) {
    add_quad(*batch, next_position(pattern, size), format);
  }
  return batch;
}

std::shared_ptr<QuadBatch> RandomQuads::one_quad(const QuadFormat& format) {
  auto batch = std::make_shared<QuadBatch>();
  batch->shape_for(format);
  const Position size{(format.width + 1) / 2, (format.height + 1) / 2};
  while (batch->size == 0) add_quad(*batch, next_position(Pattern::kScattered, size), format);
  return batch;
}

RandomQuads::Position RandomQuads::next_position(Pattern pattern, Position size) {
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

/// Whole pixels, as inside a triangle; or any samples; or very few, which make few beats.
SampleCoverage RandomQuads::coverage(uint32_t samples) {
  const uint32_t pixels = random_.percent(50) ? 15 : random_.between(1, 15);
  const SampleCoverage whole = cover_samples(pixels, samples);
  if (samples == 1 || random_.percent(40)) return whole;
  return whole & (random_.percent(50) ? random_.bits() : 15U << 4 * random_.below(samples));
}

void RandomQuads::add_quad(QuadBatch& batch, Position at, const QuadFormat& format) {
  const uint32_t columns = 2 * at.x + 1 < format.width ? 0b1111 : 0b0101;
  const uint32_t rows = 2 * at.y + 1 < format.height ? 0b1111 : 0b0011;
  const SampleCoverage covered =
      coverage(format.samples) & cover_samples(columns & rows, format.samples);
  const uint32_t pixels = pixels_per_word(format.part_precision());
  QuadHeader header{static_cast<uint16_t>(2 * at.x), static_cast<uint16_t>(2 * at.y), 0,
                    static_cast<uint8_t>(random_.below(2)),
                    static_cast<uint16_t>(random_.percent(10) ? random_.between(1, 3) : 0)};
  for (uint32_t first = 0; first < 4 && !batch.full(); first += pixels) {
    const SampleCoverage part =
        covered & cover_samples(((1U << pixels) - 1) << first, format.samples);
    if (part == 0) continue;
    header.mask = covered_pixels(part);
    if (format.samples > 1) batch.coverage[batch.size] = part;
    batch.push(header, {}, {});
    shade_last(batch, format);
    header.setups = 0;
  }
}

void RandomQuads::shade_last(QuadBatch& batch, const QuadFormat& format) {
  for (uint32_t pixel = 0; pixel < 4; ++pixel) {
    for (uint32_t output = 0; output < kMaxColorOutputs; ++output) {
      if (!format.has_output(output)) continue;
      const Precision precision = format.output_precision(output);
      set_source_color(batch.colors_of(output)[batch.size - 1], precision, pixel,
                       values_.color(precision));
    }
    for (uint32_t sample = 0; sample < format.samples && format.depth_max != 0; ++sample) {
      batch.depths_of(sample)[batch.size - 1][pixel] =
          values_.unorm(std::bit_width(format.depth_max));
    }
  }
}

}  // namespace ropsim::random
