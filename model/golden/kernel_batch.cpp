#include "ropsim/golden/kernel_batch.h"

#include <algorithm>
#include <cstddef>

// clang-format off
#include "ropsim/base/simd_targets.h"
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "ropsim/golden/kernel_batch.cpp"
#include <hwy/foreach_target.h>
#include "ropsim/golden/kernel_quads-inl.h"
// clang-format on

HWY_BEFORE_NAMESPACE();
namespace ropsim::kernel::HWY_NAMESPACE {
namespace {

/// A lane for each header.
constexpr hn::Repartition<uint64_t, decltype(kPixels)> kHeaders;
constexpr hn::Repartition<int16_t, decltype(kPixels)> kFields;
constexpr size_t kHeaderLanes = hn::MaxLanes(kHeaders);
static_assert(sizeof(QuadHeader) == 8 && offsetof(QuadHeader, y) == 2 &&
              offsetof(QuadHeader, mask) == 4);

HWY_INLINE Pixels load_headers(const QuadBatch& batch, size_t first) {
  return hn::BitCast(kPixels,
                     hn::LoadU(kBytes, reinterpret_cast<const uint8_t*>(&batch.headers[first])));
}

template <typename Entry>
constexpr std::array<uint8_t, 16> nibble_table(Entry entry) {
  std::array<uint8_t, 16> table{};
  for (uint32_t nibble = 0; nibble < 16; ++nibble) table[nibble] = entry(nibble);
  return table;
}

MaskCount count(const BatchMasks& masks, size_t size) {
  alignas(16) static constexpr auto kCounts = nibble_table(count_pixels);
  auto sums = hn::Zero(kHeaders);
  uint32_t quads = 0;
  for (size_t i = 0; i < size; i += hn::MaxLanes(kBytes)) {
    const size_t left = std::min(size - i, hn::MaxLanes(kBytes));
    const auto some = hn::IfThenElseZero(hn::FirstN(kBytes, left), hn::LoadU(kBytes, &masks[i]));
    sums = sums + hn::SumsOf8(hn::TableLookupBytes(hn::LoadDup128(kBytes, kCounts.data()), some));
    quads += hn::CountTrue(kBytes, some != hn::Zero(kBytes));
  }
  return {quads, static_cast<uint32_t>(hn::GetLane(hn::SumOfLanes(kHeaders, sums)))};
}

MaskCount copy(const QuadBatch& batch, BatchMasks& masks) {
  const hn::Rebind<uint8_t, decltype(kPixels)> narrow;
  HWY_UNROLL(2)
  for (size_t i = 0, size = batch.size; i < size; i += 2 * kHeaderLanes) {
    const Pixels second_words =
        hn::ConcatOdd(kPixels, load_headers(batch, i + kHeaderLanes), load_headers(batch, i));
    hn::StoreU(hn::TruncateTo(narrow, second_words), narrow, &masks[i]);
  }
  return count(masks, batch.size);
}

void pick_sample(const QuadBatch& batch, uint32_t sample, const BatchMasks& among,
                 BatchMasks& masks) {
  const hn::Rebind<uint8_t, decltype(kPixels)> narrow;
  const SampleCoverage* const coverage = batch.coverage.data();
  const int shift = static_cast<int>(4 * sample);
  HWY_UNROLL(2)
  for (size_t i = 0, size = batch.size; i < size; i += hn::MaxLanes(kPixels)) {
    const Pixels covered = hn::ShiftRightSame(hn::LoadU(kPixels, coverage + i), shift);
    hn::StoreU(hn::TruncateTo(narrow, covered) & hn::LoadU(narrow, &among[i]), narrow, &masks[i]);
  }
}

void unite(const BatchMasks& masks, size_t size, BatchMasks& all) {
  for (size_t i = 0; i < size; i += hn::MaxLanes(kBytes)) {
    hn::StoreU(hn::LoadU(kBytes, &all[i]) | hn::LoadU(kBytes, &masks[i]), kBytes, &all[i]);
  }
}

/// x * x_weight + y * y_weight for each header, all of them below 2^15.
HWY_INLINE Pixels weigh(Pixels headers, uint32_t x_weight, uint32_t y_weight) {
  const auto weights = hn::BitCast(kFields, hn::Set(kHeaders, x_weight | y_weight << 16));
  auto odd = hn::Zero(kSigned);
  const auto even = hn::ReorderWidenMulAccumulate(kSigned, hn::BitCast(kFields, headers), weights,
                                                  hn::Zero(kSigned), odd);
  return hn::BitCast(kPixels, hn::RearrangeToOddPlusEven(even, odd));
}

void locate(const QuadBatch& batch, const SurfaceLayout& given, uint8_t* memory,
            BatchPlaces& places) {
  const SurfaceLayout layout = given;
  if (sizeof memory != sizeof(uint64_t) || layout.pitch_blocks > INT16_MAX) {
    for (size_t i = 0; i < batch.size; ++i) {
      places[i] = memory + layout.quad_address(batch.headers[i].x, batch.headers[i].y);
    }
    return;
  }
  alignas(16) static constexpr auto kSpread = nibble_table(spread_quad_bits);
  const Pixels spread = hn::BitCast(kPixels, hn::LoadDup128(kBytes, kSpread.data()));
  const auto base = hn::Set(kHeaders, reinterpret_cast<uintptr_t>(memory) + layout.base);
  const uint32_t quad_bytes = 4 * layout.pixel_bytes * layout.samples;
  const int block_shift = std::countr_zero(64 * quad_bytes) % 32;
  const hn::RebindToUnsigned<decltype(kFields)> coordinates;
  HWY_UNROLL(2)
  for (size_t i = 0, size = batch.size; i < size; i += kHeaderLanes) {
    const Pixels headers = load_headers(batch, i);
    const Pixels blocks =
        hn::BitCast(kPixels, hn::ShiftRight<4>(hn::BitCast(coordinates, headers)));
    const Pixels quads = hn::TableLookupBytes(spread, headers & splat(0x000F000F));
    const Pixels offset = hn::ShiftLeftSame(weigh(blocks, 1, layout.pitch_blocks), block_shift) +
                          weigh(quads, quad_bytes, 2 * quad_bytes);
    hn::StoreU(hn::BitCast(kBytes, base + hn::BitCast(kHeaders, offset)), kBytes,
               reinterpret_cast<uint8_t*>(&places[i]));
  }
}

}  // namespace
}  // namespace ropsim::kernel::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace ropsim::kernel {

HWY_EXPORT(copy);
HWY_EXPORT(count);
HWY_EXPORT(locate);
HWY_EXPORT(pick_sample);
HWY_EXPORT(unite);

MaskCount copy_masks(const QuadBatch& batch, BatchMasks& masks) {
  return HWY_DYNAMIC_DISPATCH(copy)(batch, masks);
}

MaskCount count_masks(const BatchMasks& masks, size_t size) {
  return HWY_DYNAMIC_DISPATCH(count)(masks, size);
}

void select_sample(const QuadBatch& batch, uint32_t sample, const BatchMasks& among,
                   BatchMasks& masks) {
  HWY_DYNAMIC_DISPATCH(pick_sample)(batch, sample, among, masks);
}

void unite_masks(const BatchMasks& masks, size_t size, BatchMasks& all) {
  HWY_DYNAMIC_DISPATCH(unite)(masks, size, all);
}

void locate_quads(const QuadBatch& batch, const SurfaceLayout& layout, uint8_t* memory,
                  BatchPlaces& places) {
  HWY_DYNAMIC_DISPATCH(locate)(batch, layout, memory, places);
}

}  // namespace ropsim::kernel
#endif
