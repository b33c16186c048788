#include <fmt/format.h>

#include "ropsim/base/error.h"
#include "ropsim/driver/clear_quads.h"
#include "ropsim/raster/fixed_function.h"
#include "ropsim/trace/rop_scene.h"

namespace ropsim::rop {
namespace {

/// A value for all four pixels, one for each column, or one for each pixel.
template <typename Value>
std::array<Value, 4> spread(const std::vector<Value>& values, std::string_view what) {
  if (values.size() != 1 && values.size() != 2 && values.size() != 4) {
    throw InputError(fmt::format("a quad takes 1, 2 or 4 {}, not {}", what, values.size()));
  }
  return {values[0], values[1 % values.size()], values[2 % values.size()],
          values[3 % values.size()]};
}

Word read_depths(Words& words, bool are_codes, uint32_t depth_max) {
  std::vector<uint32_t> depths;
  do {
    depths.push_back(are_codes ? words.integer("a depth code", 0, UINT32_MAX)
                               : unorm_from_float(words.depth(), depth_max));
  } while (words.at_number());
  return spread(depths, "depths");
}

using QuadColors = std::array<SourceColor, 4>;

QuadColors read_colors(Words& words) {
  std::vector<SourceColor> colors;
  do {
    colors.push_back(words.source_color());
  } while (words.at_color());
  return spread(colors, "colours");
}

/// A whole quad's colours and depths, before it is cut into parts.
struct Shading {
  std::array<QuadColors, kMaxColorOutputs> colors;
  std::array<Word, kMaxSamples> depths{};

