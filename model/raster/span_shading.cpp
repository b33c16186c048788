#include <algorithm>
#include <bit>
#include <cstddef>
#include <cstring>

#include "ropsim/raster/color_packing.h"
#include "ropsim/raster/per_thread.h"
#include "ropsim/raster/span_walker.h"

namespace ropsim::raster {
namespace {

struct SpanScratch {
  FragmentSpan fragments;
  // The quads that are shaded, when some are not.
  std::array<QuadHeader, kSpanQuads + kHeaderOverrun> headers;
  std::array<SampleCoverage, kSpanQuads> coverage;
  std::array<PrimitiveRun, kSpanQuads> runs;
  std::array<uint8_t, kSpanQuads> shaded_as;  ///< By quad of the batch.
  alignas(64) std::array<Word, kSpanPixels + 16> packed;
  /// For each part of the finished batch: four times its quad, plus its first pixel.
  std::array<uint16_t, QuadBatch::kCapacity> sources;
};

/// By the pixels of a part and a quad's mask: its parts after the first.
constexpr auto kFurtherParts = [] {
  std::array<std::array<uint8_t, 16>, 5> table{};
  for (uint32_t mask = 1; mask < 16; ++mask) {
    table[1][mask] = count_pixels(mask) - 1;
    table[2][mask] = fits_word(mask, Precision::kFloat16) ? 0 : 1;
  }
  return table;
}();

/// Leaves out the parts with no pixel, unless they carry set-ups. If `needs_cut` is not null, a
/// quad for which it holds 0 stays whole.
template <uint32_t kPixels>
void cut_headers(std::span<const QuadHeader> quads, const uint8_t* needs_cut, QuadBatch& batch,
                 uint16_t* sources) {
  constexpr int kMaskShift = 8 * offsetof(QuadHeader, mask);
  QuadHeader* const parts = batch.headers.data();
  size_t count = 0;
  uint32_t uncut_parts = 0;
  for (size_t quad = 0; quad < quads.size(); ++quad) {
    const QuadHeader whole = quads[quad];
    if (needs_cut != nullptr && needs_cut[quad] == 0) {
      uncut_parts += kFurtherParts[kPixels][whole.mask];
      parts[count] = whole;
      sources[count++] = 4 * quad;
      continue;
    }
    const auto bare = std::bit_cast<uint64_t>(QuadHeader{whole.x, whole.y, 0, whole.back_face});
    const size_t first_part = count;
#pragma GCC unroll 4
    for (uint32_t first = 0; first < 4; first += kPixels) {
      const uint64_t mask = whole.mask & ((1U << kPixels) - 1) << first;
      const uint64_t bits = bare | mask << kMaskShift;
      std::memcpy(static_cast<void*>(parts + count), &bits, sizeof bits);
      sources[count] = 4 * quad + first;
      count += mask != 0 ? 1 : 0;
    }
    parts[first_part].setups = whole.setups;
    if (whole.mask == 0 && whole.setups != 0) ++count;
  }
  batch.size = count;
  batch.uncut_parts = uncut_parts;
}

class SpanShading {
 public:
  SpanShading(const PrimitiveSet& set, const QuadFormat& format, WalkedSpan& span,
              SpanScratch& scratch)
      : set_(set),
        format_(format),
        batch_(span.batch),
        scratch_(scratch),
        fragments_(scratch.fragments),
        runs_(span.runs.data(), span.run_count),
        coverage_(format.samples > 1 ? batch_.coverage.data() : nullptr) {}

  void run(const uint8_t* visible, bool cuts_all) {
    batch_.uncut_parts = 0;
    fragments_.headers = batch_.headers.data();
    fragments_.pixels = runs_.empty() || set_.traits.is_idle ? 0 : 4 * batch_.size;
    fragments_.color = {};
    fragments_.further_colors = {};
    fragments_.killed = fragments_.depth = nullptr;
    const bool leaves_out = visible != nullptr && fragments_.pixels != 0 &&
                            std::memchr(visible, 0, batch_.size) != nullptr;
    if (leaves_out) keep_visible(visible);
    if (fragments_.pixels != 0) {
      interpolate_varyings(set_, runs_, coverage_, format_.samples, fragments_);
      set_.shader->shade(fragments_);
    }
    if (fragments_.depth != nullptr && format_.depth_max != 0) replace_depths();
    if (fragments_.killed != nullptr) drop_killed();
    const bool is_wide = format_.part_precision() != Precision::kUnorm8;
    const bool stays_whole = !cuts_all && fragments_.pixels == 0;
    const bool is_cut = fragments_.killed != nullptr || (is_wide && !stays_whole);
    if (is_cut) cut_into_parts(leaves_out && !cuts_all ? visible : nullptr);
    if (is_wide && stays_whole) count_uncut_parts();
    for (uint32_t output = 0; output < kMaxColorOutputs; ++output) {
      if (format_.has_output(output)) fill_colors(output, leaves_out, is_cut);
    }
  }

