#include "ropsim/trace/rop_expect.h"

#include <fmt/format.h>

#include <algorithm>

#include "ropsim/base/text_file.h"
#include "ropsim/trace/rop_scene.h"

namespace ropsim::rop {
namespace {

/// What is compared at a pixel: up to four numbers, and how people write them.
struct Reading {
  Word numbers{};
  std::string text;
};

BitField depth_field(const FormatInfo& format) {
  return {static_cast<uint8_t>(8 * format.bytes - format.depth_bits), format.depth_bits};
}

Reading number_reading(uint32_t number) { return {{number}, fmt::format("{0} (0x{0:X})", number)}; }

Reading argb_reading(const Color& color) {
  return {quantize(color, Precision::kUnorm8), fmt::format("{:08X}", argb_from_color(color))};
}

Reading raw_reading(const FormatInfo& format, const uint8_t* pixel) {
  Reading reading{{}, raw_text(pixel, format.bytes)};
  for (size_t i = 0; i < format.bytes; ++i)
    reading.numbers[i / 4] |= uint32_t{pixel[i]} << i % 4 * 8;
  return reading;
}

/// The codes of the channels that the format stores.
Reading channel_reading(const FormatInfo& format, const uint8_t* pixel) {
  Reading reading{{}, color_text(load_pixel(format.format, pixel))};
  for (size_t i = 0; i < 4; ++i) reading.numbers[i] = read_field(pixel, format.channels[i]);
  reading.text += fmt::format(" (raw {})", raw_text(pixel, format.bytes));
  return reading;
}

/// The expected reading, and how to take the same one of a pixel.
struct Probe {
  Reading expected;
  std::function<Reading(const uint8_t*)> read;
};

Probe color_probe(const FormatInfo& format, Words& words) {
  if (format.is_depth() || format.bytes == 0) throw InputError("the surface stores no colour");
  if (parse_argb(words.peek())) {
    return {argb_reading(words.color()),
            [&](const uint8_t* pixel) { return argb_reading(load_pixel(format.format, pixel)); }};
  }
  RawPixel stored{};
  store_pixel(format.format, words.color(), stored.data());
  return {channel_reading(format, stored.data()),
          [&](const uint8_t* pixel) { return channel_reading(format, pixel); }};
}

Probe make_probe(std::string_view what, const FormatInfo& format, Words& words) {
  if (what == "color") return color_probe(format, words);
  if (what == "raw") {
    return {raw_reading(format, words.raw_pixel(format).data()),
            [&](const uint8_t* pixel) { return raw_reading(format, pixel); }};
  }
  if (what == "stencil" ? !format.has_stencil : !format.is_depth()) {
    throw InputError(fmt::format("{} stores no {}", format.name, what));
  }
  const BitField field = what == "stencil" ? BitField{0, 8} : depth_field(format);
  const uint32_t code = what == "z" ? unorm_from_float(words.depth(), field.max())
                                    : words.integer("the stored value", 0, field.max());
  return {number_reading(code),
          [field](const uint8_t* pixel) { return number_reading(read_field(pixel, field)); }};
}

bool is_within(const Word& a, const Word& b, int64_t tolerance) {
  return std::equal(a.begin(), a.end(), b.begin(),
                    [=](int64_t x, int64_t y) { return std::abs(x - y) <= tolerance; });
}

void expect_sample(std::string_view what, const Probe& probe, int64_t tolerance, const Image& image,
                   const Rect& rect, uint32_t sample) {
  for (int32_t y = rect.top; y < rect.bottom; ++y) {
    for (int32_t x = rect.left; x < rect.right; ++x) {
      const Reading found = probe.read(image.sample(x, y, sample));
      if (is_within(found.numbers, probe.expected.numbers, tolerance)) continue;
      const std::string which = image.desc.samples > 1 ? fmt::format(", sample {},", sample) : "";
      throw FailedExpectation(fmt::format("{} at ({}, {}){} is {}, not {}", what, x, y, which,
                                          found.text, probe.expected.text));
    }
  }
}

void expect_pixels(Scene& scene, Words& words, std::string_view what) {
  const BindTargets& targets = scene.state().targets();
  SurfaceId id = what == "color" || what == "raw" ? targets.color : targets.depth;
  if (words.accept("of")) id = scene.surface(words);
  if (id == kNoSurface) throw InputError(fmt::format("no surface that holds {} is bound", what));
  const SurfaceDesc desc = scene.state().surface(id);
  const Point corner = scene.position(words);
  const Probe probe = make_probe(what, info(desc.format), words);
  Rect rect = make_rect(corner, 1, 1);
  int64_t tolerance = 0;
  std::optional<uint32_t> only_sample;
  bool is_resolved = false;
  while (!words.done()) {
    const std::string_view part = words.choose({"size", "within", "sample", "resolved"});
    if (part == "sample") {
      only_sample = read_sample(words, desc.samples);
    } else if (part == "resolved") {
      is_resolved = true;
    } else if (part == "size") {
      const int64_t width = words.integer("the width", 1, kMaxSurfaceSide);
      rect = make_rect(corner, width, words.integer("the height", 1, kMaxSurfaceSide));
    } else {
      tolerance = words.integer("the tolerance", 0, UINT32_MAX);
    }
  }
  require_inside(rect, desc);
  if (is_resolved && only_sample)
    throw InputError("a resolved pixel has no samples to choose from");
  const Image resolved = is_resolved ? scene.resolved(id) : Image();
  const Image& image = is_resolved ? resolved : scene.look_at(id);
  for (uint32_t sample = 0; sample < image.desc.samples; ++sample) {
    if (sample == only_sample.value_or(sample))
      expect_sample(what, probe, tolerance, image, rect, sample);
  }
}

void expect_counter(Scene& scene, Words& words, const CounterInfo& counter) {
  uint64_t min = 0;
  uint64_t max = UINT64_MAX;
  if (words.at_number()) {
    min = max = words.count("a count");
  } else {
    do {
      uint64_t& bound = words.choose({"min", "max"}) == "min" ? min : max;
      bound = words.count("a count");
    } while (!words.done());
  }
  words.finish();
  scene.settle();
  const Counters counters = scene.playback().drain();
  // Any work takes time on an engine that has time. With no work, every engine counts 0.
  const bool has_worked = counters[Counter::kDraws] != 0 || counters[Counter::kQuads] != 0;
  if (counter.timed && has_worked && counters[Counter::kCycles] == 0) return;
  const uint64_t found = counters[counter.counter];
  if (found >= min && found <= max) return;
  const char* relation = min == max ? "" : found < min ? "at least " : "at most ";
  throw FailedExpectation(
      fmt::format("{} is {}, not {}{}", counter.name, found, relation, found < min ? min : max));
}

}  // namespace

void run_expect(Scene& scene, Words& words) {
  std::vector<std::string_view> names = {"color", "raw", "z", "depth", "stencil"};
  for (const std::string_view what : names) {
    if (words.accept(what)) return expect_pixels(scene, words, what);
  }
  for (const CounterInfo& counter : all_counters()) {
    if (words.accept(counter.name)) return expect_counter(scene, words, counter);
    names.push_back(counter.name);
  }
  const std::string_view word = words.word("color, raw, z, depth, stencil or a counter");
  throw InputError(fmt::format("'{}' is neither a part of a pixel nor a counter; the nearest is {}",
                               word, nearest_word(word, names)));
}

}  // namespace ropsim::rop
