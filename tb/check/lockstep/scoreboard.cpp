#include "tb/check/lockstep/scoreboard.h"

#include <fmt/format.h>

#include <algorithm>
#include <bit>

#include "ropsim/golden/quad_tally.h"

namespace ropsim {
namespace {

using WordBytes = std::array<uint8_t, kWordBytes>;

/// A bit for each byte that only one of the two wrote, or that they wrote differently.
uint32_t differing_bytes(const WordWrite& a, const WordWrite& b) {
  uint32_t bytes = a.strobes ^ b.strobes;
  if (a.data == b.data) return bytes;
  const auto a_bytes = std::bit_cast<WordBytes>(a.data);
  const auto b_bytes = std::bit_cast<WordBytes>(b.data);
  for (uint32_t i = 0; i < kWordBytes; ++i)
    bytes |= (a_bytes[i] != b_bytes[i] ? a.strobes : 0) & 1U << i;
  return bytes;
}

bool is_same_place(const RetiredQuad& a, const RetiredQuad& b) {
  return a.x == b.x && a.y == b.y && a.sample == b.sample && a.target == b.target;
}

std::optional<uint32_t> first_difference(const CheckedQuad& quad, const RetiredQuad& actual) {
  const RetiredQuad& expected = quad.expected;
  const uint32_t color_bytes = differing_bytes(expected.color, actual.color);
  const uint32_t depth_bytes = differing_bytes(expected.depth, actual.depth);
  const uint32_t masks =
      (expected.alpha_passed ^ actual.alpha_passed) | (expected.passed ^ actual.passed);
  if ((color_bytes | depth_bytes | masks) == 0 && is_same_place(expected, actual))
    return std::nullopt;
  for (uint32_t pixel = 0; pixel < 4; ++pixel) {
    const auto has = [&](uint32_t bytes, const SurfaceLayout& layout) {
      return (bytes >> quad.offset_in_word(layout, pixel) & ((1U << layout.pixel_bytes) - 1)) != 0;
    };
    const bool is_covered = (quad.header.mask >> pixel & 1) != 0;
    const PipeState& state = quad.work->state;
    if ((masks >> pixel & 1) != 0 || (is_covered && (has(color_bytes, quad.target_state().layout) ||
                                                     has(depth_bytes, state.depth.layout)))) {
      return pixel;
    }
  }
  return std::countr_zero(quad.header.mask);
}

/// A pixel that shows that the quad should not have been rejected.
std::optional<uint32_t> first_effect(const CheckedQuad& quad) {
  RetiredQuad nothing = quad.expected;
  nothing.passed = 0;
  nothing.depth = nothing.color = {};
  return first_difference(quad, nothing);
}

/// Bytes that were not written show as dashes.
std::string pixel_text(const CheckedQuad& quad, const SurfaceLayout& layout, uint32_t pixel,
                       const WordWrite& write) {
  if (layout.pixel_bytes == 0) return "none";
  const auto bytes = std::bit_cast<WordBytes>(write.data);
  const uint32_t start = quad.offset_in_word(layout, pixel);
  std::string text;
  for (uint32_t byte = start + layout.pixel_bytes; byte-- > start;) {
    text += (write.strobes >> byte & 1) != 0 ? fmt::format("{:02X}", bytes[byte]) : "--";
  }
  return text;
}

std::string color_text(const Word& word, Precision precision, uint32_t pixel) {
  const Channels color = source_color(word, precision, pixel);
  const uint32_t digits = 8 / pixels_per_word(precision);
  return fmt::format("ARGB {1:0{0}X}{5}{2:0{0}X}{5}{3:0{0}X}{5}{4:0{0}X}", digits, color[kAlpha],
                     color[kRed], color[kGreen], color[kBlue], digits > 2 ? " " : "");
}

std::string resolved_samples_text(CheckedQuad quad, uint32_t pixel) {
  std::string text = "samples";
  for (const Word& word : quad.resolved_samples) {
    text += " " + pixel_text(quad, quad.work->state.color.layout, pixel, {word, 0xFFFF});
    ++quad.sample;
  }
  return text;
}

std::string source_text(const CheckedQuad& quad, uint32_t pixel) {
  const PipeState& state = quad.work->state;
  if (state.is_resolve()) return resolved_samples_text(quad, pixel);
  std::string text =
      fmt::format("{}, depth {:X}", color_text(quad.color, quad.target_state().precision, pixel),
                  quad.depth[pixel]);
  if (quad.target != 0)
    text += ", colour 0 " + color_text(quad.tested_color, state.color.precision, pixel);
  if (state.dual_source)
    text += ", colour 1 " + color_text(quad.second_color, state.color.precision, pixel);
  if (state.quad_samples > 1 && (quad.covered >> pixel & 1) == 0) text += ", not covered";
  return text;
}

std::string result_text(const CheckedQuad& quad, const RetiredQuad& result, uint32_t pixel) {
  if (!is_same_place(quad.expected, result)) {
    return fmt::format("retired the quad at ({}, {}){} instead", result.x, result.y,
                       place_text(quad.work->state, result.sample, result.target));
  }
  const char* outcome = (result.passed >> pixel & 1) != 0         ? "passed"
                        : (result.alpha_passed >> pixel & 1) != 0 ? "failed stencil or depth"
                                                                  : "failed the alpha test";
  const PipeState& state = quad.work->state;
  return fmt::format("colour {}, depth {}, {}, byte strobes {:04X} {:04X}",
                     pixel_text(quad, quad.target_state().layout, pixel, result.color),
                     pixel_text(quad, state.depth.layout, pixel, result.depth), outcome,
                     result.color.strobes, result.depth.strobes);
}

}  // namespace

uint32_t CheckedQuad::word_address(const SurfaceLayout& layout) const {
  const uint32_t first =
      layout.quad_address(header.x, header.y, sample) + first_pixel_offset(layout, header.mask);
  return first / kWordBytes * kWordBytes;
}

std::string place_text(const PipeState& state, uint32_t sample, uint32_t target) {
  std::string text;
  if (state.is_resolve()) return text;
  if (state.samples > 1 || sample != 0) text += fmt::format(", sample {}", sample);
  if (state.target_mask() != 1 || target != 0) text += fmt::format(", target {}", target);
  return text;
}

std::string hex_text(std::span<const uint8_t> bytes) {
  std::string text;
  for (auto byte = bytes.rbegin(); byte != bytes.rend(); ++byte)
    text += fmt::format("{:02X}", *byte);
  return text;
}

Scoreboard::Checked::Checked(std::string engine_name, const Config& config)
    : name(std::move(engine_name)), pipe_finder(config), queues(config.pipes) {}

Scoreboard::Scoreboard(const Config& config, std::string call_word)
    : config_(config),
      call_word_(std::move(call_word)),
      pipe_finder_(config),
      expected_(config.pipes) {}

QuadObserver* Scoreboard::add_engine(std::string name) {
  return &engines_.emplace_back(std::move(name), config_);
}

void Scoreboard::expect(const CheckedQuad& quad) {
  expected_[pipe_finder_.owner(quad.header.x, quad.header.y)].push_back(quad);
}

void Scoreboard::start_draw(uint64_t number) {
  for (Checked& engine : engines_) engine.first_number = number;
}

void Scoreboard::compare() {
  for (uint32_t pipe = 0; pipe < expected_.size(); ++pipe) {
    const auto is_done = [&](const Checked& engine) {
      return !engine.queues[pipe].empty() || engine.has_rejected(expected_[pipe].front());
    };
    while (!expected_[pipe].empty() && std::all_of(engines_.begin(), engines_.end(), is_done))
      compare_oldest(pipe);
  }
}

void Scoreboard::compare_oldest(uint32_t pipe) {
  std::deque<CheckedQuad>& expected = expected_[pipe];
  const CheckedQuad& quad = expected.front();
  for (const Checked& engine : engines_) {
    const auto pixel = engine.has_rejected(quad)
                           ? first_effect(quad)
                           : first_difference(quad, engine.queues[pipe].front());
    if (pixel) report(pipe, *pixel);
  }
  const bool ends_quad = expected.size() == 1 || expected[1].number != quad.number;
  for (Checked& engine : engines_) {
    if (!engine.has_rejected(quad)) {
      engine.queues[pipe].pop_front();
    } else if (ends_quad) {
      engine.rejections.erase(quad.number);
    }
  }
  expected.pop_front();
  ++compared_;
}

void Scoreboard::compare_all() {
  compare();
  for (const Checked& engine : engines_) {
    for (uint32_t pipe = 0; pipe < expected_.size(); ++pipe) {
      const size_t due =
          std::count_if(expected_[pipe].begin(), expected_[pipe].end(),
                        [&](const CheckedQuad& quad) { return !engine.has_rejected(quad); });
      if (engine.queues[pipe].size() == due) continue;
      throw SimulationError(
          fmt::format("in pipe {}, {} retired {} quads where the last {} were due", pipe,
                      engine.name, engine.queues[pipe].size(), due));
    }
  }
}

void Scoreboard::report(uint32_t pipe, uint32_t pixel) const {
  const CheckedQuad& quad = expected_[pipe].front();
  const CheckedWork& work = *quad.work;
  const uint32_t x = quad.header.x + pixel % 2;
  const uint32_t y = quad.header.y + pixel / 2;
  const char* kind = work.state.is_draw()  ? "draw"
                     : work.state.is_clear ? "the clear before draw"
                                           : "the resolve before draw";
  std::string text = fmt::format("the engines disagree at {} {}, {} {}, pixel ({}, {}){}, pipe {}",
                                 call_word_, work.call, kind, work.draw, x, y,
                                 place_text(work.state, quad.sample, quad.target), pipe);
  const auto add_line = [&text](std::string_view label, const std::string& value) {
    text += fmt::format("\n  {:<12} {}", label, value);
  };
  add_line("state", describe(work.state));
  add_line("source", source_text(quad, pixel));
  add_line(
      "destination",
      fmt::format("colour {}, depth {}",
                  pixel_text(quad, quad.target_state().layout, pixel, {quad.stored_color, 0xFFFF}),
                  pixel_text(quad, work.state.depth.layout, pixel, {quad.stored_depth, 0xFFFF})));
  add_line("golden", result_text(quad, quad.expected, pixel));
  Cycle cycle = Mismatch::kAtTheEnd;
  for (const Checked& engine : engines_) {
    if (engine.has_rejected(quad)) {
      add_line(engine.name, fmt::format("hierarchical Z dropped the quad{}",
                                        first_effect(quad) ? "  <- differs" : ""));
      continue;
    }
    const RetiredQuad& result = engine.queues[pipe].front();
    cycle = result.cycle;
    add_line(engine.name,
             fmt::format("{}, cycle {}{}", result_text(quad, result, pixel), result.cycle,
                         first_difference(quad, result) ? "  <- differs" : ""));
  }
  throw Mismatch(text, cycle, pipe, x, y);
}

}  // namespace ropsim