 private:
  void keep_visible(const uint8_t* visible) {
    uint16_t count = 0;
    size_t run_count = 0;
    for (const PrimitiveRun& run : runs_) {
      const uint16_t first = count;
      for (size_t quad = run.first, end = quad + run.count; quad < end; ++quad) {
        scratch_.headers[count] = batch_.headers[quad];
        if (coverage_ != nullptr) scratch_.coverage[count] = coverage_[quad];
        scratch_.shaded_as[quad] = visible[quad] != 0 ? count : 0;
        count += visible[quad] != 0 ? 1 : 0;
      }
      scratch_.runs[run_count] = {run.primitive, first, static_cast<uint16_t>(count - first),
                                  run.per_sample};
      run_count += count != first ? 1 : 0;
    }
    runs_ = {scratch_.runs.data(), run_count};
    if (coverage_ != nullptr) coverage_ = scratch_.coverage.data();
    fragments_.headers = scratch_.headers.data();
    fragments_.pixels = 4 * count;
  }

  void replace_depths() {
    pack_depths(fragments_.depth, fragments_.pixels, set_.state, format_.depth_max,
                batch_.depths.data());
    for (uint32_t sample = 1; sample < format_.samples; ++sample) {
      std::copy_n(batch_.depths.begin(), batch_.size, batch_.depths_of(sample));
    }
  }

  void drop_killed() {
    for (size_t quad = 0; quad < batch_.size; ++quad) {
      uint8_t alive = 0;
      for (size_t pixel = 0; pixel < 4; ++pixel) {
        alive |= (fragments_.killed[4 * quad + pixel] == 0 ? 1 : 0) << pixel;
      }
      batch_.headers[quad].mask &= alive;
      if (format_.samples > 1) batch_.coverage[quad] &= cover_samples(alive, format_.samples);
    }
  }

  void count_uncut_parts() {
    const auto& further_parts = kFurtherParts[pixels_per_word(format_.part_precision())];
    uint32_t parts = 0;
    for (size_t i = 0; i < batch_.size; ++i) parts += further_parts[batch_.headers[i].mask];
    batch_.uncut_parts = parts;
  }

  void cut_into_parts(const uint8_t* needs_cut) {
    const size_t quads = batch_.size;
    std::copy_n(batch_.headers.begin(), quads, scratch_.headers.begin());
    const uint32_t pixels = pixels_per_word(format_.part_precision());
    const auto cut = pixels == 4 ? cut_headers<4> : pixels == 2 ? cut_headers<2> : cut_headers<1>;
    uint16_t* const sources = scratch_.sources.data();
    cut({scratch_.headers.data(), quads}, needs_cut, batch_, sources);
    const size_t count = batch_.size;
    const Word* const packed = scratch_.packed.data();
    for (uint32_t sample = 0; sample < format_.samples; ++sample) {
      Word* const depths = batch_.depths_of(sample);
      if (format_.depth_max == 0) {
        std::memset(depths, 0, count * sizeof(Word));
        continue;
      }
      std::copy_n(depths, quads, scratch_.packed.begin());
      for (size_t i = 0; i < count; ++i) depths[i] = packed[sources[i] / 4];
    }
    if (format_.samples == 1) return;
    std::copy_n(batch_.coverage.begin(), quads, scratch_.coverage.begin());
    for (size_t i = 0; i < count; ++i) {
      batch_.coverage[i] = scratch_.coverage[sources[i] / 4] &
                           cover_samples(batch_.headers[i].mask, format_.samples);
    }
  }

  void fill_colors(uint32_t output, bool leaves_out, bool is_cut) {
    Word* const colors = batch_.colors_of(output);
    const size_t count = batch_.size;
    if (fragments_.pixels == 0) return void(std::memset(colors, 0, count * sizeof(Word)));
    const Precision precision = format_.output_precision(output);
    const ColorView& color = output == 0 ? fragments_.color : fragments_.further_colors[output - 1];
    if (!leaves_out && !is_cut) return pack_colors(color, fragments_.pixels, precision, colors);
    Word* const packed = scratch_.packed.data();
    pack_colors(color, fragments_.pixels, precision, packed);
    const uint32_t word_shift = pixels_per_word(precision) / 2;
    const uint8_t* const shaded_as = scratch_.shaded_as.data();
    const uint16_t* const sources = scratch_.sources.data();
    const auto copy = [&](auto pixel_of) {
      for (size_t i = 0; i < count; ++i) colors[i] = packed[pixel_of(i) >> word_shift];
    };
    if (!is_cut) return copy([&](size_t i) { return 4 * shaded_as[i]; });
    if (!leaves_out) return copy([&](size_t i) { return sources[i]; });
    copy([&](size_t i) { return 4 * shaded_as[sources[i] / 4] + sources[i] % 4; });
  }

  const PrimitiveSet& set_;
  const QuadFormat& format_;
  QuadBatch& batch_;
  SpanScratch& scratch_;
  FragmentSpan& fragments_;
  std::span<const PrimitiveRun> runs_;
  const SampleCoverage* coverage_;
};

}  // namespace

void shade_span(const PrimitiveSet& set, const QuadFormat& format, WalkedSpan& span,
                const uint8_t* visible, bool cuts_all) {
  const bool needs_all = set.traits.kills || set.traits.writes_depth;
  SpanShading(set, format, span, per_thread<SpanScratch>())
      .run(needs_all ? nullptr : visible, cuts_all);
}

}  // namespace ropsim::raster
