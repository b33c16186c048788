#include "ropsim/tlm/tag_matcher.h"

#include <algorithm>
#include <array>

namespace ropsim::sc {
namespace {

/// For each size of pixel and each mask: the bytes of those pixels, from the quad's first.
constexpr auto kBytesOfPixels = [] {
  std::array<std::array<uint64_t, 16>, kWordBytes + 1> table{};
  for (size_t size = 1; size <= kWordBytes; size *= 2) {
    for (size_t mask = 0; mask < 16; ++mask) {
      for (size_t pixel = 0; pixel < 4; ++pixel) {
        if ((mask >> pixel & 1) != 0)
          table[size][mask] |= ((uint64_t{1} << size) - 1) << pixel * size;
      }
    }
  }
  return table;
}();

/// For each y and x within a block: how many pixels lie before their quad.
constexpr auto kPixelsBefore = [] {
  std::array<std::array<uint8_t, kBlockSide>, kBlockSide> table{};
  for (uint32_t y = 0; y < kBlockSide; ++y) {
    for (uint32_t x = 0; x < kBlockSide; ++x)
      table[y][x] = SurfaceLayout{0, 1, 1}.quad_address(x, y);
  }
  return table;
}();

}  // namespace

uint32_t TagMatcher::match(const SurfaceUse& use, const QuadRun& run, const Beat* beats) {
  uint32_t hits = 0;
  if (use.reads || use.writes) {
    hits = beats != nullptr ? look_up_samples(use, run, beats) : look_up(use, run);
  } else {
    std::fill_n(&accesses_[matched_], run.size, CacheAccess{});
  }
  std::fill_n(&writes_[matched_], run.size, use.writes ? 1 : 0);
  matched_ += run.size;
  return hits;
}

/// The samples of a quad lie side by side, so most beats need neither an address nor a lookup.
uint32_t TagMatcher::look_up_samples(const SurfaceUse& use, const QuadRun& run, const Beat* beats) {
  const QuadRun own = run;
  const SurfaceLayout layout = use.layout;
  const auto& bytes_of_pixels = kBytesOfPixels[layout.pixel_bytes];
  const Seq first = matched_;
  CacheAccess* const accesses = &accesses_[first];
  const uint32_t line_bytes = line_bytes_;
  uint32_t hits = 0, first_sample = 0, first_word = 0, line_address = 0;
  CacheLines::Line* line = nullptr;
  for (size_t i = 0; i < own.size; ++i) {
    if (i == 0 || !beats[i].continues)
      first_sample = layout.quad_address(own.headers[i].x, own.headers[i].y);
    const uint8_t live = own.live[i];
    if (live == 0) {
      accesses[i] = {};
      continue;
    }
    const uint32_t quad = first_sample + own.samples[i] * 4 * layout.pixel_bytes;
    const uint32_t word = (quad + first_pixel_offset(layout, live)) & ~(kWordBytes - 1);
    bool missed = false;
    if (line == nullptr || word - line_address >= line_bytes) {
      const uint32_t slot = find_line(use, word, first + i, last_slots_[0], missed);
      line = &lines_[slot];
      line_address = line->address;
      first_word = slot * line_bytes / kWordBytes;
    }
    line->last_use = first + i;
    CacheAccess access{first_word + (word - line_address) / kWordBytes, 0,
                       static_cast<int8_t>(quad - word), missed};
    access.bytes = access.in_word(bytes_of_pixels[live]);
    accesses[i] = access;
    hits += missed ? 0 : 1;
  }
  return hits;
}

uint32_t TagMatcher::match_beats(std::span<const SurfaceUse> uses, const QuadRun& run,
                                 const Beat* beats) {
  const QuadRun own = run;
  const Seq first = std::exchange(matched_, matched_ + own.size);
  CacheAccess* const accesses = &accesses_[first];
  uint8_t* const writes = &writes_[first];
  const uint32_t line_bytes = line_bytes_;
  uint32_t hits = 0;
  for (size_t i = 0; i < own.size; ++i) {
    const uint32_t target = beats[i].target;
    const SurfaceUse& use = uses[target];
    const uint8_t live = own.live[i];
    CacheAccess access{};
    if (live != 0 && (use.reads || use.writes)) {
      const uint32_t quad =
          use.layout.quad_address(own.headers[i].x, own.headers[i].y, own.samples[i]);
      const uint32_t word = (quad + first_pixel_offset(use.layout, live)) & ~(kWordBytes - 1);
      const uint32_t slot = find_line(use, word, first + i, last_slots_[target], access.missed);
      lines_[slot].last_use = first + i;
      access.word = (slot * line_bytes + (word & (line_bytes - 1))) / kWordBytes;
      access.start = static_cast<int8_t>(quad - word);
      access.bytes = access.in_word(kBytesOfPixels[use.layout.pixel_bytes][live]);
      hits += access.missed ? 0 : 1;
    }
    accesses[i] = access;
    writes[i] = use.writes ? 1 : 0;
  }
  return hits;
}

/// Returns the slot that holds `address` for `beat`, after a replacement if it `missed`. `slot`
/// is tried first, and takes the result.
inline uint32_t TagMatcher::find_line(const SurfaceUse& use, uint32_t address, Seq beat,
                                      uint32_t& slot, bool& missed) {
  const uint32_t line_address = address & ~(line_bytes_ - 1);
  if (lines_[slot].address != line_address) slot = lines_.find(line_address);
  CacheLines::Line& line = lines_[slot];
  missed = line.address != line_address || (use.reads && !line.complete);
  if (missed) {
    replacements_[next_miss_++] = {beat, slot, line_address, line};
    line = {line_address, use.reads};
  }
  lines_.use(slot, missed);
  return slot;
}

uint32_t TagMatcher::look_up(const SurfaceUse& use, const QuadRun& run) {
  CacheAccess* accesses = &accesses_[matched_];
  uint32_t hits = 0;
  for (size_t i = 0; i < run.size;) {
    if (run.live[i] == 0) {
      accesses[i++] = {};
      continue;
    }
    const uint32_t first_byte = use.layout.quad_address(run.headers[i].x, run.headers[i].y) +
                                first_pixel_offset(use.layout, run.live[i]);
    bool missed = false;
    const uint32_t slot = find_line(use, first_byte, matched_ + i, last_slots_[0], missed);
    const size_t end = use.layout.pixel_bytes == kWordBytes / 4
                           ? follow_line<true>(use.layout, run, i, slot)
                           : follow_line<false>(use.layout, run, i, slot);
    accesses[i].missed = missed;
    lines_[slot].last_use = matched_ + end - 1;
    hits += end - i - (missed ? 1 : 0);
    i = end;
  }
  return hits;
}

/// The quads from `first` on that stay in its block and line need no lookup. Returns their end.
/// Most formats have a quad in each word, which needs less arithmetic.
template <bool kQuadIsWord>
size_t TagMatcher::follow_line(const SurfaceLayout& layout, const QuadRun& run, size_t first,
                               uint32_t slot) {
  const uint32_t line_bytes = line_bytes_;
  const uint32_t pixel_bytes = kQuadIsWord ? kWordBytes / 4 : layout.pixel_bytes;
  const auto& bytes_of_pixels = kBytesOfPixels[pixel_bytes];
  const QuadHeader* headers = run.headers;
  const uint8_t* live = run.live;
  CacheAccess* accesses = &accesses_[matched_];
  const uint32_t block_x = headers[first].x / kBlockSide * kBlockSide;
  const uint32_t block_y = headers[first].y / kBlockSide * kBlockSide;
  const uint32_t block_from_line = layout.quad_address(block_x, block_y) - lines_[slot].address;
  const uint32_t first_word = slot * line_bytes / kWordBytes;
  size_t i = first;
  for (const size_t size = run.size; i < size && live[i] != 0; ++i) {
    const uint32_t x = headers[i].x - block_x;
    const uint32_t y = headers[i].y - block_y;
    if ((x | y) >= kBlockSide) break;
    const uint32_t quad = block_from_line + kPixelsBefore[y][x] * pixel_bytes;
    const uint32_t word =
        kQuadIsWord ? quad : (quad + first_pixel_offset(layout, live[i])) & ~(kWordBytes - 1);
    if (word >= line_bytes) break;
    CacheAccess access{first_word + word / kWordBytes, 0, static_cast<int8_t>(quad - word), false};
    access.bytes = access.in_word(bytes_of_pixels[live[i]]);
    accesses[i] = access;
  }
  return i;
}

}  // namespace ropsim::sc
