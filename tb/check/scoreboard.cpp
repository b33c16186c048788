#include "tb/check/scoreboard.h"

#include <fmt/core.h>

#include <algorithm>
#include <bit>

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

std::optional<uint32_t> first_difference(const CheckedQuad& quad, const RetiredQuad& actual) {
  const RetiredQuad& expected = quad.expected;
  const uint32_t color_bytes = differing_bytes(expected.color, actual.color);
  const uint32_t depth_bytes = differing_bytes(expected.depth, actual.depth);
  const uint32_t masks =
      (expected.alpha_passed ^ actual.alpha_passed) | (expected.passed ^ actual.passed);
  if ((color_bytes | depth_bytes | masks) == 0 && expected.x == actual.x && expected.y == actual.y)
    return std::nullopt;
  for (uint32_t pixel = 0; pixel < 4; ++pixel) {
    const auto has = [&](uint32_t bytes, const SurfaceLayout& layout) {
      return (bytes >> quad.offset_in_word(layout, pixel) & ((1U << layout.pixel_bytes) - 1)) != 0;
    };
    const bool is_covered = (quad.header.mask >> pixel & 1) != 0;
    const PipeState& state = quad.work->state;
    if ((masks >> pixel & 1) != 0 || (is_covered && (has(color_bytes, state.color.layout) ||
                                                     has(depth_bytes, state.depth.layout)))) {
      return pixel;
    }
  }
  return std::countr_zero(quad.header.mask);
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

std::string source_text(const CheckedQuad& quad, uint32_t pixel) {
  const Precision precision = quad.work->state.color.precision;
  const Channels color = source_color(quad.color, precision, pixel);
  const uint32_t digits = 8 / pixels_per_word(precision);
  return fmt::format("ARGB {1:0{0}X}{5}{2:0{0}X}{5}{3:0{0}X}{5}{4:0{0}X}, depth {6:X}", digits,
                     color[kAlpha], color[kRed], color[kGreen], color[kBlue], digits > 2 ? " " : "",
                     quad.depth[pixel]);
}

std::string result_text(const CheckedQuad& quad, const RetiredQuad& result, uint32_t pixel) {
  if (result.x != quad.header.x || result.y != quad.header.y) {
    return fmt::format("retired the quad at ({}, {}) instead", result.x, result.y);
  }
  const char* outcome = (result.passed >> pixel & 1) != 0         ? "passed"
                        : (result.alpha_passed >> pixel & 1) != 0 ? "failed stencil or depth"
                                                                  : "failed the alpha test";
  const PipeState& state = quad.work->state;
  return fmt::format("colour {}, depth {}, {}, byte strobes {:04X} {:04X}",
                     pixel_text(quad, state.color.layout, pixel, result.color),
                     pixel_text(quad, state.depth.layout, pixel, result.depth), outcome,
                     result.color.strobes, result.depth.strobes);
}

}  // namespace

std::string hex_text(std::span<const uint8_t> bytes) {
  std::string text;
  for (auto byte = bytes.rbegin(); byte != bytes.rend(); ++byte)
    text += fmt::format("{:02X}", *byte);
  return text;
}

Scoreboard::Engine::Engine(std::string engine_name, const Config& config)
    : name(std::move(engine_name)),
      pipe_map(config.pipes, config.tile_pixels),
      queues(config.pipes) {}

Scoreboard::Scoreboard(const Config& config, std::string call_word)
    : config_(config),
      call_word_(std::move(call_word)),
      pipe_map_(config.pipes, config.tile_pixels),
      expected_(config.pipes) {}

QuadObserver* Scoreboard::add_engine(std::string name) {
  return &engines_.emplace_back(std::move(name), config_);
}

void Scoreboard::expect(const CheckedQuad& quad) {
  expected_[pipe_map_.owner(quad.header.x, quad.header.y)].push_back(quad);
}

void Scoreboard::compare() {
  for (uint32_t pipe = 0; pipe < expected_.size(); ++pipe) {
    const auto has_retired = [pipe](const Engine& engine) { return !engine.queues[pipe].empty(); };
    while (!expected_[pipe].empty() && std::all_of(engines_.begin(), engines_.end(), has_retired)) {
      for (const Engine& engine : engines_) {
        if (const auto pixel =
                first_difference(expected_[pipe].front(), engine.queues[pipe].front()))
          report(pipe, *pixel);
      }
      for (Engine& engine : engines_) engine.queues[pipe].pop_front();
      expected_[pipe].pop_front();
      ++compared_;
    }
  }
}

void Scoreboard::compare_all() {
  compare();
  for (const Engine& engine : engines_) {
    for (uint32_t pipe = 0; pipe < expected_.size(); ++pipe) {
      if (engine.queues[pipe].size() == expected_[pipe].size()) continue;
      throw SimulationError(
          fmt::format("in pipe {}, {} retired {} quads where the last {} were due", pipe,
                      engine.name, engine.queues[pipe].size(), expected_[pipe].size()));
    }
  }
}

void Scoreboard::report(uint32_t pipe, uint32_t pixel) const {
  const CheckedQuad& quad = expected_[pipe].front();
  const CheckedWork& work = *quad.work;
  const uint32_t x = quad.header.x + pixel % 2;
  const uint32_t y = quad.header.y + pixel / 2;
  std::string text = fmt::format(
      "the engines disagree at {} {}, {} {}, pixel ({}, {}), pipe {}", call_word_, work.call,
      work.state.is_clear ? "the clear before draw" : "draw", work.draw, x, y, pipe);
  const auto add_line = [&text](std::string_view label, const std::string& value) {
    text += fmt::format("\n  {:<12} {}", label, value);
  };
  add_line("state", describe(work.state));
  add_line("source", source_text(quad, pixel));
  add_line(
      "destination",
      fmt::format("colour {}, depth {}",
                  pixel_text(quad, work.state.color.layout, pixel, {quad.stored_color, 0xFFFF}),
                  pixel_text(quad, work.state.depth.layout, pixel, {quad.stored_depth, 0xFFFF})));
  add_line("golden", result_text(quad, quad.expected, pixel));
  for (const Engine& engine : engines_) {
    const RetiredQuad& result = engine.queues[pipe].front();
    add_line(engine.name,
             fmt::format("{}, cycle {}{}", result_text(quad, result, pixel), result.cycle,
                         first_difference(quad, result) ? "  <- differs" : ""));
  }
  throw Mismatch(text, engines_.back().queues[pipe].front().cycle, pipe, x, y);
}

}  // namespace ropsim
