#pragma once

#include <cstdint>
#include <memory>
#include <string>
#include <variant>
#include <vector>

#include "ropsim/core/image.h"
#include "ropsim/core/quad.h"
#include "ropsim/core/registers.h"

// What every source yields and every engine takes. A `call` says where a command came from: the
// call number in a capture, or the line in a text trace.
namespace ropsim {

/// Chosen by the source.
using SurfaceId = uint32_t;
inline constexpr SurfaceId kNoSurface = 0;

/// Sets a state of draws; a render state takes a raw Direct3D value. Writes that change nothing
/// cost nothing.
struct WriteRegister {
  Reg reg;
  uint32_t value;
};

/// The surface starts as zeros.
struct CreateSurface {
  SurfaceId id;
  SurfaceDesc desc;
};

/// Also unbinds it.
struct DestroySurface {
  SurfaceId id;
};

/// Replaces the whole surface.
struct UploadSurface {
  SurfaceId id;
  std::shared_ptr<const Image> image;
};

/// `into` is filled when CommandSink::execute returns. If it is null, only the flush happens.
struct ReadSurface {
  SurfaceId id;
  std::shared_ptr<Image> into;
  bool resolve = false;  ///< The unit first reduces the samples of each pixel to one.
};

/// Draws are cut to the area that the surfaces share. They leave out a further render target that
/// differs from the first in size or samples, and a depth surface that differs in samples.
struct BindTargets {
  SurfaceId color;
  SurfaceId depth;
  std::array<SurfaceId, kMaxColorOutputs - 1> further_colors{};  ///< Render targets 1 to 3.
};

/// Opens a draw with the present state. Any number of DrawPrimitives and DrawQuads follow directly.
struct BeginDraw {
  uint64_t call;
  bool shader_depth = false;   ///< The depths come from a pixel shader, so no test can come early.
  bool shader_kills = false;   ///< A pixel shader may drop pixels.
  bool second_source = false;  ///< A pixel shader writes colour 1, so SRCCOLOR2 has a value.
  std::string label{};         ///< The open D3DPERF events, outermost first, joined by " / ".
};

struct DrawPrimitives {
  std::shared_ptr<const Primitives> primitives;
};

struct DrawQuads {
  std::shared_ptr<const QuadBatch> quads;
};

/// A draw that the source could not replay. The source says why.
struct SkipDraw {
  uint64_t call;
};

/// Clears every sample of every bound target. Of the render states, only SRGBWRITEENABLE applies.
struct Clear {
  uint64_t call;
  uint32_t flags;           ///< kClearColor, kClearDepth, kClearStencil
  std::vector<Rect> rects;  ///< The engine cuts them to the surfaces.
  Color color;
  float depth;
  uint8_t stencil;
  std::string label{};  ///< As in BeginDraw.
};

/// An occlusion query counts the samples that pass between its beginning and its end.
struct BeginQuery {
  uint32_t id;
};

struct EndQuery {
  uint32_t id;
  uint64_t call;
};

/// Hands the surface, resolved, to the engine's ResultSink. Like any read, it flushes the caches.
struct Snapshot {
  uint64_t call;
  SurfaceId id;
};

struct EndFrame {
  uint64_t call;
  SurfaceId presented;  ///< kNoSurface if there is no picture.
};

using Command = std::variant<WriteRegister, CreateSurface, DestroySurface, UploadSurface,
                             ReadSurface, BindTargets, BeginDraw, DrawPrimitives, DrawQuads,
                             SkipDraw, Clear, BeginQuery, EndQuery, Snapshot, EndFrame>;

}  // namespace ropsim
