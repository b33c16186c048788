#include <fmt/format.h>

#include <algorithm>

#include "ropsim/base/error.h"
#include "ropsim/base/text_file.h"
#include "ropsim/trace/rop_scene.h"

namespace ropsim::rop {
namespace {

Format read_format(Words& words) {
  const std::string_view name = without_d3d_prefix(words.word("a format, such as A8R8G8B8"));
  if (const std::optional<Format> format = format_named(name)) return *format;
  std::vector<std::string_view> names;
  for (const FormatInfo& entry : all_formats()) names.push_back(entry.name);
  throw InputError(fmt::format("the unit has no format '{}'; the nearest is {}", name,
                               nearest_word(name, names)));
}

SurfaceDesc read_desc(Words& words) {
  return {read_format(words), static_cast<uint32_t>(words.integer("the width", 1, kMaxSurfaceSide)),
          static_cast<uint32_t>(words.integer("the height", 1, kMaxSurfaceSide))};
}

uint32_t read_samples(Words& words) {
  return words.accept("samples") ? words.integer("the number of samples", 1, kMaxSamples) : 1;
}

/// The named surface, or else the render target.
SurfaceId surface_or_target(const Scene& scene, Words& words) {
  return words.done() ? scene.state().targets().color : scene.surface_or_none(words);
}

void run_target(Scene& scene, Words& words) {
  SurfaceDesc desc = read_desc(words);
  const bool has_depth = !words.done() && !equal_ignoring_case(words.peek(), "samples");
  const Format depth_format = has_depth ? read_format(words) : Format::kNull;
  desc.samples = read_samples(words);
  BindTargets targets{scene.create_surface("color", desc), kNoSurface};
  desc.format = depth_format;
  if (has_depth) targets.depth = scene.create_surface("depth", desc);
  scene.send(targets);
}

void run_surface(Scene& scene, Words& words) {
  const std::string_view name = words.word("a name for the surface");
  SurfaceDesc desc = read_desc(words);
  desc.samples = read_samples(words);
  scene.create_surface(name, desc);
}

void run_destroy(Scene& scene, Words& words) { scene.destroy_surface(scene.surface(words)); }

void run_bind(Scene& scene, Words& words) {
  const auto next = [&] { return words.done() ? kNoSurface : scene.surface_or_none(words); };
  scene.send(BindTargets{scene.surface_or_none(words), next(), {next(), next(), next()}});
}

void run_fill(Scene& scene, Words& words) {
  const SurfaceId id = scene.surface(words);
  const SurfaceDesc desc = scene.state().surface(id);
  const RawPixel pixel = words.raw_pixel(info(desc.format));
  const Rect rect = words.accept("rect") ? scene.rect(words) : desc.bounds();
  require_inside(rect, desc);
  const bool fills_one = words.accept("sample");
  const uint32_t first = fills_one ? read_sample(words, desc.samples) : 0;
  Image& image = scene.edit(id, fills_one || rect != desc.bounds());
  for (uint32_t sample = first; sample < (fills_one ? first + 1 : desc.samples); ++sample) {
    for (int32_t y = rect.top; y < rect.bottom; ++y) {
      for (int32_t x = rect.left; x < rect.right; ++x) {
        std::copy_n(pixel.begin(), info(desc.format).bytes, image.sample(x, y, sample));
      }
    }
  }
}

void run_pixels(Scene& scene, Words& words) {
  const SurfaceId id = scene.surface(words);
  const SurfaceDesc desc = scene.state().surface(id);
  const uint32_t sample = words.accept("sample") ? read_sample(words, desc.samples) : 0;
  const Point first = scene.position(words);
  require_inside(make_rect(first, 1, 1), desc);
  Image& image = scene.edit(id, true);
  const FormatInfo& format = info(desc.format);
  size_t at = image.offset(first.x, first.y + sample * desc.height);
  do {
    const RawPixel pixel = words.raw_pixel(format);
    if (at == image.bytes.size()) throw InputError("the pixels run past the end of the surface");
    std::copy_n(pixel.begin(), format.bytes, &image.bytes[at]);
    at += format.bytes;
  } while (!words.done());
}

void run_clear(Scene& scene, Words& words) {
  Clear clear{scene.call, 0, {}, {}, 0, 0, scene.label};
  std::optional<uint32_t> flags;
  do {
    const std::string_view part =
        words.at_color() ? "color" : words.choose({"color", "z", "stencil", "rect", "flags"});
    if (part == "color") {
      clear.flags |= kClearColor;
      clear.color = words.color();
    } else if (part == "z") {
      clear.flags |= kClearDepth;
      clear.depth = words.real("a depth from 0 to 1");
    } else if (part == "stencil") {
      clear.flags |= kClearStencil;
      clear.stencil = words.integer("the stencil value", 0, 255);
    } else if (part == "rect") {
      clear.rects.push_back(scene.rect(words));
    } else {
      flags = words.integer("the D3DCLEAR flags", 0, UINT32_MAX);
    }
  } while (!words.done());
  if (clear.flags == 0 && !flags) throw InputError("the clear needs a color, a z or a stencil");
  if (scene.state().surfaces().empty()) {
    throw InputError("there is nothing to clear; start with a line such as: target A8R8G8B8 64 64");
  }
  clear.flags = flags.value_or(clear.flags);
  if (clear.rects.empty()) clear.rects.push_back({0, 0, kMaxSurfaceSide, kMaxSurfaceSide});
  scene.send(clear);
}

void run_query(Scene& scene, Words& words) {
  const bool begins = words.choose({"begin", "end"}) == "begin";
  const uint32_t id = words.done() ? 0 : words.integer("the query's number", 0, UINT32_MAX);
  scene.send(begins ? Command(BeginQuery{id}) : EndQuery{id, scene.call});
}

void run_flush(Scene& scene, Words& words) {
  const SurfaceId id = words.done() ? kNoSurface : scene.surface_or_none(words);
  const bool resolve = words.accept("resolve");
  std::optional<uint32_t> checksum;
  if (words.accept("crc")) checksum = words.hex("a CRC-32 in hexadecimal");
  scene.settle();
  scene.playback().read_back(id, checksum, resolve);
}

void run_snapshot(Scene& scene, Words& words) {
  scene.send(Snapshot{scene.call, surface_or_target(scene, words)});
}

void run_present(Scene& scene, Words& words) {
  scene.send(EndFrame{scene.call, surface_or_target(scene, words)});
}

void run_skip(Scene& scene, Words& /*words*/) { scene.send(SkipDraw{scene.call}); }

void run_label(Scene& scene, Words& words) {
  scene.label = words.quoted("a label in double quotes");
}

void run_note(Scene& scene, Words& words) {
  const std::string_view kind = words.choose({kSeverityWords.begin(), kSeverityWords.end()});
  const auto severity =
      static_cast<Severity>(std::ranges::find(kSeverityWords, kind) - kSeverityWords.begin());
  const std::string message = words.quoted("a message in double quotes");
  scene.playback().diagnostics().report(severity, scene.call, message,
                                        words.done() ? 1 : words.count("a count"));
}

struct Statement {
  std::string_view keyword;
  void (*run)(Scene&, Words&);
  bool is_geometry = false;
};

constexpr Statement kStatements[] = {
    {"quad", run_quad, true},     {"rect", run_rect, true}, {"triangle", run_triangle, true},
    {"sprite", run_sprite, true}, {"set", run_set},         {"expect", run_expect},
    {"target", run_target},       {"surface", run_surface}, {"destroy", run_destroy},
    {"bind", run_bind},           {"fill", run_fill},       {"pixels", run_pixels},
    {"clear", run_clear},         {"query", run_query},     {"flush", run_flush},
    {"snapshot", run_snapshot},   {"present", run_present}, {"skip", run_skip},
    {"note", run_note},           {"label", run_label},
};

[[noreturn]] void refuse_statement(std::string_view word) {
  if (find_register(without_d3d_prefix(word)) != nullptr) {
    throw InputError(fmt::format("a state is written as: set {} VALUE", word));
  }
  std::vector<std::string_view> keywords = {"rop",  "config", "stalls", "workload",
                                            "draw", "repeat", "end"};
  for (const Statement& statement : kStatements) keywords.push_back(statement.keyword);
  const std::string_view nearest = nearest_word(word, keywords);
  if (equal_ignoring_case(word, nearest)) {
    throw InputError(fmt::format("'{}' belongs in the header, before all other statements", word));
  }
  throw InputError(fmt::format("there is no statement '{:.60}'; the nearest is {}", word, nearest));
}

}  // namespace

void run_draw(Scene& scene, Words& words) {
  BeginDraw draw{};
  while (!words.done()) {
    const std::string_view flag = words.choose({"shader_depth", "shader_kills", "second_source"});
    draw.shader_depth |= flag == "shader_depth";
    draw.shader_kills |= flag == "shader_kills";
    draw.second_source |= flag == "second_source";
  }
  scene.open_draw(draw);
}

void run_statement(Scene& scene, Words& words) {
  for (const Statement& statement : kStatements) {
    if (!words.accept(statement.keyword)) continue;
    if (scene.in_draw() && !statement.is_geometry) {
      throw InputError(fmt::format("'{}' cannot stand between draw and end", statement.keyword));
    }
    statement.run(scene, words);
    words.finish();
    return;
  }
  refuse_statement(words.word("a statement"));
}

}  // namespace ropsim::rop
