#include <fmt/core.h>

#include "ropsim/core/clear_quads.h"
#include "ropsim/core/error.h"
#include "ropsim/raster/fixed_function.h"
#include "ropsim/trace/rop_scene.h"

namespace ropsim::rop {
namespace {

/// The range also catches 0,5, which would be two numbers.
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

/// Sends as many parts as the precision needs. The first carries the set-ups.
void add_parts(Scene& scene, QuadHeader quad, const std::array<Channels, 4>& colors,
               const Word& depths) {
  const Precision precision = scene.state().quad_format().precision;
  const uint32_t pixels = pixels_per_word(precision);
  const uint8_t mask = quad.mask;
  for (uint32_t first = 0; first < 4; first += pixels) {
    quad.mask = mask & ((1U << pixels) - 1) << first;
    if (quad.mask == 0 && (mask != 0 || first != 0)) continue;
    Word word{};
    for (uint32_t i = first; i < first + pixels; ++i)
      set_source_color(word, precision, i, colors[i]);
    scene.add_quad(quad, word, depths);
    quad.setups = 0;
  }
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
  std::vector<Channels> colors;
  do {
    colors.push_back(words.source_color().at(format.precision));
  } while (words.at_color());
  Word depths{};
  while (!words.done()) {
    const std::string_view part = words.choose({"mask", "z", "depth", "back", "setups"});
    if (part == "mask") {
      quad.mask = words.integer("the coverage mask", 0, 15);
    } else if (part == "back") {
      quad.back_face = 1;
    } else if (part == "setups") {
      quad.setups = words.integer("the set-ups", 0, UINT16_MAX);
    } else {
      depths = read_depths(words, part == "depth", format.depth_max);
    }
  }
  scene.begin_geometry();
  add_parts(scene, quad, spread(colors, "colours"), depths);
}

void run_rect(Scene& scene, Words& words) {
  QuadFormat format = scene.state().quad_format();
  Clear area{scene.call, kClearAll, {scene.rect(words)}, {}, 0, 0};
  const Channels color = words.source_color().at(format.precision);
  uint8_t back_face = 0;
  while (!words.done()) {
    if (words.choose({"z", "back"}) == "z") {
      area.depth = words.depth();
    } else {
      back_face = 1;
    }
  }
  Word word{};
  for (uint32_t pixel = 0; pixel < 4; ++pixel)
    set_source_color(word, format.precision, pixel, color);
  scene.begin_geometry();
  // It covers what a clear would, in the same order.
  const auto quads = std::make_unique<ClearQuads>(area, format);
  uint16_t setups = 1;
  while (const QuadBatch* batch = quads->next()) {
    for (size_t i = 0; i < batch->size; ++i) {
      const QuadHeader& quad = batch->headers[i];
      scene.add_quad({quad.x, quad.y, quad.mask, back_face, std::exchange(setups, 0)}, word,
                     batch->depths[i]);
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
