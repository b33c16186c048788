#include "ropsim/trace/rop_scene.h"

#include <fmt/format.h>

#include "ropsim/base/error.h"
#include "ropsim/base/text_file.h"
#include "ropsim/core/quad_copy.h"
#include "ropsim/raster/fixed_function.h"

namespace ropsim::rop {

void Scene::send(const Command& command) {
  settle();
  image_id_ = kNoSurface;
  forward(command);
}

void Scene::forward(const Command& command) {
  state_.apply(command);
  playback_.send(command);
}

void Scene::settle() {
  if (std::exchange(image_edited_, false)) forward(UploadSurface{image_id_, image_});
  if (triangles_) forward(DrawPrimitives{std::exchange(triangles_, nullptr)});
  if (quads_->size != 0) forward(DrawQuads{quads_});
  quads_->size = 0;
}

SurfaceId Scene::create_surface(std::string_view name, const SurfaceDesc& desc) {
  const std::string key = lower_case(name);
  if (key == "none" || names_.contains(key)) {
    throw InputError(fmt::format("the surface name '{}' is taken", name));
  }
  send(CreateSurface{++last_id_, desc});
  names_by_id_[last_id_] = key;
  return names_[key] = last_id_;
}

void Scene::destroy_surface(SurfaceId id) {
  send(DestroySurface{id});
  if (const auto name = names_by_id_.extract(id)) names_.erase(name.mapped());
}

SurfaceId Scene::surface_or_none(Words& words) const {
  return words.accept("none") ? kNoSurface : surface(words);
}

SurfaceId Scene::surface(Words& words) const {
  const std::string name = lower_case(words.word("the name of a surface"));
  if (const auto found = names_.find(name); found != names_.end()) return found->second;
  std::vector<std::string_view> known;
  for (const auto& entry : names_) known.push_back(entry.first);
  throw InputError(fmt::format("there is no surface '{}'{}{}", name,
                               known.empty() ? "" : "; the nearest is ",
                               nearest_word(name, known)));
}

const Image& Scene::look_at(SurfaceId id) {
  if (id != image_id_ || image_edited_) {
    const auto image = std::make_shared<Image>();
    send(ReadSurface{id, image});
    image_ = image;
    image_id_ = id;
  }
  return *image_;
}

Image Scene::resolved(SurfaceId id) {
  const auto image = std::make_shared<Image>();
  send(ReadSurface{id, image, true});
  return std::move(*image);
}

Image& Scene::edit(SurfaceId id, bool keep_pixels) {
  if (id != image_id_ && keep_pixels) {
    look_at(id);
  } else if (id != image_id_) {
    settle();
    image_ = std::make_shared<Image>(state_.surface(id));
    image_id_ = id;
  }
  image_edited_ = true;
  return *image_;
}

void Scene::open_draw(BeginDraw draw) {
  draw.call = call;
  draw.label = label;
  send(draw);
  in_draw_ = true;
}

void Scene::close_draw() {
  settle();
  in_draw_ = false;
}

void Scene::begin_geometry() {
  if (state_.quad_format().width == 0 && !in_draw_) {
    throw InputError(
        "nothing is bound to draw on; start with a line such as: target A8R8G8B8 64 64");
  }
  if (!in_draw_) send(BeginDraw{.call = call, .label = label});
}

void Scene::add_quad(const QuadHeader& header, const Word& color, const Word& depth) {
  spare_batch({})->push(header, color, depth);
  add_quad(one_quad_);
}

const std::shared_ptr<QuadBatch>& Scene::spare_batch(const QuadFormat& format) {
  one_quad_->size = 0;
  one_quad_->shape_for(format);
  return one_quad_;
}

void Scene::add_quad(const std::shared_ptr<const QuadBatch>& quad) {
  // Checked now, so that a refusal names this line.
  state_.apply(DrawQuads{quad});
  if (triangles_ || quads_->full()) settle();
  if (quads_->size == 0) quads_->shape_for(state_.quad_format());
  append_quad(*quad, 0, *quads_);
}

raster::PrimitiveList& Scene::triangles() {
  constexpr size_t kMaxTriangles = 4096;
  static const auto kVertexColors = [] {
    raster::FixedFunctionState shading;
    shading.stages[0].color.op = raster::kOpDisable;
    return raster::make_fixed_function_shader(shading);
  }();
  if (!triangles_ || triangles_->size() == kMaxTriangles) {
    settle();
    triangles_ = std::make_shared<raster::PrimitiveList>(raster_state, kVertexColors);
  }
  return *triangles_;
}

Point Scene::position(Words& words) const {
  return {offset.x + words.integer("x", INT32_MIN, INT32_MAX),
          offset.y + words.integer("y", INT32_MIN, INT32_MAX)};
}

Rect Scene::rect(Words& words) const {
  const Point corner = position(words);
  const int64_t width = words.integer("the width", 0, UINT32_MAX);
  return make_rect(corner, width, words.integer("the height", 0, UINT32_MAX));
}

Rect make_rect(Point corner, int64_t width, int64_t height) {
  const auto edge = [](int64_t value) {
    if (!std::in_range<int32_t>(value)) throw InputError("the rectangle is beyond 32 bits");
    return static_cast<int32_t>(value);
  };
  return {edge(corner.x), edge(corner.y), edge(corner.x + width), edge(corner.y + height)};
}

uint32_t read_sample(Words& words, uint32_t samples) {
  return words.integer("the sample", 0, samples - 1);
}

void require_inside(const Rect& rect, const SurfaceDesc& desc) {
  if (rect.intersect(desc.bounds()) == rect) return;
  throw InputError(fmt::format("pixels ({}, {}) to ({}, {}) do not all lie on the {}x{} surface",
                               rect.left, rect.top, int64_t{rect.right} - 1,
                               int64_t{rect.bottom} - 1, desc.width, desc.height));
}

}  // namespace ropsim::rop