  /// For color1, color2 or color3.
  QuadColors& output_named(std::string_view name) { return colors[name.back() - '0']; }
};

/// Sends as many parts as the widest output needs. The first carries the set-ups.
void add_parts(Scene& scene, const QuadFormat& format, QuadHeader quad, SampleCoverage coverage,
               const Shading& shading) {
  const uint32_t pixels = pixels_per_word(format.part_precision());
  for (uint32_t first = 0; first < 4; first += pixels) {
    const SampleCoverage part =
        coverage & cover_samples(((1U << pixels) - 1) << first, kMaxSamples);
    if (part == 0 && (coverage != 0 || first != 0)) continue;
    quad.mask = covered_pixels(part);
    const std::shared_ptr<QuadBatch>& batch = scene.spare_batch(format);
    batch->push(quad, {}, {});
    if (format.samples > 1) batch->coverage[0] = part;
    for (uint32_t sample = 0; sample < format.samples; ++sample)
      *batch->depths_of(sample) = shading.depths[sample];
    for (uint32_t output = 0; output < kMaxColorOutputs; ++output) {
      if (!format.has_output(output)) continue;
      const Precision precision = format.output_precision(output);
      Word word{};
      for (uint32_t i = first; i < first + pixels; ++i)
        set_source_color(word, precision, i, shading.colors[output][i].at(precision));
      *batch->colors_of(output) = word;
    }
    scene.add_quad(batch);
    quad.setups = 0;
  }
}

SampleCoverage read_coverage(Words& words, uint32_t samples) {
  const SampleCoverage coverage = words.hex("a hexadecimal digit of coverage for each sample");
  if ((coverage & ~cover_samples(15, samples)) != 0) {
    throw InputError(
        fmt::format("the coverage {:X} has more digits than the {} sample{} of the bound surfaces",
                    coverage, samples, samples == 1 ? "" : "s"));
  }
  return coverage;
}

raster::ScreenVertex read_corner(const Scene& scene, Words& words) {
  raster::ScreenVertex vertex;
  vertex.x = words.real("x") + static_cast<float>(scene.offset.x);
  vertex.y = words.real("y") + static_cast<float>(scene.offset.y);
  return vertex;
}

void add_triangle(raster::PrimitiveList& list, const raster::ScreenVertex& a,
                  const raster::ScreenVertex& b, const raster::ScreenVertex& c) {
  list.add_triangle(a, b, c);
  if (list.rejected() != 0) {
    throw InputError(
        fmt::format("a vertex is NaN or more than {} pixels away", raster::kGuardBand));
  }
}

std::shared_ptr<const raster::FragmentShader> read_texture_shader(Words& words) {
  constexpr uint32_t kMaxSide = 256;
  const uint32_t width = words.integer("the texture's width", 1, kMaxSide);
  const uint32_t height = words.integer("the texture's height", 1, kMaxSide);
  Image texels({Format::kA8R8G8B8, width, height});
  for (size_t at = 0; at < texels.bytes.size(); at += 4) {
    store_pixel(Format::kA8R8G8B8, words.color(), &texels.bytes[at]);
  }
  const uint32_t d3d_format = info(Format::kA8R8G8B8).d3d_format;
  const auto texture = std::make_shared<raster::Texture>(raster::TextureKind::k2d, d3d_format,
                                                         raster::Extent{width, height, 1}, 1);
  raster::TexelData data;
  data.d3d_format = d3d_format;
  data.bytes = texels.bytes;
  data.row_pitch = 4 * width;
  texture->set_level(0, 0, data);
  raster::FixedFunctionState shading;
  shading.stages[0].texture = texture;
  return raster::make_fixed_function_shader(shading);
}

}  // namespace

void run_quad(Scene& scene, Words& words) {
  const QuadFormat format = scene.state().quad_format();
  const Point corner = scene.position(words);
  if (!std::in_range<uint16_t>(corner.x) || !std::in_range<uint16_t>(corner.y)) {
    throw InputError(
        fmt::format("the quad at ({}, {}) lies outside the bound surfaces", corner.x, corner.y));
  }
  QuadHeader quad{static_cast<uint16_t>(corner.x), static_cast<uint16_t>(corner.y), 0xF};
  Shading shading;
  shading.colors.fill(read_colors(words));
  SampleCoverage coverage = cover_samples(15, format.samples);
  while (!words.done()) {
    const std::string_view part = words.choose({"mask", "z", "depth", "back", "setups", "coverage",
                                                "sample", "color1", "color2", "color3"});
    if (part == "mask") {
      quad.mask = words.integer("the coverage mask", 0, 15);
    } else if (part == "back") {
      quad.back_face = 1;
    } else if (part == "setups") {
      quad.setups = words.integer("the set-ups", 0, UINT16_MAX);
    } else if (part == "coverage") {
      coverage = read_coverage(words, format.samples);
    } else if (part == "sample") {
      Word& depths = shading.depths[read_sample(words, format.samples)];
      depths = read_depths(words, words.choose({"z", "depth"}) == "depth", format.depth_max);
    } else if (part.starts_with("color")) {
      shading.output_named(part) = read_colors(words);
    } else {
      shading.depths.fill(read_depths(words, part == "depth", format.depth_max));
    }
  }
  scene.begin_geometry();
  add_parts(scene, format, quad, coverage & cover_samples(quad.mask, format.samples), shading);
}

void run_rect(Scene& scene, Words& words) {
  const QuadFormat format = scene.state().quad_format();
  const Clear area{scene.call, kClearAll, {scene.rect(words)}, {}, 0, 0};
  const auto read_flat_color = [&words] {
    return spread<SourceColor>({words.source_color()}, "colours");
  };
  Shading shading;
  shading.colors.fill(read_flat_color());
  SampleCoverage coverage = cover_samples(15, format.samples);
  uint8_t back_face = 0;
  while (!words.done()) {
    const std::string_view part =
        words.choose({"z", "back", "coverage", "color1", "color2", "color3"});
    if (part == "z") {
      const uint32_t depth = unorm_from_float(words.depth(), format.depth_max);
      shading.depths.fill({depth, depth, depth, depth});
    } else if (part == "back") {
      back_face = 1;
    } else if (part == "coverage") {
      coverage = read_coverage(words, format.samples);
    } else {
      shading.output_named(part) = read_flat_color();
    }
  }
  scene.begin_geometry();
  // It covers what a clear would, in the same order.
  const auto quads = std::make_unique<ClearQuads>(
      area, QuadFormat{Precision::kUnorm8, 0, format.width, format.height});
  uint16_t setups = 1;
  while (const QuadBatch* batch = quads->next()) {
    for (size_t i = 0; i < batch->size; ++i) {
      const QuadHeader& quad = batch->headers[i];
      add_parts(scene, format, {quad.x, quad.y, 0, back_face, std::exchange(setups, 0)},
                coverage & cover_samples(quad.mask, format.samples), shading);
    }
  }
}

void run_triangle(Scene& scene, Words& words) {
  std::array<raster::ScreenVertex, 3> vertices;
  for (size_t i = 0; i < vertices.size(); ++i) {
    raster::ScreenVertex& vertex = vertices[i] = read_corner(scene, words);
    vertex.diffuse = i == 0 || words.at_color() ? words.color() : vertices[i - 1].diffuse;
    vertex.z = words.accept("z") ? words.depth() : vertices[i == 0 ? 0 : i - 1].z;
    if (words.accept("rhw")) vertex.rhw = words.real("1 / w");
  }
  scene.begin_geometry();
  add_triangle(scene.triangles(), vertices[0], vertices[1], vertices[2]);
}

void run_sprite(Scene& scene, Words& words) {
  const Rect rect = scene.rect(words);
  const float z = words.accept("z") ? words.depth() : 0;
  words.choose({"texture"});
  const auto list =
      std::make_shared<raster::PrimitiveList>(scene.raster_state, read_texture_shader(words));
  const auto corner = [&](int u, int v) {
    raster::ScreenVertex vertex;
    vertex.x = static_cast<float>(u == 0 ? rect.left : rect.right) - 0.5F;
    vertex.y = static_cast<float>(v == 0 ? rect.top : rect.bottom) - 0.5F;
    vertex.z = z;
    vertex.coordinates[0] = {static_cast<float>(u), static_cast<float>(v), 0, 1};
    return vertex;
  };
  add_triangle(*list, corner(0, 0), corner(1, 0), corner(0, 1));
  add_triangle(*list, corner(1, 0), corner(1, 1), corner(0, 1));
  scene.begin_geometry();
  scene.send(DrawPrimitives{list});
}

}  // namespace ropsim::rop
