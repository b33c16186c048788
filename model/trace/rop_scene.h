#pragma once

#include <map>
#include <memory>
#include <string>

#include "ropsim/core/stream_state.h"
#include "ropsim/raster/primitive_list.h"
#include "ropsim/trace/rop_playback.h"
#include "ropsim/trace/rop_words.h"

namespace ropsim::rop {

struct Point {
  int64_t x = 0;
  int64_t y = 0;
};

/// What the statements of a .rop file act on: named surfaces, states and the open draw.
class Scene {
 public:
  explicit Scene(Playback& playback) : playback_(playback) {}

  uint64_t call = 0;  ///< Of the statement being run.
  Point offset;       ///< What the enclosing repeats add to every position.
  raster::RasterState raster_state;
  std::string label;  ///< Of the draws and clears from here on.

  const StreamState& state() const { return state_; }
  Playback& playback() { return playback_; }

  void send(const Command& command);
  /// Sends the quads and pixels that were held back to go as one command.
  void settle();

  SurfaceId create_surface(std::string_view name, const SurfaceDesc& desc);
  void destroy_surface(SurfaceId id);
  /// Takes a surface's name, or "none".
  SurfaceId surface_or_none(Words& words) const;
  SurfaceId surface(Words& words) const;
  /// The pixels of a surface, which is only read again after some other command.
  const Image& look_at(SurfaceId id);
  /// Has the unit resolve the surface.
  Image resolved(SurfaceId id);
  /// Pixels that will be uploaded before any other command.
  Image& edit(SurfaceId id, bool keep_pixels);

  /// Until close_draw(), all geometry belongs to one draw.
  void open_draw(BeginDraw draw = {});
  void close_draw();
  bool in_draw() const { return in_draw_; }
  /// Starts a draw for one statement, unless one is open.
  void begin_geometry();
  void add_quad(const QuadHeader& header, const Word& color, const Word& depth);
  /// Takes a batch of one quad, in the shape of the open draw.
  void add_quad(const std::shared_ptr<const QuadBatch>& quad);
  /// An empty batch for add_quad().
  const std::shared_ptr<QuadBatch>& spare_batch(const QuadFormat& format);
  /// The list that takes this statement's triangles.
  raster::PrimitiveList& triangles();

  /// Takes X Y.
  Point position(Words& words) const;
  /// Takes X Y WIDTH HEIGHT.
  Rect rect(Words& words) const;

 private:
  void forward(const Command& command);

  Playback& playback_;
  StreamState state_;
  std::map<std::string, SurfaceId> names_;
  std::map<SurfaceId, std::string> names_by_id_;
  SurfaceId last_id_ = kNoSurface;
  bool in_draw_ = false;

  SurfaceId image_id_ = kNoSurface;
  std::shared_ptr<Image> image_;
  bool image_edited_ = false;
  std::shared_ptr<QuadBatch> quads_ = std::make_shared<QuadBatch>();
  std::shared_ptr<QuadBatch> one_quad_ = std::make_shared<QuadBatch>();
  std::shared_ptr<raster::PrimitiveList> triangles_;
};

/// The rectangle with this corner and size. Throws InputError if an edge is beyond 32 bits.
Rect make_rect(Point corner, int64_t width, int64_t height);
/// Takes the number of one of `samples` samples.
uint32_t read_sample(Words& words, uint32_t samples);
/// Throws InputError unless all of the rectangle lies on the surface.
void require_inside(const Rect& rect, const SurfaceDesc& desc);

// The statements. Each takes the words after its keyword.
void run_set(Scene& scene, Words& words);
void run_draw(Scene& scene, Words& words);
void run_rect(Scene& scene, Words& words);
void run_triangle(Scene& scene, Words& words);
void run_sprite(Scene& scene, Words& words);
void run_quad(Scene& scene, Words& words);
void run_expect(Scene& scene, Words& words);
/// Runs any statement that is not a block.
void run_statement(Scene& scene, Words& words);

}  // namespace ropsim::rop
