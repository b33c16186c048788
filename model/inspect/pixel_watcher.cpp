#include "ropsim/inspect/pixel_watcher.h"

#include <fmt/format.h>

#include <algorithm>

#include "ropsim/base/error.h"
#include "ropsim/raster/span_walker.h"

namespace ropsim {
namespace {

/// Samples with the same story share it.
std::string joined_stories(const std::vector<std::string>& stories) {
  if (stories.size() == 1) return stories[0];
  std::string text;
  for (auto story = stories.begin(); story != stories.end(); ++story) {
    if (std::find(stories.begin(), story, *story) != story) continue;
    std::string numbers;
    for (size_t sample = 0; sample < stories.size(); ++sample) {
      if (stories[sample] == *story)
        numbers += fmt::format("{}{}", numbers.empty() ? "" : ", ", sample);
    }
    text +=
        fmt::format("sample{} {}:\n", numbers.size() > 1 ? "s" : "", numbers) + indented(*story);
  }
  return text;
}

}  // namespace

std::string indented(std::string_view lines) {
  std::string text;
  for (const char c : lines) text.append(text.empty() || text.back() == '\n' ? "  " : "") += c;
  return text;
}

void PixelEvents::add(std::string heading, std::string lines) {
  if (kept.size() == kMost) {
    ++left_out;
  } else {
    kept.push_back({work_begun, std::move(heading), std::move(lines)});
  }
}

void PixelWatcher::foresee(const Primitives& primitives, const QuadFormat& format,
                           const Monitor& monitor) {
  const auto* unshaded = dynamic_cast<const raster::RasterPrimitives*>(&primitives);
  if (unshaded == nullptr || !unshaded->traits().kills) return;
  raster::SpanWalker walker(unshaded->set(), format);
  const auto span = std::make_unique<raster::WalkedSpan>();
  for (uint64_t count = primitives_; !monitor.is_stopped() && walker.walk(*span);) {
    for (const QuadHeader& quad : std::span(span->batch.headers).first(span->batch.size)) {
      count += quad.setups;
      if (covers_pixel(quad)) foreseen_.push_back(count - 1);
    }
  }
}

void PixelWatcher::begin(uint32_t value, const WorkLabel& label) {
  golden_.begin(value, label);
  ++events_.work_begun;
  call_ = label.call;
  primitives_ = 0;
}

void PixelWatcher::draw(QuadStream& quads) {
  quads_ = &quads;
  golden_.draw(*this);
  tell_discards_before(UINT64_MAX);
}

/// The golden model has finished a batch when it asks for the next.
const QuadBatch* PixelWatcher::next() {
  const bool is_resolve = golden_.state().is_resolve();
  if (!expected_.empty() && is_resolve) {
    tell_resolve();
  } else if (!expected_.empty() && expected_ != read_samples()) {
    throw SimulationError(fmt::format("{} {}: the reference and the kernels disagree at ({}, {})",
                                      call_word_, call_, x_, y_));
  }
  expected_.clear();
  const QuadBatch* batch = quads_->next();
  for (size_t i = 0; batch != nullptr && i < batch->size; ++i) {
    const QuadHeader& quad = batch->headers[i];
    primitives_ += quad.setups;
    if (!covers_pixel(quad)) continue;
    tell_discards_before(primitives_ - 1);
    if (expected_.empty()) expected_ = read_samples();
    if (!is_resolve) tell_fragment(*batch, i);
  }
  return batch;
}

void PixelWatcher::tell_fragment(const QuadBatch& batch, size_t index) {
  const PipeState& state = golden_.state();
  const uint32_t pixel = pixel_in_quad();
  IncomingSample incoming{x_, y_, 0, batch.headers[index].back_face != 0};
  for (uint32_t n = 0; n < kMaxColorOutputs; ++n) {
    const bool is_source = n == 0 || (n == 1 && state.dual_source);
    if (!is_source && !state.target(n).accesses()) continue;
    incoming.colors[n] =
        source_color(batch.colors_of(n)[index], state.target(is_source ? 0 : n).precision, pixel);
  }
  const SampleCoverage coverage = state.coverage_of(batch, index);
  std::vector<std::string> stories;
  for (uint32_t sample = 0; sample < state.samples; ++sample) {
    incoming.sample = sample;
    incoming.depth = batch.depths_of(state.is_clear ? 0 : sample)[index][pixel];
    if ((coverage >> (4 * sample + pixel) & 1) != 0) {
      stories.push_back(tell_sample(state, incoming, expected_[sample]));
    } else {
      const bool is_masked = (state.sample_mask >> sample & 1) == 0;
      stories.emplace_back(is_masked ? "KILLED by MULTISAMPLEMASK\n" : "not covered\n");
    }
  }
  std::string heading = heading_of(state.is_clear ? "clear" : "draw");
  if (!state.is_clear) {
    ++events_.fragments;
    if (primitives_ != 0) heading += fmt::format(", primitive {}", primitives_ - 1);
    if (incoming.back_face) heading += ", counter-clockwise";
  }
  events_.add(heading, joined_stories(stories));
}

void PixelWatcher::tell_discards_before(uint64_t primitive) {
  for (; !foreseen_.empty() && foreseen_.front() <= primitive; foreseen_.pop_front()) {
    if (foreseen_.front() == primitive) continue;
    ++events_.fragments;
    events_.add(fmt::format("{}, primitive {}", heading_of("draw"), foreseen_.front()),
                "KILLED by the pixel shader\n");
  }
}

void PixelWatcher::tell_resolve() {
  const PipeState& state = golden_.state();
  const Format format = state.color.format;
  const bool is_copy = state.resolve == ResolveMode::kFirstSample;
  std::vector<std::string> stories;
  for (uint32_t sample = 0; !is_copy && sample < state.samples; ++sample)
    stories.push_back(pixel_text(format, read_pixel(state.color.layout, sample).data()) + '\n');
  const PixelBytes result = read_pixel(state.target(1).layout, 0);
  events_.add(fmt::format("{} {}: resolve", call_word_, call_),
              is_copy
                  ? "takes sample 0\n"
                  : joined_stories(stories) + "mean " + pixel_text(format, result.data()) + '\n');
}

bool PixelWatcher::covers_pixel(const QuadHeader& quad) const {
  return quad.x == x_ - x_ % 2 && quad.y == y_ - y_ % 2 && (quad.mask >> pixel_in_quad() & 1) != 0;
}

std::string PixelWatcher::heading_of(std::string_view work) const {
  return fmt::format("{} {}: {}{}", call_word_, call_, work,
                     events_.label.empty() ? "" : " in \"" + events_.label + '"');
}

PixelBytes PixelWatcher::read_pixel(const SurfaceLayout& layout, uint32_t sample) {
  PixelBytes bytes{};
  golden_.read_memory(layout.quad_address(x_, y_, sample) + pixel_in_quad() * layout.pixel_bytes,
                      {bytes.data(), layout.pixel_bytes});
  return bytes;
}

std::vector<StoredSample> PixelWatcher::read_samples() {
  const PipeState& state = golden_.state();
  std::vector<StoredSample> samples(state.samples);
  for (uint32_t sample = 0; sample < state.samples && !state.is_resolve(); ++sample) {
    if (state.depth.accesses()) samples[sample].depth = read_pixel(state.depth.layout, sample);
    for (uint32_t n = 0; n < kMaxColorOutputs; ++n) {
      if (state.target(n).accesses())
        samples[sample].colors[n] = read_pixel(state.target(n).layout, sample);
    }
  }
  return samples;
}

}  // namespace ropsim
