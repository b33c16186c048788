#include "ropsim/memory/line_tags.h"

#include <algorithm>

namespace ropsim {

void LineTags::bind(const PipeState& state) {
  const auto learn = [this](const SurfaceLayout& layout) {
    if (layout.pixel_bytes != 0) shapes_[layout.base] = {layout.pixel_bytes, layout.samples};
  };
  if (state.depth.accesses()) learn(state.depth.layout);
  if (state.color.accesses()) learn(state.color.layout);
  for (const ColorState& further : state.further_colors) {
    if (further.accesses()) learn(further.layout);
  }
}

LineShape LineTags::shape_at(uint32_t address) const {
  const auto after = shapes_.upper_bound(address);
  return after != shapes_.begin() ? std::prev(after)->second : LineShape{};
}

void LineTags::written_by_host(uint32_t address, uint32_t bytes) {
  written(address, bytes);
  for (auto shape = shapes_.lower_bound(address);
       shape != shapes_.end() && shape->first - address < bytes;) {
    shape = shapes_.erase(shape);
  }
}

void LineTags::mark_compressed(uint32_t address, uint32_t bytes, uint32_t stored_bytes) {
  const uint32_t share = stored_bytes * kWhole / bytes;
  for (Granule& granule : grown_to(address, bytes)) granule.share = share;
}

uint32_t LineTags::stored_bytes(uint32_t address, uint32_t bytes) const {
  uint32_t shares = 0;
  for (size_t i = address / kGranuleBytes; i < (size_t{address} + bytes) / kGranuleBytes; ++i)
    shares += i < granules_.size() ? granules_[i].share : kWhole;
  return (shares * kGranuleBytes + kWhole - 1) / kWhole;
}

void LineTags::mark_fetched(uint32_t address, uint32_t bytes) {
  for (Granule& granule : grown_to(address, bytes)) granule.fetched = 1;
}

bool LineTags::was_fetched(uint32_t address, uint32_t bytes) const {
  const size_t end = (size_t{address} + bytes) / kGranuleBytes;
  return end <= granules_.size() &&
         std::all_of(&granules_[address / kGranuleBytes], granules_.data() + end,
                     [](Granule granule) { return granule.fetched != 0; });
}

std::span<LineTags::Granule> LineTags::grown_to(uint32_t address, uint32_t bytes) {
  const size_t end = (size_t{address} + bytes) / kGranuleBytes;
  if (end > granules_.size()) granules_.resize(end);
  return {&granules_[address / kGranuleBytes], bytes / kGranuleBytes};
}

void LineTags::forget(uint32_t address, uint32_t bytes) {
  const size_t end =
      std::min(granules_.size(), (size_t{address} + bytes + kGranuleBytes - 1) / kGranuleBytes);
  for (size_t i = address / kGranuleBytes; i < end; ++i) granules_[i] = {};
}

}  // namespace ropsim
