// Moves quads in and out of vectors. Compiled once for each instruction set.
#if defined(ROPSIM_GOLDEN_KERNEL_QUADS_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef ROPSIM_GOLDEN_KERNEL_QUADS_INL_H
#undef ROPSIM_GOLDEN_KERNEL_QUADS_INL_H
#else
#define ROPSIM_GOLDEN_KERNEL_QUADS_INL_H
#endif

#include <hwy/highway.h>

#include <bit>
#include <type_traits>

#include "ropsim/golden/quad_ops.h"

HWY_BEFORE_NAMESPACE();
namespace ropsim::kernel::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

static_assert(std::endian::native == std::endian::little, "pixels are loaded as they are stored");

/// A lane for each pixel, of one quad or two.
inline constexpr hn::CappedTag<uint32_t, 8> kPixels;
inline constexpr hn::FixedTag<uint32_t, 4> kOneQuad;
inline constexpr hn::RebindToSigned<decltype(kPixels)> kSigned;
inline constexpr hn::Repartition<uint8_t, decltype(kPixels)> kBytes;
inline constexpr bool kHoldsTwoQuads = hn::MaxLanes(kPixels) == 8;

using Pixels = hn::Vec<decltype(kPixels)>;
using PixelMask = hn::Mask<decltype(kPixels)>;

HWY_INLINE Pixels splat(uint32_t value) { return hn::Set(kPixels, value); }
HWY_INLINE Pixels repeat(const Word& word) { return hn::LoadDup128(kPixels, word.data()); }

template <typename Quad>
HWY_INLINE Pixels join(Quad first, [[maybe_unused]] Quad second) {
  if constexpr (std::is_same_v<Quad, Pixels>) {
    return first;
  } else {
    return hn::Combine(kPixels, second, first);
  }
}

HWY_INLINE Pixels join(const Word& first, const Word& second) {
  return join(hn::LoadU(kOneQuad, first.data()), hn::LoadU(kOneQuad, second.data()));
}

/// Each byte from `yes` where `choice` is all ones, and from `no` where it is zero.
HWY_INLINE Pixels choose_bytes(Pixels choice, Pixels yes, Pixels no) {
  return hn::BitCast(kPixels, hn::IfThenElse(hn::MaskFromVec(hn::BitCast(kBytes, choice)),
                                             hn::BitCast(kBytes, yes), hn::BitCast(kBytes, no)));
}

HWY_INLINE Pixels choose_bits(Pixels choice, Pixels yes, Pixels no) {
  return (choice & yes) | hn::AndNot(choice, no);
}

/// Bit i is set if lane i is all ones. Lanes must be that or zero.
HWY_INLINE uint32_t lane_bits(Pixels lanes) {
  std::array<uint8_t, 8> bits{};
  hn::StoreMaskBits(kPixels, hn::MaskFromVec(lanes), bits.data());
  return bits[0];
}

inline constexpr auto kLanesOfMask = [] {
  std::array<Word, 16> lanes{};
  for (uint32_t i = 0; i < 64; ++i) lanes[i / 4][i % 4] = (i / 4 >> i % 4 & 1) != 0 ? ~0U : 0;
  return lanes;
}();

/// The quads in a vector: two neighbours, or one that stands for both.
struct QuadPair {
  size_t first, second;
  uint8_t first_live, second_live;
  uint8_t* first_stored;
  uint8_t* second_stored;

  HWY_INLINE Pixels live() const {
    return join(kLanesOfMask[first_live], kLanesOfMask[second_live]);
  }
  HWY_INLINE Pixels load(const Word* words) const { return join(words[first], words[second]); }

  template <typename Stored>
  HWY_INLINE Pixels load_stored() const {
    return join(load_quad<Stored>(first_stored), load_quad<Stored>(second_stored));
  }

  template <typename Stored, typename Vector>
  HWY_INLINE void store(Vector pixels) const {
    if constexpr (kHoldsTwoQuads) {
      store_quad<Stored>(hn::LowerHalf(pixels), first_stored);
      store_quad<Stored>(hn::UpperHalf(hn::Half<hn::DFromV<Vector>>(), pixels), second_stored);
    } else {
      store_quad<Stored>(pixels, first_stored);
    }
  }

 private:
  template <typename Stored>
  HWY_INLINE static hn::Vec<decltype(kOneQuad)> load_quad(const uint8_t* from) {
    const auto quad = hn::LoadU(hn::FixedTag<Stored, 4>(), reinterpret_cast<const Stored*>(from));
    if constexpr (sizeof(Stored) == 4) {
      return quad;
    } else {
      return hn::PromoteTo(kOneQuad, quad);
    }
  }

  template <typename Stored>
  HWY_INLINE static void store_quad(hn::Vec<decltype(kOneQuad)> quad, uint8_t* to) {
    const hn::FixedTag<Stored, 4> narrow;
    if constexpr (sizeof(Stored) == 4) {
      hn::StoreU(quad, narrow, reinterpret_cast<Stored*>(to));
    } else {
      hn::StoreU(hn::TruncateTo(narrow, quad), narrow, reinterpret_cast<Stored*>(to));
    }
  }
};

/// Visits the live quads in order. Two that share a place never share a vector.
template <typename Visit>
HWY_INLINE void for_each_pair(const QuadRun& run, Visit visit) {
  const uint8_t* const live = run.live;
  uint8_t* const* const stored = run.stored;
  for (size_t i = 0, size = run.size; i < size; ++i) {
    if (live[i] == 0) continue;
    QuadPair pair{i, i, live[i], live[i], stored[i], stored[i]};
    if (kHoldsTwoQuads &&
        HWY_LIKELY(i + 1 < size && live[i + 1] != 0 && stored[i + 1] != stored[i])) {
      pair.second = ++i;
      pair.second_live = live[i];
      pair.second_stored = stored[i];
    }
    visit(pair);
  }
}

}  // namespace ropsim::kernel::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
